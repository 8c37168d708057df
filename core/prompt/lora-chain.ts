import { matchModelName } from '../common/model-names.js';
import type { Entry } from '../library/entry.js';
import { numberOf, sectionOf, textOf } from '../library/values.js';
import { phrase } from '../phrases/phrases.js';
import type { Cast } from './cast.js';
import type { Resolution } from './context.js';
import { findModel } from './find-model.js';
import { type LoraRequest, MAX_LORA_WEIGHT } from './lora-text.js';
import type { PlannedLora } from './plan.js';

const DEFAULT_WEIGHT = 1;

/** The entries whose LoRA is in use, in chain order. */
export function loraBearers(cast: Cast): Entry[] {
  const bears = (entry: Entry | undefined): entry is Entry =>
    entry !== undefined && fileOf(entry) !== '' && !cast.withoutLora.has(entry.kind);
  const subject = [cast.look, cast.character].find(bears);
  return [subject, cast.clothes?.outfit, ...cast.actions, ...cast.styles, ...cast.detailers, ...cast.scenes].filter(
    bears,
  );
}

/** A file keeps its first place in the chain. Its weight is the last one the user wrote, else the first entry's. */
export function chainLoras(bearers: Entry[], requests: LoraRequest[], resolution: Resolution): PlannedLora[] {
  const { context } = resolution;
  const weights = new Map<string, number>();

  function locate(name: string, neededBy?: Entry): string {
    const names = context.models?.loras;
    const file = findModel(name, { noun: 'LoRA', names, permits: (near) => context.permitsText(near), neededBy });
    if (names) return file;
    // With no server to spell the name, two spellings of one file must still meet.
    const [earlier, ...others] = matchModelName(file, [...weights.keys()]);
    return earlier !== undefined && others.length === 0 ? earlier : file;
  }

  for (const entry of bearers) {
    const file = locate(fileOf(entry), entry);
    if (!weights.has(file)) weights.set(file, limited(weightOf(entry, resolution), entry, resolution));
  }
  for (const { name, weight } of requests) {
    const file = locate(name);
    weights.set(file, weight ?? weights.get(file) ?? DEFAULT_WEIGHT);
  }
  // JSON has no negative zero, and a stored plan must equal the one that was made.
  return [...weights].map(([name, weight]) => ({ name, weight: weight || 0 }));
}

function fileOf(entry: Entry): string {
  return textOf(sectionOf(entry.data.lora).lora_name);
}

function weightOf(entry: Entry, { random }: Resolution): number {
  const lora = sectionOf(entry.data.lora);
  const from = numberOf(lora.lora_weight_min);
  const to = numberOf(lora.lora_weight_max);
  if (from === undefined || to === undefined || from === to) {
    return numberOf(lora.lora_weight) ?? from ?? to ?? DEFAULT_WEIGHT;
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
