import { matchModelName } from '../../base/common/model-names.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import { type Family, type FamilyFacts, familyOf } from '../families/families.js';
import { fromA1111 } from './a1111.js';
import { MAX_LORA_WEIGHT, withoutLoraTags } from './lora-text.js';
import { tagsOf } from './tags.js';

const MAX_TRIGGERS = 8;
const MAX_TRIGGER_CHARACTERS = 200;
const DEFAULT_WEIGHT = 1;

/** What the model index knows of a LoRA or a checkpoint. */
export interface ModelFacts extends FamilyFacts {
  /** Its file, as prompts name it. */
  name?: string;
  baseModel: string | null;
  triggers: readonly string[];
  strength: number | null;
  clipStrength?: number | null;
  strengthRange: readonly [number, number] | null;
  servers: readonly string[];
  excluded: boolean;
}

interface ModelKnowledge {
  catalogue: Catalogue;
  modelFacts?(type: 'checkpoint', file: string): ModelFacts | undefined;
}

/** The family of a checkpoint or a bare model, with the correction that its entry may hold. */
export function checkpointFamily(file: string, { catalogue, modelFacts }: ModelKnowledge): Family | undefined {
  const entries = catalogue.list('checkpoint');
  const files = [file];
  const entry =
    entries.find(({ id }) => id === file) ??
    entries.find(({ id, data }) => data.family && matchModelName(id, files).length > 0);
  return familyOf(file, modelFacts?.('checkpoint', file), entry);
}

/** The first few only, because some uploaders list whole prompts, or every outfit that the LoRA knows. */
export function triggersOf(facts: ModelFacts | undefined): string[] {
  const tags = new Set<string>();
  let room = MAX_TRIGGER_CHARACTERS;
  for (const line of facts?.triggers.slice(0, MAX_TRIGGERS) ?? []) {
    for (const tag of tagsOf(fromA1111(withoutLoraTags(line)))) {
      if (tags.has(tag) || tag.length > room || tags.size === MAX_TRIGGERS) continue;
      tags.add(tag);
      room -= tag.length;
    }
  }
  return [...tags];
}

export function recommendedWeight(facts: ModelFacts | undefined): number {
  const [low = 0, high = 0] = facts?.strengthRange ?? [];
  // Zero would load the LoRA for nothing, and is what a slider's range of -2 to 2 comes to.
  return roundWeight(facts?.strength || (low + high) / 2) || DEFAULT_WEIGHT;
}

/** To two decimals, and within the limits. */
export function roundWeight(weight: number): number {
  return Math.min(Math.max(Math.round(weight * 100) / 100, -MAX_LORA_WEIGHT), MAX_LORA_WEIGHT);
}
