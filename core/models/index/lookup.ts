import { matchModelName } from '../../base/common/model-names.js';
import { fold } from '../../base/common/text.js';
import type { Model, ModelType } from './model.js';

const SHORTEST_HASH = 8;
const AUTOV3_LENGTH = 12;

interface Shelf {
  models: Model[];
  names: string[];
  byName: Map<string, Model>;
  byTitle?: Map<string, Model[]>;
}

/** The models by id, name, hash and version. Each index is built when first needed after a change. */
export class Lookup {
  readonly #byId = new Map<string, Model>();
  readonly #shelves = new Map<ModelType, Shelf>();
  /** Other names of a model, through links. */
  #aliases = new Map<string, string[]>();
  #byKey: Map<string, Model[]> | undefined;

  get(id: string): Model | undefined {
    return this.#byId.get(id);
  }

  /** Returns whether that changed anything. */
  put(model: Model): boolean {
    if (JSON.stringify(this.#byId.get(model.id)) === JSON.stringify(model)) return false;
    this.#byId.set(model.id, model);
    this.#invalidate(model.type);
    return true;
  }

  /** Returns whether that changed anything. */
  replace(models: Model[], aliases: Map<string, string[]>): boolean {
    const ids = new Set(models.map(({ id }) => id));
    const gone = [...this.#byId.values()].filter(({ id }) => !ids.has(id));
    for (const { id, type } of gone) {
      this.#byId.delete(id);
      this.#invalidate(type);
    }
    if (JSON.stringify([...aliases]) !== JSON.stringify([...this.#aliases])) this.#shelves.clear();
    this.#aliases = aliases;
    return models.filter((model) => this.put(model)).length + gone.length > 0;
  }

  list(type: ModelType): readonly Model[] {
    return this.#shelf(type).models;
  }

  names(type: ModelType): readonly string[] {
    return this.#shelf(type).names;
  }

  /** Several when the name is ambiguous. */
  matches(type: ModelType, typed: string): Model[] {
    const { names, byName } = this.#shelf(type);
    const exact = byName.get(typed);
    return exact ? [exact] : [...new Set(matchModelName(typed, names).flatMap((name) => byName.get(name) ?? []))];
  }

  /** By the name on its card, which several versions of one model may share. */
  titled(type: ModelType, typed: string): Model[] {
    const shelf = this.#shelf(type);
    if (!shelf.byTitle) {
      shelf.byTitle = new Map();
      for (const model of new Set(shelf.byName.values())) {
        const title = fold(model.displayName);
        if (!shelf.byTitle.get(title)?.push(model)) shelf.byTitle.set(title, [model]);
      }
    }
    return shelf.byTitle.get(fold(typed)) ?? [];
  }

  byHash(hash: string): Model | undefined {
    const digits = hash
      .trim()
      .toLowerCase()
      .replace(/^(0x|sha256:)/, '');
    if (digits.length < SHORTEST_HASH || !/^[0-9a-f]+$/.test(digits)) return undefined;
    const candidates = this.#keyed(digits.slice(0, SHORTEST_HASH));
    const short = digits.slice(0, AUTOV3_LENGTH);
    const byWhole = candidates.filter(({ sha256 }) => sha256?.startsWith(digits));
    const byTensors = [
      ...candidates.filter(({ autov3 }) => autov3?.startsWith(short)),
      ...candidates.filter(({ claimedAutov3 }) => claimedAutov3?.startsWith(short)),
    ];
    return mostUsable(digits.length === AUTOV3_LENGTH ? [...byTensors, ...byWhole] : [...byWhole, ...byTensors]);
  }

  byVersionId(id: number): Model | undefined {
    return mostUsable(this.#keyed(`version ${id}`));
  }

  #keyed(key: string): Model[] {
    if (!this.#byKey) {
      this.#byKey = new Map();
      for (const model of this.#byId.values()) {
        const hashes = [model.sha256, model.autov3, model.claimedAutov3].map((hash) => hash?.slice(0, SHORTEST_HASH));
        for (const each of new Set([...hashes, model.civitaiVersionId && `version ${model.civitaiVersionId}`])) {
          if (each && !this.#byKey.get(each)?.push(model)) this.#byKey.set(each, [model]);
        }
      }
    }
    return this.#byKey.get(key) ?? [];
  }

  #shelf(type: ModelType): Shelf {
    const built = this.#shelves.get(type);
    if (built) return built;
    const models = [...this.#byId.values()]
      .filter((model) => model.type === type)
      .map((model) => ({ model, key: model.name.toLowerCase() }))
      .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
      .map(({ model }) => model);
    const byName = new Map<string, Model>();
    for (const model of models) {
      // Of two roots with one name, the copy that is credited with the servers is the one that they load.
      if (!byName.get(model.name)?.servers.length && (model.servers.length > 0 || !byName.has(model.name))) {
        byName.set(model.name, model);
      }
      for (const alias of this.#aliases.get(model.id) ?? []) byName.set(alias, model);
    }
    const shelf = { models, byName, names: [...byName.keys()] };
    this.#shelves.set(type, shelf);
    return shelf;
  }

  #invalidate(type: ModelType): void {
    this.#shelves.delete(type);
    this.#byKey = undefined;
  }
}

function mostUsable(copies: Model[]): Model | undefined {
  const sound = copies.filter(({ broken }) => !broken);
  return sound.find(({ servers }) => servers.length > 0) ?? sound[0];
}
