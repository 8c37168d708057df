import type { Inventory, Need } from '../../comfy/client/inventory.js';

/** All that the model index needs to know of the render servers. The queue provides it. */
export interface ModelServers {
  list(): readonly { name: string; inventory: Inventory | undefined }[];
  /** Asks the servers for their models again. */
  refresh(): Promise<void>;
  /** `used` is given the needs of each job that succeeds. Returns a function that stops listening. */
  listen(listeners: { changed(): void; used(needs: readonly Need[]): void }): () => void;
}
