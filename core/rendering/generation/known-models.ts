import { matchModelName } from '../../base/common/model-names.js';
import { isMatureLevel, type Model } from '../../models/index/model.js';
import type { Models } from '../../models/index/models.js';
import type { FlaggedType, ModelFlags, OfferedEntry } from '../../planning/policy/evidence.js';
import { triggersOf } from '../../planning/prompt/model-facts.js';

/** Civitai's bits for PG and PG-13. */
const MILD_LEVELS = 1 | 2;

export type ModelSource = Pick<Models, 'find' | 'list'>;

/** The model index as planning reads it. */
export interface KnownModels {
  find(type: FlaggedType, name: string): Model | undefined;
  flagsOf(name: string, type: FlaggedType): ModelFlags | undefined;
  lorasOfFamily(family: string): readonly string[];
  /** The LoRA with the trigger words that it would add, in a form whose reading the content rules remember. */
  asEntry(lora: Model): OfferedEntry;
}

export function knownModels(index: ModelSource | undefined): KnownModels {
  const byName = remembered(
    // Of two copies with one name, the last stays, and it should be the one that the servers load.
    (models: readonly Model[]) =>
      new Map([...models, ...models.filter(({ servers }) => servers.length > 0)].map((model) => [model.name, model])),
  );
  const namesOf = remembered((models: readonly Model[]) => models.map(({ name }) => name));
  const flagsOfModel = remembered(
    (model: Model): ModelFlags => ({
      adult: isAdultModel(model),
      minor: model.flags.minor,
      sfwOnly: model.flags.sfwOnly,
      realPerson: model.flags.poi,
      triggers: model.triggers.join(', '),
    }),
  );

  const families = new Map<string, { all: readonly Model[]; names: string[] }>();

  function find(type: FlaggedType, name: string): Model | undefined {
    // The index's own search asks a server about what it finds, which a list of suggestions must not set off.
    return index && (byName(index.list(type)).get(name) ?? index.find(type, name));
  }

  return {
    find,
    flagsOf(name, type): ModelFlags | undefined {
      const model = find(type, name);
      if (model || !index) return model && flagsOfModel(model);
      // ComfyUI resolves an embedding's name itself, so an ambiguous one has the flags of all that it may mean.
      const all = index.list(type);
      const meant = matchModelName(name, namesOf(all)).flatMap((each) => byName(all).get(each) ?? []);
      return meant.length > 0 ? meant.map(flagsOfModel).reduce(union) : undefined;
    },
    lorasOfFamily(family): readonly string[] {
      const all = index?.list('lora') ?? [];
      const last = families.get(family);
      if (last?.all === all) return last.names;
      const fitting = all.filter((lora) => lora.family === family && !lora.excluded && lora.servers.length > 0);
      // Most changes are to notes or hashes, and a new array would be indexed again.
      const isSame = last?.names.length === fitting.length && fitting.every(({ name }, at) => name === last.names[at]);
      const names = isSame ? last.names : fitting.map(({ name }) => name);
      families.set(family, { all, names });
      return names;
    },
    asEntry: remembered((lora: Model): OfferedEntry => {
      const data = { lora_name: lora.name, lora_triggers: triggersOf(lora) };
      return { id: lora.name, name: lora.name, adult: false, minor: false, data };
    }),
  };
}

/**
 * `matureLevel` is a union over the sample pictures, and one mature sample is usual even for a general model.
 * So a model is adult when Civitai says so of the model itself, or when it has samples and none of them is mild.
 */
export function isAdultModel({ flags: { nsfw, matureLevel } }: Model): boolean {
  return nsfw || (isMatureLevel(matureLevel) && (matureLevel & MILD_LEVELS) === 0);
}

function union(a: ModelFlags, b: ModelFlags): ModelFlags {
  return {
    adult: a.adult || b.adult,
    minor: a.minor || b.minor,
    sfwOnly: a.sfwOnly || b.sfwOnly,
    realPerson: a.realPerson || b.realPerson,
    triggers: `${a.triggers}, ${b.triggers}`,
  };
}

/** The index never changes a model or a list in place. */
function remembered<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as Value;
  };
}
