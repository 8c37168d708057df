import type { Kind } from '../library/kinds.js';
import type { RenderPlan } from '../prompt/plan.js';

export function entryTerm(kind: Kind, id: string): string {
  return `${kind}:${id.toLowerCase()}`;
}

export function loraTerm(name: string): string {
  return `lora:${name.toLowerCase()}`;
}

/** What an image can be looked up by. */
export function termsOf({ entries, loras, checkpoint }: RenderPlan): string[] {
  const terms = [
    ...entries.map(({ kind, id }) => entryTerm(kind, id)),
    ...loras.map(({ name }) => loraTerm(name)),
    entryTerm('checkpoint', checkpoint ?? ''),
  ];
  return [...new Set(terms)];
}
