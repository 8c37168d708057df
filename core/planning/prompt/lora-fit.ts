import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS } from '../../library/entries/kinds.js';
import { type Family, loraFits } from '../families/families.js';
import { type Cast, resolveCast } from './cast.js';
import type { PlanContext, Resolution } from './context.js';
import type { EntryText } from './entry-text.js';
import { entryTriggers, hasOwnTriggers, loraBearers, loraFileOf } from './lora-chain.js';
import { checkpointFamily, triggersOf } from './model-facts.js';
import type { RenderPlan } from './plan.js';
import type { Random } from './random.js';
import type { RenderingModel } from './rendering-model.js';
import type { Request } from './slots.js';
import { resolveUserText } from './user-text.js';

/** The cast, with `random` preferring entries whose LoRA the model can load. */
export function resolveFittingCast(request: Request, resolution: Resolution, family: Family | undefined): Cast {
  return resolveCast(request, { ...resolution, prefers: (entry) => entryFits(entry, family, resolution.context) });
}

export function entryFits(entry: Entry, family: Family | undefined, { modelFacts }: PlanContext): boolean {
  const file = family && loraFileOf(entry);
  return !file || loraFits(modelFacts?.('lora', file), family);
}

/** Tells the member of each entry that is drawn from its words alone. */
export function leaveOut(
  misfits: Entry[],
  { family }: RenderingModel,
  text: EntryText,
  { context, warnings }: Resolution,
): RenderPlan['leftOut'] {
  const loras: string[] = [];
  const triggers: string[] = [];
  for (const entry of misfits) {
    const facts = context.modelFacts?.('lora', loraFileOf(entry));
    const { kind, name } = entry;
    warnings.add(phrase('lora.leftOut', { kind, name, madeFor: `${facts?.baseModel}`, base: `${family?.name}` }));
    loras.push(loraFileOf(entry));
    triggers.push(...(hasOwnTriggers(entry) ? entryTriggers(entry, text) : triggersOf(facts)));
  }
  return { loras, triggers: triggers.join(', ') };
}

/** For drawing a checkpoint: whether it can load the LoRAs that are asked for by name, or by naming their entry. */
export function fitsLorasAskedFor(request: Request, resolution: Resolution): (checkpoint: string) => boolean {
  const { context } = resolution;
  // Random entries do not count, because they are drawn afterwards, to fit the checkpoint.
  const random = (purpose: string): Random =>
    purpose in KINDS ? { fraction: () => 0, pick: () => undefined } : resolution.random(purpose);
  const trial: Resolution = { context, random, warnings: new Set() };
  const { bearers } = loraBearers(resolveCast(request, trial), () => true);
  const typed = resolveUserText(request, trial).loras.map(({ name }) => name);
  const files = [...bearers.map(loraFileOf), ...typed];
  const loras = files.flatMap((file) => context.modelFacts?.('lora', file) ?? []);
  return (checkpoint) => loras.every((lora) => loraFits(lora, checkpointFamily(checkpoint, context)));
}
