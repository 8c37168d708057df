import { numberOf, objectOf, textOf } from '../../base/common/loose.js';
import { matchModelName } from '../../base/common/model-names.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { loraFits } from '../families/families.js';
import { type Cast, entriesOfPerson } from './cast.js';
import type { Resolution } from './context.js';
import type { EntryText } from './entry-text.js';
import { findModel } from './find-model.js';
import { type CycleStep, poolReferenceIn } from './lora-pool.js';
import { MAX_LORA_WEIGHT } from './lora-text.js';
import { type ModelFacts, recommendedWeight, roundWeight, triggersOf } from './model-facts.js';
import type { PlannedLora } from './plan.js';
import { PoolDraws, type PoolRequest } from './pool-draws.js';
import type { RenderingModel } from './rendering-model.js';
import type { UserText } from './user-text.js';

/** The LoRAs and trigger words of one person alone. */
export interface Personal {
  loras: string[];
  triggers: string[];
}

export interface Chain {
  loras: PlannedLora[];
  /** From the model index, by file. */
  triggers: Map<string, string[]>;
  /** Who asked for each file: entries, or undefined for the member, the preset and pools. */
  askers: Map<string, (Entry | undefined)[]>;
  cycled: CycleStep[];
}

/** The entries whose LoRA is in use, in chain order, and those whose LoRA would be if it fitted. */
export function loraBearers(cast: Cast, fits: (entry: Entry) => boolean): { bearers: Entry[]; misfits: Entry[] } {
  const misfits: Entry[] = [];
  function bears(entry: Entry | undefined): entry is Entry {
    if (!entry || loraFileOf(entry) === '' || cast.withoutLora.has(entry.kind)) return false;
    if (fits(entry)) return true;
    misfits.push(entry);
    return false;
  }
  const personal = cast.people.flatMap(({ look, character, clothes }) => [
    [look, character].find(bears),
    clothes?.outfit,
  ]);
  const shared = [...cast.actions, ...cast.styles, ...cast.detailers, ...cast.scenes];
  return { bearers: [...new Set([...personal, ...shared])].filter(bears), misfits };
}

/**
 * A file keeps its first place in the chain, and what pools give comes last.
 * Its weight is the last one the user wrote, else the first entry's, else the recommended one.
 */
export function chainLoras(
  bearers: Entry[],
  requests: UserText['loras'],
  model: RenderingModel,
  resolution: Resolution,
): Chain {
  const { context, warnings } = resolution;
  const factsOf = (file: string): ModelFacts | undefined => context.modelFacts?.('lora', file);
  const withOwnTriggers = new Set<string>();
  const poolRequests: PoolRequest[] = [];
  const weights = new Map<string, number>();
  /** Undefined where a weight was written without one, which then holds for both. */
  const clipWeights = new Map<string, number | undefined>();
  const askers: Chain['askers'] = new Map();
  const noteAsker = (file: string, entry?: Entry): unknown => askers.set(file, [...(askers.get(file) ?? []), entry]);

  function locate(typed: string, neededBy?: Entry): string {
    const names = context.models?.loras;
    // The index also knows a LoRA by the name on its card.
    const name = (names && matchModelName(typed, names).length === 0 && factsOf(typed)?.name) || typed;
    const file = findModel(name, { noun: 'LoRA', names, permits: (near) => context.permitsText(near), neededBy });
    if (names) return file;
    // With no server to spell the name, two spellings of one file must still meet.
    const [earlier, ...others] = matchModelName(file, [...weights.keys()]);
    return earlier !== undefined && others.length === 0 ? earlier : file;
  }

  for (const entry of bearers) {
    const file = locate(loraFileOf(entry), entry);
    noteAsker(file, entry);
    if (hasOwnTriggers(entry)) withOwnTriggers.add(file);
    if (weights.has(file)) continue;
    const own = weightOf(entry, resolution);
    if (own !== undefined) clipWeights.set(file, undefined);
    weights.set(file, limited(own ?? recommendedWeight(factsOf(file)), entry, resolution));
  }
  for (const { name, weight, clipWeight, extras, typed } of requests) {
    const reference = poolReferenceIn(name);
    if (reference && matchModelName(name, context.models?.loras ?? []).length === 0) {
      poolRequests.push({ ...reference, weight, typed });
    } else {
      const file = locate(name);
      noteAsker(file);
      if (weight !== undefined) clipWeights.set(file, clipWeight);
      if (extras) warnings.add(phrase('syntax.loraExtras', { name: file, extras: truncate(extras.join(', '), 60) }));
      weights.set(file, weight ?? weights.get(file) ?? recommendedWeight(factsOf(file)));
    }
  }
  const draws = new PoolDraws(weights, model, resolution);
  draws.draw(poolRequests);

  for (const name of weights.keys()) {
    const facts = factsOf(name);
    if (loraFits(facts, model.family)) continue;
    warnings.add(phrase('lora.otherFamily', { name, madeFor: `${facts?.baseModel}`, base: `${model.family?.name}` }));
  }
  function planned(name: string, weight: number): PlannedLora {
    const recommended = askers.has(name) ? factsOf(name)?.clipStrength : undefined;
    const clipWeight =
      (clipWeights.has(name) ? clipWeights.get(name) : recommended && roundWeight(recommended)) ?? weight;
    // JSON has no negative zero, and a stored plan must equal the one that was made.
    return { name, weight: weight || 0, ...(clipWeight !== weight && { clipWeight: clipWeight || 0 }) };
  }

  return {
    loras: [...weights].map(([name, weight]) => planned(name, weight)),
    triggers: new Map(
      [...weights.keys()].map((file) => [file, withOwnTriggers.has(file) ? [] : triggersOf(factsOf(file))]),
    ),
    askers,
    cycled: draws.cycled,
  };
}

