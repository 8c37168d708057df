import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { poolReferenceIn } from '../../planning/prompt/lora-pool.js';
import { parseLoraList, writeLoraList } from '../../planning/prompt/lora-text.js';
import { givenPictures, type RenderPlan } from '../../planning/prompt/plan.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Planned, Planner } from './planner.js';

const NOT_TYPABLE: Selection = { fields: undefined, sampler: undefined, scheduler: undefined, clip_skip: undefined };

export type Omission =
  'picture' | 'mask' | 'upscale' | 'fields' | 'wording' | 'loras' | 'sampler' | 'scheduler' | 'clipSkip';

/** The nearest that a typed command comes to one image. */
export interface Repeat {
  selection: Selection;
  /** For the member's own picture, which they attach again. */
  strength: number | undefined;
  leftOut: Omission[];
  /** As when an entry has gone, or a term has been blocked. */
  isRefused: boolean;
}

/** Plans the command as it would run today and compares, so that only real differences are named. */
export function repeatOf(planner: Planner, actor: Actor, pinned: Selection, plan: RenderPlan): Repeat {
  const selection: Selection = {
    ...pinned,
    ...NOT_TYPABLE,
    prompt: oneLine(pinned.prompt),
    negative: oneLine(pinned.negative),
  };
  const attempt = (): Planned | undefined => {
    try {
      return planner.plan(actor, { ...selection, count: 1 });
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  };

  // The server's default preset would otherwise be added.
  if (!selection.preset && attempt()?.selection.preset) selection.preset = 'none';
  const asked = parseLoraList(selection.lora ?? '', planner.contextFor(actor).models?.loras);
  const unpinned = attempt()?.plans[0];
  const hasDrifted = unpinned && !unpinned.cycled && !isDeepStrictEqual(unpinned.loras, plan.loras);
  if (hasDrifted || asked.some(({ name }) => poolReferenceIn(name))) {
    selection.lora = writeLoraList(plan.loras);
  }

  const today = attempt()?.plans[0];
  const [source] = givenPictures(plan);
  const strength = source?.uploaded && !source.upscale ? source.strength : undefined;
  return { selection, strength, leftOut: omissions(pinned, plan, today), isRefused: !today };
}

function omissions(pinned: Selection, plan: RenderPlan, today: RenderPlan | undefined): Omission[] {
  const [source] = givenPictures(plan);
  const differs = (key: keyof RenderPlan): boolean => today !== undefined && !isDeepStrictEqual(today[key], plan[key]);
  // An upload brings safety negatives of its own, and will again.
  const isReworded =
    differs('positive') || differs('face') || differs('hand') || (!source?.uploaded && differs('negative'));
  const hasSwitches = Boolean(pinned.fields?.length);
  const found: [Omission, unknown][] = [
    ['picture', source && (source.uploaded || !source.upscale)],
    ['mask', source?.mask],
    ['upscale', source?.upscale],
    ['fields', hasSwitches && (isReworded || !today)],
    ['wording', isReworded && !hasSwitches],
    // A cycler in a preset cannot be switched off, and moves on with anybody's order.
    ['loras', today?.cycled || differs('loras')],
    ['sampler', differs('sampler')],
    ['scheduler', differs('scheduler')],
    ['clipSkip', differs('clipSkip')],
  ];
  return found.flatMap(([omission, applies]) => (applies ? omission : []));
}

function oneLine(text: string | undefined): string | undefined {
  return text?.replace(/\s+/g, ' ');
}
