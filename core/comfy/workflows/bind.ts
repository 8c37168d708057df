import type { Graph, Link } from '../client/graph.js';
import {
  addNode,
  classAt,
  inputsAt,
  isLink,
  nodeAt,
  prunedTo,
  type Site,
  setValue,
  sitesFeeding,
  valueAt,
} from './links.js';
import { isMoving } from './output.js';
import { hasPlaceholder, mark, marksIn, type Placeholder } from './placeholders.js';
import { sizeSitesOf } from './size.js';
import { type Survey, surveyGraph } from './survey.js';
import { framedPrompt, textAt } from './texts.js';
import { resolve } from './trace.js';
import type { PictureInput, Purpose, Workflow } from './workflow.js';

/** An operator's workflow as one plan uses it. The library holds a graph to `LIBRARY_LIMITS.graphBytes`. */
export interface CustomWorkflow {
  /** Only the nodes that the output draws on, with a placeholder in every input that the plan fills. */
  graph: Graph;
  /** Plans of the first release have none. */
  purpose?: Purpose;
  listedFiles?: string[];
  /** The places that no placeholder can mark. */
  bindings: {
    output: string;
    /** The nodes that report progress, in order. */
    stages: string[];
    /** The plan's LoRAs go behind these. */
    model?: Link;
    clip?: Link;
    /** And behind these, with no text encoder. */
    experts?: Link[];
    /** Both sides of the size are multiples of this. */
    grid?: number;
    pictures?: PictureInput[];
    /** What plans of the first release have instead: the workflow's own picture, which the plan's replaces. */
    picture?: Site;
    /** Takes the strength when the plan has a picture. */
    denoise?: Site;
    /** Where a picture can be put into a workflow that loads none. `sigmas` serves where there is no denoise. */
    canvas?: { latent: Site; vae: Link; sigmas?: Site };
  };
}

/** Which settings a member or an entry chose. */
export type Choices = Record<'size' | 'steps' | 'cfg' | 'sampler' | 'scheduler' | 'checkpoint', boolean>;

/** The values that a workflow was exported with, where they can be read without running it. */
export type OwnSettings = Partial<
  Record<'width' | 'height' | 'steps' | 'cfg', number> & Record<'sampler' | 'scheduler' | 'checkpoint', string>
>;

export function ownSettingsOf(graph: Graph, output: string): OwnSettings {
  const survey = surveyGraph(graph, output);
  const text = (site: Site | undefined): string | undefined => {
    const value = site && resolve(graph, valueAt(graph, site));
    return typeof value === 'string' && marksIn(value).length === 0 ? value : undefined;
  };
  const { width, height } = sizeSitesOf(graph, survey);
  return {
    width: width.own,
    height: height.own,
    steps: numberAt(graph, survey.steps),
    cfg: numberAt(graph, survey.cfg),
    sampler: text(survey.sampler),
    scheduler: text(survey.scheduler),
    checkpoint: text(survey.checkpoint),
  };
}

/** Writes a placeholder wherever the walk finds the place of one that the operator left out. */
export function bindWorkflow(
  { graph: original, output, purpose, pictures, listedFiles }: Workflow,
  choices: Choices,
  { modelOnlyLoras = false } = {},
): { customWorkflow: CustomWorkflow; unbound: (keyof Choices)[] } {
  const graph = structuredClone(original);
  const survey = surveyGraph(graph, output);
  function bind(name: Placeholder, sites: (Site | undefined)[], isWanted = true): boolean {
    if (hasPlaceholder(original, name)) return true;
    const found = isWanted ? sites.filter((site) => site !== undefined) : [];
    for (const site of found) setValue(graph, site, mark(name));
    return found.length > 0;
  }

  // A prompt that holds another placeholder, such as a face pass's, was meant for that.
  const isFree = (site: Site): boolean =>
    sitesFeeding(original, site).every((feeding) => !/_PROMPT/i.test(marksIn(valueAt(original, feeding)).join()));
  if (!hasPlaceholder(original, 'POSITIVE_PROMPT')) {
    for (const site of survey.positive.filter(isFree)) {
      setValue(graph, site, framedPrompt(original, valueAt(original, site)));
    }
  }
  bind('SEED', survey.seeds);
  for (const site of survey.negative) extendNegative(graph, site);
  keepOneImage(graph, output, survey);

  // The plan starts from a size that can be read, and a picture may change it later.
  const { width, height } = sizeSitesOf(original, survey);
  const takesSize = choices.size || width.own !== undefined;
  const bound: Choices = {
    size: [bind('WIDTH', width.sites, takesSize), bind('HEIGHT', height.sites, takesSize)].every(Boolean),
    steps: bind('STEPS', [survey.steps], choices.steps && !handsOver(graph, survey.steps)),
    cfg: bind('CFG', [survey.cfg], choices.cfg),
    sampler: bind('SAMPLER', [survey.sampler], choices.sampler),
    scheduler: bind('SCHEDULER', [survey.scheduler], choices.scheduler),
    checkpoint: bind('CHECKPOINT', [survey.checkpoint]),
  };
  const pruned = prunedTo(graph, output);
  const { model, clip, experts, samplers: stages } = survey;
  const bindings = {
    output,
    stages,
    model,
    ...(!modelOnlyLoras && { clip }),
    ...(experts.length > 0 && { experts }),
    ...(isMoving(graph, output) && { grid: gridOf(graph, survey, [width.own, height.own]) }),
    ...pictureBindings(pruned, survey, pictures),
  };
  return {
    customWorkflow: { graph: pruned, purpose, ...(listedFiles?.length && { listedFiles }), bindings },
    unbound: (Object.keys(bound) as (keyof Choices)[]).filter((setting) => !bound[setting]),
  };
}