/** Among several people, a LoRA that only their own entries ask for is theirs alone, and so are its trigger words. */
export function divideLoras(
  { people }: Cast,
  bearers: Entry[],
  { triggers, askers }: Chain,
  text: EntryText,
): { triggers: string[]; personal: Personal[] } {
  const owned = people.length > 1 ? people.map(entriesOfPerson) : [];
  const isOwned = (entry: Entry | undefined): boolean => entry !== undefined && owned.flat().includes(entry);
  const files = [...triggers.keys()];
  const isPersonal = (file: string): boolean => askers.get(file)?.every(isOwned) ?? false;
  const triggersFrom = (entries: Entry[], loras: string[]): string[] => [
    ...entries.flatMap((entry) => entryTriggers(entry, text)),
    ...loras.flatMap((file) => triggers.get(file) ?? []),
  ];
  return {
    triggers: triggersFrom(
      bearers.filter((entry) => !isOwned(entry)),
      files.filter((file) => !isPersonal(file)),
    ),
    personal: owned.map((entries) => {
      const loras = files.filter(
        (file) => isPersonal(file) && entries.some((entry) => askers.get(file)?.includes(entry)),
      );
      return {
        loras,
        triggers: triggersFrom(
          bearers.filter((entry) => entries.includes(entry)),
          loras,
        ),
      };
    }),
  };
}

/** An empty `lora_triggers` counts: it is how an entry asks for none. */
export function hasOwnTriggers(entry: Entry): boolean {
  return objectOf(entry.data.lora).lora_triggers != null;
}

export function entryTriggers(entry: Entry, text: EntryText): string[] {
  return text.plain(entry, 'triggers', objectOf(entry.data.lora).lora_triggers ?? '');
}

export function loraFileOf(entry: Entry): string {
  return textOf(objectOf(entry.data.lora).lora_name);
}

function weightOf(entry: Entry, { random }: Resolution): number | undefined {
  const lora = objectOf(entry.data.lora);
  const from = numberOf(lora.lora_weight_min);
  const to = numberOf(lora.lora_weight_max);
  if (from === undefined || to === undefined || from === to) {
    return numberOf(lora.lora_weight) ?? from ?? to;
  }
  const [least, most] = [Math.min(from, to), Math.max(from, to)];
  const drawn = least + (most - least) * random(`weight:${entry.kind}:${entry.id}`).fraction();
  return Math.min(Math.max(Math.round(drawn * 100) / 100, least), most);
}

function limited(weight: number, { kind, name }: Entry, { warnings }: Resolution): number {
  if (Math.abs(weight) <= MAX_LORA_WEIGHT) return weight;
  const used = Math.sign(weight) * MAX_LORA_WEIGHT;
  warnings.add(phrase('plan.loraWeightLimited', { kind, name, weight, used }));
  return used;
}
