import type { Sentence } from '../../base/i18n/phrases.js';
import { distinctSentences, phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { entriesOf } from './cast.js';
import { composePrompts } from './compose.js';
import { type PlanContext, type Resolution, startResolution } from './context.js';
import { withWorkflow } from './custom-workflow.js';
import { aspectFor } from './ensemble.js';
import { createEntryText } from './entry-text.js';
import { isForeign } from './foreign-words.js';
import { chainLoras, divideLoras, loraBearers } from './lora-chain.js';
import { entryFits, leaveOut, resolveFittingCast } from './lora-fit.js';
import type { PlannedEntry, RenderPlan } from './plan.js';
import { PLAN_VERSION } from './plan.js';
import { resolvePortraits } from './portraits.js';
import { offsetSeed } from './random.js';
import { resolveSettings, storedNumber, storedSeed } from './render-settings.js';
import { resolveRenderer } from './renderer.js';
import { checkCorrection, modelOf } from './rendering-model.js';
import type { Selection } from './selection.js';
import { fillSlot, isRandom, readSlot } from './slots.js';
import { resolveUserText } from './user-text.js';

export type { PlanContext };

/** One plan for each image, on consecutive seeds. `resolvePlan` with a plan's seed gives that plan again, cyclers aside. */
export function resolvePlans(selection: Selection, context: PlanContext, freshSeed: () => string): RenderPlan[] {
  // A random preset is drawn from each image's seed, so it cannot also decide the seeds or their number.
  const preset =
    selection.preset && !isRandom(selection.preset) ? context.catalogue.find('preset', selection.preset) : undefined;
  const { count, seed } = seriesOf(selection, preset, new Set());
  const base = seed ?? freshSeed();
  const plans: RenderPlan[] = [];
  while (plans.length < count) {
    const earlierSteps = plans.flatMap(({ cycled }) => cycled ?? []);
    plans.push(resolvePlan(selection, offsetSeed(base, plans.length), { ...context, earlierSteps }));
  }
  return plans;
}

/** The plan for exactly this seed, whatever seed the selection or its preset holds. */
export function resolvePlan(selection: Selection, seed: string, context: PlanContext): RenderPlan {
  const resolution = startResolution(context, seed);
  const preset = resolvePreset(selection, resolution);
  const request = { selection, preset };
  // Read for its warnings, which belong on every plan of the series.
  seriesOf(selection, preset, resolution.warnings);

  const renderer = resolveRenderer(request, resolution);
  const { checkpoint, workflow } = renderer;
  const model = modelOf(renderer, context);
  checkCorrection(checkpoint?.entry, resolution.warnings);
  const cast = resolveFittingCast(request, resolution, model.family);
  const user = resolveUserText(request, resolution, model.reads === 'prose');
  if (!model.multilingual && isForeign(selection.prompt ?? '')) resolution.warnings.add(phrase('plan.onlyEnglish'));
  const text = createEntryText(request, resolution);
  const { bearers, misfits } = loraBearers(cast, (entry) => entryFits(entry, model.family, context));
  const { pictures, introduction, ...instead } = resolvePortraits(cast, bearers, { request, renderer }, resolution);
  if (instead.workflow) return resolvePlan({ ...selection, workflow: instead.workflow }, seed, context);

  const chain = chainLoras(bearers, user.loras, model, resolution);
  const { loras, cycled } = chain;
  const words = { cast, model, preset, user, text, introduction, ...divideLoras(cast, bearers, chain, text) };
  const shaped = { ...request, usualAspect: aspectFor(cast.people.length) };
  const { adultAllowed = false } = context;
  const plan: RenderPlan = {
    version: PLAN_VERSION,
    ...composePrompts({ ...words, checkpoint: checkpoint?.entry, adultAllowed }),
    loras,
    ...(misfits.length > 0 && { leftOut: leaveOut(misfits, model, text, resolution) }),
    ...(cycled.length > 0 && { cycled }),
    checkpoint: checkpoint?.file ?? null,
    seed,
    ...resolveSettings(shaped, checkpoint?.entry, resolution.warnings, workflow?.own, model.family?.settings),
    workflow: null,
    pictures,
    entries: [...entriesOf(cast), checkpoint?.entry, preset].filter((entry) => entry !== undefined).map(planned),
    warnings: distinctSentences(resolution.warnings),
  };
  return withWorkflow(plan, request, renderer, model.family);
}

function resolvePreset(selection: Selection, resolution: Resolution): Entry | undefined {
  return fillSlot(readSlot('preset', { selection }, resolution), resolution)[0];
}

function seriesOf(
  selection: Selection,
  preset: Entry | undefined,
  warnings: Set<Sentence>,
): { count: number; seed: string | undefined } {
  return {
    count: selection.count ?? storedNumber(preset, 'count', warnings) ?? 1,
    seed: selection.seed?.toString() ?? storedSeed(preset, warnings),
  };
}

function planned({ kind, id, slug, name, adult, minor }: Entry): PlannedEntry {
  return { kind, id, slug, name, adult, minor };
}
