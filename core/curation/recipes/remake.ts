import { UserError } from '../../base/common/errors.js';
import { suggest } from '../../base/common/near-names.js';
import { truncate } from '../../base/common/text.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { distinctSentences, type Phrase, phrase } from '../../base/i18n/phrases.js';
import type { Inventory } from '../../comfy/client/inventory.js';
import type { Recipe } from '../../comfy/inspect/recipe.js';
import { fitToCaps } from '../../planning/guilds/caps.js';
import type { GuildSettings } from '../../planning/guilds/settings-schema.js';
import { fromA1111 } from '../../planning/prompt/a1111.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import { withEmbeddings } from '../../planning/prompt/embeddings.js';
import { MAX_LORA_WEIGHT, withoutLoraTags, writeLoraList } from '../../planning/prompt/lora-text.js';
import { PLAN_VERSION, type PlannedLora, type RenderPlan } from '../../planning/prompt/plan.js';
import { randomSeed } from '../../planning/prompt/random.js';
import { resolvePlan } from '../../planning/prompt/resolve-plan.js';
import { LIMITS, type Selection, selectionSchema } from '../../planning/prompt/selection.js';
import { labelOf, type Match, type Matches } from './match.js';
import { samplingOf } from './samplers.js';

const QUOTED_LENGTH = 60;

export interface Remake {
  /** Its warnings say what was substituted or left out. It has not been judged yet. */
  plan: RenderPlan;
  /** As much of the plan as a selection can say, for Edit, Re-roll and presets. */
  selection: Selection;
}

export interface Surroundings {
  context: PlanContext;
  servers: Inventory;
  caps: GuildSettings;
}

/** The prompts are taken word for word: wildcards, trigger words and the checkpoint entry's own words play no part. */
export function remakeOf(recipe: Recipe, matches: Matches, { context, servers, caps }: Surroundings): Remake {
  if (!promptOf(recipe.positive)) throw new UserError('invalid_request', phrase('recipe.noPrompt'));
  const seed = selectionSchema.shape.seed.safeParse(recipe.seed).data?.toString() ?? randomSeed();
  const asked = { checkpoint: readyName(matches.checkpoint), ...numbersOf(recipe) };
  // Whoever remakes a recipe did not choose its numbers, so they are lowered and not refused.
  const base = fitToCaps(resolvePlan(asked, seed, context), {}, caps);
  const syntaxNotes: Sentence[] = [];
  const note = (sentence: Sentence): unknown => syntaxNotes.push(sentence);
  const isComfys = recipe.generator === 'comfyui' || recipe.generator === 'troupe';
  const isProse = base.prose !== undefined;
  const [positive = '', negative = ''] = [recipe.positive, recipe.negative].map(promptOf).map((text) => {
    const read = isComfys ? text : fromA1111(text, { isProse, note });
    return withEmbeddings(read, isProse ? undefined : context.models?.embeddings, note);
  });
  const chain = chainOf(matches);
  const takesLoras = !base.customWorkflow || Boolean(base.customWorkflow.bindings.model);
  const sampling = samplingOf(recipe, { samplers: servers.names('sampler'), schedulers: servers.names('scheduler') });
  // A custom workflow has been bound already, and keeps its own way of sampling.
  const own = base.customWorkflow ? {} : sampling;
  const plan: RenderPlan = {
    ...base,
    ...{ positive, negative, face: '', hand: '', loras: takesLoras ? chain : [] },
    sampler: own.sampler ?? base.sampler,
    scheduler: own.scheduler ?? base.scheduler,
    clipSkip: recipe.clipSkip === undefined ? base.clipSkip : clipSkipOf(recipe.clipSkip),
  };
  const written = {
    ...recipe,
    sampler: sampling.sampler ?? recipe.sampler,
    scheduler: sampling.scheduler ?? sampling.writtenScheduler,
  };
  const warnings = [
    ...modelNotes(matches, plan),
    ...(chain.length > plan.loras.length
      ? [phrase('workflow.ignores', { name: base.workflow ?? '', setting: 'lora' })]
      : []),
    ...settingNotes(written, plan),
    ...syntaxNotes,
    ...base.warnings,
  ];
  const { width, height, steps, cfg } = plan;
  const lora = writeLoraList(plan.loras);
  return {
    plan: { ...plan, warnings: distinctSentences(warnings) },
    selection: {
      ...{ prompt: positive, negative: negative || undefined, lora: lora || undefined },
      ...{ checkpoint: plan.checkpoint ?? undefined, seed, width, height, steps, cfg },
      // What the recipe does not settle stays with the checkpoint's entry.
      ...{ sampler: own.sampler, scheduler: own.scheduler },
      clip_skip: recipe.clipSkip === undefined ? undefined : (plan.clipSkip ?? 0),
    },
  };
}

