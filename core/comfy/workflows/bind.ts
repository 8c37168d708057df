import type { Graph, Link } from '../client/graph.js';
import { addNode, inputsAt, isLink, nodeAt, prunedTo, type Site, setValue, sitesFeeding, valueAt } from './links.js';
import { isMoving } from './output.js';
import { hasPlaceholder, mark, marksIn, type Placeholder } from './placeholders.js';
import { type Survey, surveyGraph } from './survey.js';
import { framedPrompt, textAt } from './texts.js';
import { resolve } from './trace.js';

/** An operator's workflow as one plan uses it. The library holds a graph to `LIBRARY_LIMITS.graphBytes`. */
export interface CustomWorkflow {
  /** Only the nodes that the output draws on, with a placeholder in every input that the plan fills. */
  graph: Graph;
  /** The places that no placeholder can mark. */
  bindings: {
    output: string;
    /** The nodes that report progress, in order. */
    stages: string[];
    /** The plan's LoRAs go behind these. */
    model?: Link;
    clip?: Link;
    /** The workflow's own picture, which the plan's replaces. */
    picture?: Site;
    /** Takes the strength when the plan has a picture. */
    denoise?: Site;
    /** Where a picture can be put into a workflow that loads none. */
    canvas?: { latent: Site; vae: Link };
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
  return {
    width: numberAt(graph, survey.width),
    height: numberAt(graph, survey.height),
    steps: numberAt(graph, survey.steps),
    cfg: numberAt(graph, survey.cfg),
    sampler: text(survey.sampler),
    scheduler: text(survey.scheduler),
    checkpoint: text(survey.checkpoint),
  };
}

/** Writes a placeholder wherever the walk finds the place of one that the operator left out. */
export function bindWorkflow(
  original: Graph,
  output: string,
  choices: Choices,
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
  const takesSize = choices.size || numberAt(graph, survey.width) !== undefined;
  const bound: Choices = {
    size: [bind('WIDTH', [survey.width], takesSize), bind('HEIGHT', [survey.height], takesSize)].every(Boolean),
    steps: bind('STEPS', [survey.steps], choices.steps && !handsOver(graph, survey.steps)),
    cfg: bind('CFG', [survey.cfg], choices.cfg),
    sampler: bind('SAMPLER', [survey.sampler], choices.sampler),
    scheduler: bind('SCHEDULER', [survey.scheduler], choices.scheduler),
    checkpoint: bind('CHECKPOINT', [survey.checkpoint]),
  };
  const pruned = prunedTo(graph, output);
  const { model, clip, samplers: stages } = survey;
  return {
    customWorkflow: { graph: pruned, bindings: { output, stages, model, clip, ...pictureBindings(pruned, survey) } },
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

function pictureBindings(graph: Graph, survey: Survey): Partial<CustomWorkflow['bindings']> {
  const { picture, emptyLatent, vae } = survey;
  const denoise = hasPlaceholder(graph, 'DENOISE') ? undefined : survey.denoise;
  const isMarked = hasPlaceholder(graph, 'INPUT_IMAGE');
  if (isMarked || picture) {
    // At full denoise the picture only guides, as a depth map does, and a strength would spoil the result.
    const redraws = picture !== undefined && (numberAt(graph, denoise) ?? 1) < 1;
    return { picture: isMarked ? undefined : picture, denoise: redraws ? denoise : undefined };
  }
  const canRedraw = emptyLatent && vae && survey.denoise && nodeAt(graph, vae[0]);
  return canRedraw ? { denoise, canvas: { latent: emptyLatent, vae } } : {};
}

function numberAt(graph: Graph, site: Site | undefined): number | undefined {
  const value = site && resolve(graph, valueAt(graph, site));
  return typeof value === 'number' ? value : undefined;
}