/** Whatever the operator wrote, the plan's negative prompt, which ends with the safety negatives, reaches each one. */
function extendNegative(graph: Graph, site: Site): void {
  if (hasPlaceholder(graph, 'NEGATIVE_PROMPT', sitesFeeding(graph, site))) return;
  const value = valueAt(graph, site);
  const own = textAt(graph, value);
  const ours = mark('NEGATIVE_PROMPT');
  if (own === undefined && isLink(value)) {
    setValue(graph, site, addNode(graph, 'StringConcatenate', { string_a: value, string_b: ours, delimiter: ', ' }));
    return;
  }
  setValue(graph, site, [own?.trim().replace(/,$/, ''), ours].filter(Boolean).join(', '));
}

/** A job is one image, so the rest of a batch would be rendered and thrown away. In an animation it is the frames. */
function keepOneImage(graph: Graph, output: string, { width }: Survey): void {
  if (!width || isMoving(graph, output) || !('batch_size' in inputsAt(graph, width.node))) return;
  const picksFromBatch = Object.values(graph).some(({ class_type }) => /batch|grid/i.test(class_type));
  if (!picksFromBatch) setValue(graph, { node: width.node, input: 'batch_size' }, 1);
}

/** A sampler that stops early for a refiner shares its schedule with that one, so its steps cannot change alone. */
function handsOver(graph: Graph, steps: Site | undefined): boolean {
  if (!steps) return false;
  const end = numberAt(graph, { node: steps.node, input: 'end_at_step' });
  return end !== undefined && end < (numberAt(graph, steps) ?? 0);
}

/** Video models fail on sizes that picture models round off. The grid of the workflow's own size is known to work. */
function gridOf(graph: Graph, { width }: Survey, sides: (number | undefined)[]): number | undefined {
  if (!width || classAt(graph, width.node) === 'EmptyLatentImage') return undefined;
  return [32, 16].find((step) => sides.every((side) => side !== undefined && side % step === 0));
}

function pictureBindings(graph: Graph, survey: Survey, pictures: PictureInput[]): Partial<CustomWorkflow['bindings']> {
  const { picture, emptyLatent, vae, sigmas } = survey;
  const denoise = hasPlaceholder(graph, 'DENOISE') ? undefined : survey.denoise;
  if (pictures.some(({ role }) => role === 'start' || role === 'reference')) {
    // At full denoise the picture only guides, as a depth map does, and a strength would spoil the result.
    const redraws = picture !== undefined && (numberAt(graph, denoise) ?? 1) < 1;
    return { pictures, denoise: redraws ? denoise : undefined };
  }
  if (!emptyLatent || !vae || !nodeAt(graph, vae[0])) return { pictures };
  if (survey.denoise) return { pictures, denoise, canvas: { latent: emptyLatent, vae } };
  return sigmas ? { pictures, canvas: { latent: emptyLatent, vae, sigmas } } : { pictures };
}

function numberAt(graph: Graph, site: Site | undefined): number | undefined {
  const value = site && resolve(graph, valueAt(graph, site));
  return typeof value === 'number' ? value : undefined;
}
