import { EventEmitter } from 'node:events';
import { withForwardSlashes } from '../../base/common/model-names.js';
import type { Database } from '../../base/db/database.js';
import type { ListName } from '../../comfy/client/capabilities.js';
import { Documents } from './documents.js';
import { Lookup } from './lookup.js';
import { MODEL_TYPES, type Model, type ModelType, type Sidecar } from './model.js';
import { describeModel, type FileRecord, type HeaderFacts, newModelId } from './records.js';
import type { ModelServers } from './servers.js';
import type { SidecarFacts } from './sidecar-facts.js';

const SERVER_LISTS: Record<ModelType, ListName[]> = {
  lora: ['loras'],
  checkpoint: ['checkpoints'],
  diffusion_model: ['diffusionModels', 'ggufModels'],
  embedding: ['embeddings'],
};
const MAX_LINK_HOPS = 64;

export type Roots = Record<ModelType, readonly string[]>;

/** A name that leads to one that is indexed. Folders end in a slash, and a root is empty. */
export type Link = [alias: string, target: string];

/** What could not be written beside a model. */
export interface Kept {
  /** Laid over the sidecar on disk. Null removes a key. */
  changes: Sidecar;
  /** Of the two together, for a model that is in no root. */
  facts: SidecarFacts;
  previewPath?: string;
}

export interface Usage {
  /** Finished images. */
  uses: number;
  lastUsedAt: number | null;
}

export interface Stores {
  files: Documents<FileRecord>;
  links: Documents<Link[]>;
  kept: Documents<Kept>;
  headers: Documents<HeaderFacts>;
  usage: Documents<Usage>;
}

export async function openStores(db: Database): Promise<Stores> {
  return {
    files: await Documents.open(db, 'model_files'),
    links: await Documents.open(db, 'model_links'),
    kept: await Documents.open(db, 'model_sidecars'),
    headers: await Documents.open(db, 'model_headers'),
    usage: await Documents.open(db, 'model_usage'),
  };
}

type Identity = Pick<Model, 'id' | 'type' | 'name' | 'servers'>;

/** Merges the files on disk with what the servers list. */
export class ModelIndex extends EventEmitter<{ changed: [] }> {
  readonly lookup = new Lookup();
  readonly stores: Stores;
  readonly roots: Roots;
  readonly #servers: ModelServers;

  constructor(stores: Stores, roots: Roots, servers: ModelServers) {
    super();
    this.setMaxListeners(0);
    this.stores = stores;
    this.roots = roots;
    this.#servers = servers;
  }

  /** Several when the name is ambiguous. A prompt's checkpoint may also be a diffusion model. */
  matches(type: ModelType, name: string): Model[] {
    const own = this.lookup.matches(type, name);
    if (own.length > 0) return own;
    if (type === 'lora') return this.lookup.titled(type, name);
    return type === 'checkpoint' ? this.lookup.matches('diffusion_model', name) : [];
  }

  /** After a scan, or when a server's lists have changed. */
  rebuild(): void {
    const aliases = new Map<string, string[]>();
    const models = MODEL_TYPES.flatMap((type) => this.#merge(type, aliases)).map((each) => this.#describe(each));
    if (this.lookup.replace(models, aliases)) this.emit('changed');
  }

  /** After something about one model was stored. */
  refresh(model: Model): Model {
    const current = this.lookup.get(model.id);
    if (current && this.lookup.put(this.#describe(current))) this.emit('changed');
    return this.lookup.get(model.id) ?? model;
  }

  #describe({ id, type, name, servers }: Identity): Model {
    const file = this.stores.files.get(id);
    const kept = this.stores.kept.get(id);
    const header = file?.header ?? this.stores.headers.get(id);
    const sidecar = file?.sidecar ?? kept?.facts;
    const previewPath = kept?.previewPath ?? file?.previewPath;
    return describeModel({ id, type, name, servers, file, header, sidecar, previewPath });
  }

  #merge(type: ModelType, aliases: Map<string, string[]>): Identity[] {
    const roots = this.roots[type];
    const all = this.stores.files
      .values()
      .filter((file) => file.type === type && roots.includes(file.root))
      .sort((a, b) => roots.indexOf(a.root) - roots.indexOf(b.root))
      .map(({ id, name }): Identity => ({ id, type, name, servers: [] }));
    // Reversed, so that the first root wins, as it does in ComfyUI.
    const onDisk = new Map(all.toReversed().map((each) => [each.name.normalize('NFC'), each]));
    const anyCase = new Map([...onDisk].map(([name, each]) => [name.toLowerCase(), each]));
    const links = this.stores.links.get(type) ?? [];

    for (const [name, servers] of this.#listed(type)) {
      const local =
        onDisk.get(name.normalize('NFC')) ??
        follow(name, links, onDisk) ??
        anyCase.get(name.normalize('NFC').toLowerCase());
      if (local) {
        local.servers = [...new Set([...local.servers, ...servers])];
        if (local.name !== name) aliases.set(local.id, [...(aliases.get(local.id) ?? []), name]);
      } else {
        const id = newModelId(type, name, (taken) => roots.includes(this.stores.files.get(taken)?.root ?? ''));
        all.push({ id, type, name, servers });
      }
    }
    return all;
  }

  #listed(type: ModelType): Map<string, string[]> {
    const listed = new Map<string, string[]>();
    for (const { name: server, inventory } of this.#servers.list()) {
      const names = SERVER_LISTS[type].flatMap((list) => inventory?.capabilities[list] ?? []);
      for (const name of new Set(names.map(withForwardSlashes)))
        listed.set(name, [...(listed.get(name) ?? []), server]);
    }
    return listed;
  }
}

/** A server lists a linked file under each of its names, and all of them must lead to its flags. */
function follow(name: string, links: Link[], onDisk: Map<string, Identity>): Identity | undefined {
  const tried = new Set([name]);
  for (const current of tried) {
    const found = onDisk.get(current.normalize('NFC'));
    if (found || tried.size > MAX_LINK_HOPS) return found;
    for (const [alias, target] of links) {
      const applies = alias === '' || alias.endsWith('/') ? current.startsWith(alias) : current === alias;
      if (applies) tried.add(target + current.slice(alias.length));
    }
  }
  return undefined;
}
