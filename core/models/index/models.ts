import { join, resolve, win32 } from 'node:path';
import { OPERATOR } from '../../base/access/actor.js';
import { within } from '../../base/common/within.js';
import type { JournalOptions } from '../../base/outbox/journal.js';
import type { Settings } from '../../base/settings/schema.js';
import { type Need, splitNeed } from '../../comfy/client/inventory.js';
import { type AdminOptions, createModelAdmin, type ModelAdmin } from './admin.js';
import type { Model, ModelHashes, ModelType, Sidecar, SidecarChange } from './model.js';
import { ModelFiles } from './model-files.js';
import { ModelIndex, openStores, type Roots, type Usage } from './model-index.js';
import { createMover } from './move.js';
import type { ScanReport } from './scan.js';
import { ServerHeaders } from './server-headers.js';
import type { ModelServers } from './servers.js';

/** A longer first scan goes on in the background. */
const START_WAIT_MS = 5000;
const UNUSED: Usage = { uses: 0, lastUsedAt: null };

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
  /** For a model that only a server has, waits briefly for that server's metadata. `find` asks without waiting. */
  details(model: Model): Promise<Model>;
  usage(model: Model): Usage;
  /** Resolves once the index shows what is on disk now. */
  rescan(): Promise<ScanReport>;
  /** Asks the servers for their lists now, as after a file was added. */
  refreshServers(): Promise<void>;
  admin: ModelAdmin;
  on(event: 'changed', listener: () => void): void;
  off(event: 'changed', listener: () => void): void;
}

export interface ModelsOptions extends Pick<AdminOptions, 'tasks' | 'audit'>, JournalOptions {
  settings: Pick<
    Settings,
    'LORA_DIRS' | 'CHECKPOINT_DIRS' | 'DIFFUSION_MODEL_DIRS' | 'EMBEDDING_DIRS' | 'COMFYUI_URL' | 'TROUPE_HOME'
  >;
  servers: ModelServers;
}

export async function openModels(options: ModelsOptions): Promise<Models> {
  const { settings, db, servers, background, log } = options;
  const stores = await openStores(db);
  const previewFolder = join(resolve(settings.TROUPE_HOME), 'model-previews');
  // The home may have been moved or restored elsewhere, even from Windows.
  for (const kept of stores.kept.values()) kept.previewPath &&= join(previewFolder, win32.basename(kept.previewPath));
  const index = new ModelIndex(stores, rootsOf(settings), servers);
  const { lookup } = index;
  const headers = new ServerHeaders(index, settings.COMFYUI_URL, log);
  const files = new ModelFiles({
    index,
    previewFolder,
    hashLater: ({ id }) => admin.startHashing(OPERATOR, { models: [id] }),
  });
  const mover = createMover(index, files, options);
  const admin: ModelAdmin = createModelAdmin({
    ...options,
    index,
    files,
    mover,
    headers,
    refreshServers: () => servers.refresh(),
  });

  let isClosed = false;
  const complain = (error: unknown): undefined => {
    if (!isClosed) log.error({ err: error }, 'The model index could not be brought up to date.');
  };
  const onServerLists = (): void => {
    index.rebuild();
    // What a server has just noticed is most likely in a root as well.
    files.scan().catch(complain);
  };
  const stopListening = servers.listen({
    changed: onServerLists,
    used: (needs) => void countUse(index, needs).catch(complain),
  });
  background.add({
    start: () => undefined,
    close(): Promise<unknown> {
      isClosed = true;
      stopListening();
      return Promise.all([files.close(), headers.close()]);
    },
  });

  index.rebuild();
  await mover.catchUp();
  const firstScan = files.scan().then(({ unreachable }) => {
    for (const path of unreachable)
      log.warn(`${path} cannot be read. Check the path and its drive; its models are remembered.`);
  }, complain);
  await within(START_WAIT_MS, firstScan);

  return {
    find(type, name): Model | undefined {
      const [model, ...others] = index.matches(type, name);
      if (!model || others.length > 0) return undefined;
      void headers.read(model);
      return model;
    },
    list: (type) => lookup.list(type),
    get: (id) => lookup.get(id),
    byHash: (hash) => lookup.byHash(hash),
    byVersionId: (id) => lookup.byVersionId(id),
    roots: (type) => index.roots[type],
    hash: (model, signal, onProgress) => files.hash(model, signal, onProgress),
    sidecar: (model) => files.sidecar(model),
    updateSidecar: (model, change) => files.updateSidecar(model, change),
    savePreview: (model, bytes, level) => files.savePreview(model, bytes, level),
    details: (model) => admin.show(OPERATOR, model.id).catch(() => model),
    usage: ({ id }) => stores.usage.get(id) ?? UNUSED,
    rescan: () => files.scan(),
    refreshServers: () => servers.refresh(),
    admin,
    on: (event, listener) => void index.on(event, listener),
    off: (event, listener) => void index.off(event, listener),
  };
}

function rootsOf(settings: ModelsOptions['settings']): Roots {
  const absolute = (folders: string[]): string[] => [...new Set(folders.map((folder) => resolve(folder)))];
  return {
    lora: absolute(settings.LORA_DIRS),
    checkpoint: absolute(settings.CHECKPOINT_DIRS),
    diffusion_model: absolute(settings.DIFFUSION_MODEL_DIRS),
    embedding: absolute(settings.EMBEDDING_DIRS),
  };
}

function countUse(index: ModelIndex, needs: readonly Need[]): Promise<void> {
  const { usage } = index.stores;
  const used = needs.map(splitNeed).flatMap(([category, name]) => {
    const type = category === 'LoRA' ? 'lora' : category;
    return type === 'lora' || type === 'checkpoint' ? index.matches(type, name).slice(0, 1) : [];
  });
  return usage.setAll(used.map(({ id }) => [id, { uses: (usage.get(id)?.uses ?? 0) + 1, lastUsedAt: Date.now() }]));
}
