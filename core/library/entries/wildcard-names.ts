import { objectOf, textOf } from '../../base/common/loose.js';
import type { Entry } from './entry.js';
import { KINDS } from './kinds.js';

/** A LoRA tag is matched too, so that double underscores in its file name are passed over. */
export const WILDCARD = /<lora:[^<>]*>|(?<![\p{L}\p{N}])__([\p{L}\p{N}][\p{L}\p{N}_ ./\\-]{0,100}?)__/giu;

const TEXT_KEYS = ['prompt', 'positive', 'negative', 'base_positive', 'base_negative', 'tags'];

/** The wildcards that an entry's prompt text draws from. */
export function wildcardsOf({ kind, data }: Entry): string[] {
  const sections = Object.keys(KINDS[kind].sections).flatMap((name) => Object.values(objectOf(data[name])));
  const texts = [...TEXT_KEYS.map((key) => data[key]), ...sections].map(textOf).filter((text) => text.includes('__'));
  return [...new Set(texts.flatMap((text) => [...text.matchAll(WILDCARD)].flatMap(([, name]) => name ?? [])))];
}
