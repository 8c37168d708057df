import { systemClock } from '../../base/common/clock.js';
import type { Log } from '../../base/common/log.js';
import { createSerial } from '../../base/common/serial.js';
import { ComfyApi } from '../../comfy/client/api.js';
import { DESCRIPTORS_STAMP } from '../../planning/families/descriptors.js';
import { factsOfMetadata } from './header-metadata.js';
import type { Model, ModelType } from './model.js';
import type { ModelIndex } from './model-index.js';

const FOLDERS: Record<ModelType, string> = {
  lora: 'loras',
  checkpoint: 'checkpoints',
  diffusion_model: 'diffusion_models',
  embedding: 'embeddings',
};
const RETRY_MS = 30_000;

/** Asks the servers about models that are in no root: one at a time, and once for each model. */
export class ServerHeaders {
  readonly #index: ModelIndex;
  readonly #log: Log;
  readonly #servers: { api: ComfyApi; restUntil: number }[];
  readonly #inTurn = createSerial();
  readonly #asking = new Map<string, Promise<void>>();

  constructor(index: ModelIndex, urls: readonly string[], log: Log) {
    this.#index = index;
    this.#log = log;
    this.#servers = urls.map((url) => ({ api: new ComfyApi(url), restUntil: 0 }));
  }

  /** Never rejects: without an answer the model stays as it is. */
  async read(model: Model, again = false): Promise<void> {
    const { id, path, name } = model;
    const isKnown = this.#index.stores.headers.get(id)?.stamp === DESCRIPTORS_STAMP;
    if (path !== null || !name.endsWith('.safetensors') || (isKnown && !again)) return;
    const asking = this.#asking.get(id) ?? this.#inTurn(() => this.#ask(model)).finally(() => this.#asking.delete(id));
    this.#asking.set(id, asking);
    await asking;
  }

  async close(): Promise<void> {
    await Promise.all(this.#servers.splice(0).map(({ api }) => api.close()));
    await Promise.all(this.#asking.values());
  }

  async #ask(model: Model): Promise<void> {
    for (const server of this.#servers) {
      if (!model.servers.includes(server.api.url.replace(/^\w+:\/\//, '')) || systemClock.elapsed() < server.restUntil)
        continue;
      try {
        const metadata = await server.api.modelMetadata(FOLDERS[model.type], model.name);
        await this.#index.stores.headers.set(model.id, { ...factsOfMetadata(metadata), stamp: DESCRIPTORS_STAMP });
        this.#index.refresh(model);
        return;
      } catch (error) {
        server.restUntil = systemClock.elapsed() + RETRY_MS;
        this.#log.debug({ err: error }, "Could not read a model's metadata from its server.");
      }
    }
  }
}
