import { z } from 'zod';
import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { inEnglish, phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES } from '../../library/entries/kinds.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import { findEntry } from '../../planning/prompt/find-entry.js';
import { findModel } from '../../planning/prompt/find-model.js';
import { MAX_LORA_WEIGHT, parseLoraList } from '../../planning/prompt/lora-text.js';
import { resolvePlan } from '../../planning/prompt/resolve-plan.js';
import { LIMITS, type Selection, selectionSchema } from '../../planning/prompt/selection.js';
import type { Order } from '../../rendering/generation/generation.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { sampleSelection, suitableSeed } from '../../rendering/generation/sample-selection.js';
import { loraOf } from '../editing/model-file.js';
import { type SweepPlan, type SweepSubject, stemOf, valueIn } from './sweep.js';

export const SHEET_SIZE = { least: 2, most: 16 } as const;
export const USUAL_RANGE = { from: 0.2, to: 1.2, cells: 6 } as const;

export const weightSchema = z.number().min(-MAX_LORA_WEIGHT).max(MAX_LORA_WEIGHT);
const name = z.string().trim().min(1).max(LIMITS.name);

export const sweepSchema = z
  .strictObject({
    entry: z.strictObject({ kind: z.enum(KIND_NAMES), slug: name }).describe('The entry whose LoRA is tried'),
    lora: name.describe('Any LoRA, in place of an entry'),
    checkpoints: z.array(name).max(SHEET_SIZE.most).describe('Checkpoints to compare, in place of a LoRA'),
    from: weightSchema.describe(`The first weight, ${USUAL_RANGE.from} unless given`),
    to: weightSchema.describe(`The last weight, ${USUAL_RANGE.to} unless given`),
    cells: z.number().int().min(SHEET_SIZE.least).max(SHEET_SIZE.most).describe('How many weights'),
    weights: z.array(weightSchema).max(SHEET_SIZE.most).describe('These weights, in place of a range'),
    selection: selectionSchema.omit({ count: true }).describe('What every cell shows'),
  })
  .partial();

export type SweepAsked = z.infer<typeof sweepSchema>;

/** One plan for each cell, alike but for what is compared. They are judged when the order is submitted. */
export function planSweep(planner: Planner, actor: Actor, asked: SweepAsked, most: number): Order {
  if ([asked.entry, asked.lora, asked.checkpoints].filter(Boolean).length !== 1) {
    throw new UserError('invalid_request', phrase('sweep.oneSubject'));
  }
  const context = planner.contextFor(actor);
  if (!context.models) throw new UserError('unavailable', phrase('sweep.noServer'));
  const entry = asked.entry && findEntry(context.catalogue, asked.entry.kind, asked.entry.slug);
  const lora = asked.checkpoints ? undefined : loraFile(entry, asked.lora ?? '', context);
  const sweep: SweepSubject = { lora, entry: entry && { kind: entry.kind, id: entry.id } };

  const shown = entry ? sampleSelection(planner, actor, entry, asked.selection) : withSubject(asked.selection);
  const seed = String(shown.seed ?? suitableSeed(planner, actor, shown));
  const changes = lora
    ? weightsOf(asked).map((weight) => ({ lora: [shown.lora, `${lora}:${weight}`].filter(Boolean).join(', ') }))
    : checkpointsOf(asked).map((checkpoint) => ({ checkpoint }));

  const byValue = new Map<number | string, SweepPlan>();
  for (const change of changes) {
    const plan = resolvePlan({ ...shown, ...change }, seed, context);
    const value = valueIn(plan, sweep);
    if (value === undefined)
      throw new UserError('invalid_request', phrase('sweep.ignored', { name: `${plan.workflow}` }));
    byValue.set(value, { ...plan, sweep });
  }
  if (byValue.size < SHEET_SIZE.least || byValue.size > most) {
    throw new UserError('invalid_request', phrase('sweep.badSize', { least: SHEET_SIZE.least, most }));
  }
  const label = inEnglish(
    lora ? phrase('sweep.loraLabel', { name: entry?.name ?? stemOf(lora) }) : phrase('sweep.checkpointLabel'),
  );
  return { selection: { ...shown, seed, count: byValue.size }, plans: [...byValue.values()], label };
}

function loraFile(entry: Entry | undefined, typed: string, { models, permitsText }: PlanContext): string {
  const [first, other] = parseLoraList(typed, models?.loras);
  const wanted = entry ? loraOf(entry) : first?.name;
  if (entry && !wanted) {
    throw new UserError('invalid_request', phrase('sweep.noLora', { kind: entry.kind, name: entry.name }));
  }
  if (!wanted || other || first?.weight !== undefined) throw new UserError('invalid_request', phrase('sweep.oneLora'));
  return findModel(wanted, { noun: 'LoRA', names: models?.loras, permits: permitsText, neededBy: entry });
}

function withSubject(selection: Selection = {}): Selection {
  const { prompt, preset, character, look } = selection;
  return prompt || preset || character || look ? selection : { ...selection, character: 'random' };
}

function weightsOf(asked: SweepAsked): number[] {
  const { from = USUAL_RANGE.from, to = USUAL_RANGE.to, cells = USUAL_RANGE.cells } = asked;
  const weights = asked.weights ?? Array.from({ length: cells }, (_, at) => from + ((to - from) * at) / (cells - 1));
  return weights.map((weight) => Math.round(weight * 100) / 100);
}

function checkpointsOf({ checkpoints = [], from, to, cells, weights }: SweepAsked): string[] {
  if ((from ?? to ?? cells ?? weights) === undefined) return checkpoints;
  throw new UserError('invalid_request', phrase('sweep.weightsWithCheckpoints'));
}
