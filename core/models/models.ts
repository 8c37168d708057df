import { resolve } from 'node:path';
import { UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { Database } from '../db/database.js';
import type { Fleet } from '../queue/fleet.js';
import type { Settings } from '../settings/schema.js';
import type { Model, ModelHashes, ModelType, Sidecar, SidecarChange } from './model.js';
import { ModelIndex, openStores } from './model-index.js';
import { factsOfSidecar } from './sidecar-facts.js';

/** Every model that is in a root or on a server. Who may see or change one is for the caller to check. */
export interface Models {
  /** By a name as prompts spell it. Undefined when unknown or ambiguous. `checkpoint` also finds diffusion models. */
  find(type: ModelType, name: string): Model | undefined;
  /** Sorted by name, with the excluded and the broken. The same array until one of them changes. */
  list(type: ModelType): readonly Model[];
  get(id: string): Model | undefined;
  /** SHA-256, AutoV2 or AutoV3, in any case, or the first eight or more digits of one. */
  byHash(hash: string): Model | undefined;
  byVersionId(id: number): Model | undefined;
  /** Absolute paths. */
  roots(type: ModelType): readonly string[];
  /** Reads the file only if Troupe has not hashed it as it is now. */
  hash(model: Model, signal?: AbortSignal, onProgress?: (fraction: number) => void): Promise<ModelHashes>;
  /** Empty when there is none. */
  sidecar(model: Model): Promise<Sidecar>;
  /** Kept in the database when the root is read-only or only a server has the file. */
  updateSidecar(model: Model, change: SidecarChange): Promise<Model>;
  /** `level` is the picture's mature level. */
  savePreview(model: Model, bytes: Buffer, level?: number): Promise<Model>;
  /** Resolves once the index shows what is on disk now. */
  rescan(): Promise<unknown>;
  on(event: 'changed', listener: () => void): void;
  off(event: 'changed', listener: () => void): void;
}

export interface ModelsOptions {
  settings: Pick<Settings, 'LORA_DIRS' | 'CHECKPOINT_DIRS' | 'DIFFUSION_MODEL_DIRS' | 'EMBEDDING_DIRS'>;
  db: Database;
  queue: { fleet: Fleet };
  log: Log;
}

export async function openModels({ settings, db, queue }: ModelsOptions): Promise<Models> {
  const absolute = (folders: string[]): string[] => [...new Set(folders.map((folder) => resolve(folder)))];
  const roots = {
    lora: absolute(settings.LORA_DIRS),
    checkpoint: absolute(settings.CHECKPOINT_DIRS),
    diffusion_model: absolute(settings.DIFFUSION_MODEL_DIRS),
    embedding: absolute(settings.EMBEDDING_DIRS),
  };
  const index = new ModelIndex(await openStores(db), roots, queue.fleet);
  const { lookup, stores } = index;
  queue.fleet.on('models', () => index.rebuild());
  index.rebuild();
  const sidecar = async ({ id }: Model): Promise<Sidecar> => structuredClone(stores.kept.get(id)?.changes ?? {});
  const refuse = async ({ name }: Model): Promise<never> => {
    throw new UserError('unavailable', `Only a server has ${name}, so Troupe cannot reach its file.`);
  };
  return {
    find(type, name): Model | undefined {
      const own = lookup.matches(type, name);
      const found = own.length === 0 && type === 'checkpoint' ? lookup.matches('diffusion_model', name) : own;
      return found.length === 1 ? found[0] : undefined;
    },
    list: (type) => lookup.list(type),
    get: (id) => lookup.get(id),
    byHash: (hash) => lookup.byHash(hash),
    byVersionId: (id) => lookup.byVersionId(id),
    roots: (type) => roots[type],
    hash: refuse,
    sidecar,
    async updateSidecar(model, change): Promise<Model> {
      const draft = await sidecar(model);
      const changes = change(draft) ?? draft;
      await stores.kept.set(model.id, { changes, facts: factsOfSidecar(changes) });
      return index.refresh(model);
    },
    savePreview: refuse,
    rescan: () => queue.fleet.refresh(),
    on: (event, listener) => void index.on(event, listener),
    off: (event, listener) => void index.off(event, listener),
  };
}