/** All that a recipe says, with its missing models too, in the shape that the content rules judge. */
export function asEvidence(recipe: Recipe, { checkpoint, loras }: Matches): RenderPlan {
  const namesOf = (match: Match | undefined): string[] =>
    [match?.model?.name, match?.wanted.name, match?.wanted.title].filter((name) => name !== undefined);
  const [file = null, ...others] = namesOf(checkpoint);
  const { positive, negative = '', sampler, scheduler } = recipe;
  return {
    version: PLAN_VERSION,
    ...{ positive: [positive, sampler, scheduler].filter(Boolean).join(', '), negative, face: '', hand: '' },
    loras: loras.flatMap((match) => namesOf(match).map((name) => ({ name, weight: match.wanted.weight }))),
    checkpoint: file,
    entries: others.map((name) => ({ kind: 'checkpoint', id: name, slug: name, name, adult: false, minor: false })),
    ...{ seed: '0', width: 0, height: 0, steps: 0, cfg: 0, sampler: '', scheduler: '', vae: null, clipSkip: null },
    ...{ vPrediction: false, textEncoders: null, workflow: null, pictures: [], warnings: [] },
  };
}

function promptOf(text = ''): string {
  const stripped = withoutLoraTags(text);
  if (stripped.length > LIMITS.text) {
    throw new UserError('too_large', phrase('recipe.promptTooLong', { limit: LIMITS.text }));
  }
  if (stripped === text) return text;
  return stripped
    .replace(/,(?:\s*,)+/g, ',')
    .replace(/ {2,}/g, ' ')
    .replace(/^[\s,]+/, '')
    .trimEnd()
    .replace(/ ?,$/, '');
}

function readyName(match: Match | undefined): string | undefined {
  return match?.status === 'ready' ? match.model?.name : undefined;
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

function numbersOf({ width, height, steps, cfg }: Recipe): Selection {
  // Both sides shrink together, so that a picture over the limit keeps its shape.
  const scale = Math.min(1, LIMITS.maxSide / Math.max(width ?? 0, height ?? 0));
  return {
    ...(width && height && { width: Math.round(width * scale), height: Math.round(height * scale) }),
    steps: steps === undefined ? undefined : clamp(Math.round(steps), 1, LIMITS.maxSteps),
    cfg: cfg === undefined ? undefined : clamp(cfg, 0, LIMITS.maxCfg),
  };
}

/** 1 is A1111's way of saying that nothing is skipped, and setting it would spoil an SDXL model. */
function clipSkipOf(written: number): number | null {
  const layers = Math.min(Math.round(Math.abs(written)), LIMITS.maxClipSkip);
  return layers > 1 ? layers : null;
}

function chainOf({ loras }: Matches): PlannedLora[] {
  const chain = new Map<string, PlannedLora>();
  const limited = (weight: number): number => clamp(weight, -MAX_LORA_WEIGHT, MAX_LORA_WEIGHT) || 0;
  for (const match of loras) {
    const name = readyName(match);
    const { weight, clipWeight = weight } = match.wanted;
    if (!name || chain.has(name)) continue;
    chain.set(name, {
      name,
      weight: limited(weight),
      ...(clipWeight !== weight && { clipWeight: limited(clipWeight) }),
    });
  }
  return [...chain.values()];
}

function modelNotes({ checkpoint, loras }: Matches, plan: RenderPlan): Phrase[] {
  const used = plan.checkpoint ?? plan.workflow ?? '';
  const about = ({ wanted, suggestions }: Match): { name: string; suggestion: Phrase | undefined } => ({
    name: labelOf(wanted),
    suggestion: suggest(suggestions),
  });
  const notes: Phrase[] = [];
  if (!checkpoint) notes.push(phrase('recipe.noCheckpoint', { used }));
  else if (checkpoint.status !== 'ready')
    notes.push(phrase('recipe.checkpointReplaced', { ...about(checkpoint), used }));
  else if (checkpoint.differs) notes.push(phrase('recipe.otherFile', about(checkpoint)));
  for (const match of loras) {
    const { weight } = match.wanted;
    const planned = plan.loras.find(({ name }) => name === readyName(match));
    if (match.status !== 'ready') notes.push(phrase('recipe.loraLeftOut', about(match)));
    if (!planned) continue;
    if (match.differs) notes.push(phrase('recipe.otherFile', about(match)));
    if (planned.weight !== weight) notes.push(replaced(`weight of ${planned.name}`, weight, planned.weight));
  }
  return notes;
}

function settingNotes(written: Recipe, plan: RenderPlan): Phrase[] {
  const settings = ['seed', 'width', 'height', 'steps', 'cfg', 'sampler', 'scheduler'] as const;
  const absent = settings.filter((setting) => written[setting] === undefined);
  return [
    ...settings.flatMap((setting) => {
      const value = written[setting];
      return value === undefined || value === plan[setting] ? [] : replaced(setting, value, plan[setting]);
    }),
    ...(absent.length > 0 ? [phrase('recipe.notRecorded', { settings: absent.join(', ') })] : []),
    ...(written.characters?.length ? [phrase('recipe.characters')] : []),
    ...clipSkipNotes(written, plan),
    ...(written.denoise && written.denoise < 1 ? [phrase('recipe.firstPassOnly')] : []),
  ];
}

function clipSkipNotes({ clipSkip }: Recipe, plan: RenderPlan): Phrase[] {
  if (clipSkip === undefined || Math.abs(clipSkip) <= 1) return [];
  if (plan.workflow) return [phrase('workflow.ignores', { name: plan.workflow, setting: 'clip_skip' })];
  return Math.abs(clipSkip) === plan.clipSkip ? [] : [replaced('clip skip', clipSkip, plan.clipSkip ?? 1)];
}

function replaced(setting: string, written: string | number, used: string | number): Phrase {
  return phrase('recipe.replaced', { setting, written: truncate(String(written), QUOTED_LENGTH), used });
}
