import type { Graph } from '../client/graph.js';
import { classAt, upstreamOf } from './links.js';
import { isMoving } from './output.js';
import { surveyGraph } from './survey.js';
import { type Purpose, type Workflow, WorkflowError } from './workflow.js';

const OTHER_RESULTS: [saver: RegExp, result: string][] = [
  [/^(?:Save|Preview)(?:GLB|3D|.*Splat)/, 'a 3D model'],
  [/^(?:Save|Preview)Audio/, 'sound'],
];
const OTHER_INPUTS: [loader: RegExp, input: string][] = [
  [/Load_?Video/i, 'a video'],
  [/(?:Load|Record)_?Audio/i, 'a sound file'],
  [/^Load3D/, 'a 3D model'],
  [/TrackToVideo$/, 'paths drawn over its picture'],
];
const CUTS_OUT = /Remove.?Background|Background.?Remov|rembg|rmbg|birefnet/i;
const ENLARGES = /UpscaleWithModel|SeedVR|SUPIR|UltimateSDUpscale/i;
const HOW_TO_STATE = 'To use it all the same, put it in the library and state its "purpose".';

/** Refuses a graph that makes or needs something other than pictures. */
export function assertUsable(graph: Graph, output: string | undefined): void {
  const all = Object.values(graph).map(({ class_type }) => class_type);
  const [, result] = OTHER_RESULTS.find(([saver]) => all.some((name) => saver.test(name))) ?? [];
  // A clip's sound may be saved beside it.
  const isClipWithSound = result === 'sound' && output !== undefined && isMoving(graph, output);
  if (result && !isClipWithSound) {
    throw new WorkflowError(`The workflow makes ${result}, and Troupe posts only pictures and clips. Choose another.`);
  }
  const used = output === undefined ? [] : upstreamOf(graph, output).map((id) => classAt(graph, id));
  const [, input] = OTHER_INPUTS.find(([loader]) => used.some((name) => loader.test(name))) ?? [];
  if (input)
    throw new WorkflowError(`The workflow needs ${input}, and members can give only pictures. ${HOW_TO_STATE}`);
}

/** The graph decides. The index's tags only tell apart what looks the same in a graph. */
export function purposeOf(workflow: Omit<Workflow, 'purpose'>, tags: readonly string[] = []): Purpose {
  const { graph, output, pictures, takesPrompt } = workflow;
  const purpose = isMoving(graph, output) ? clipPurpose(workflow, tags) : picturePurpose(workflow, tags);
  if (takesPrompt && purpose) return purpose;
  if (purpose === 'cutout' || purpose === 'upscale' || purpose === 'animate') return purpose;
  if (takesPrompt) throw new WorkflowError(`The workflow enlarges only pictures that it draws itself. ${HOW_TO_STATE}`);
  const fix = pictures.length > 0 ? ' If it needs none, state its "purpose".' : '';
  throw new WorkflowError(
    `No prompt was found in the workflow. Write {{POSITIVE_PROMPT}} where the prompt belongs.${fix}`,
  );
}

function clipPurpose({ pictures }: Pick<Workflow, 'pictures'>, tags: readonly string[]): Purpose {
  const [main] = pictures;
  if (!main || tags.includes('Reference to Video')) return 'video';
  return main.role === 'start' || tags.includes('Image to Video') ? 'animate' : 'video';
}

function picturePurpose(workflow: Omit<Workflow, 'purpose'>, tags: readonly string[]): Purpose | undefined {
  const { graph, output, pictures, takesPrompt } = workflow;
  const [main] = pictures;
  const isUpscaler = tags.includes('Image Upscale');
  if (!main) return isUpscaler ? undefined : 'draw';
  const has = (pattern: RegExp, ids = Object.keys(graph)): boolean =>
    ids.some((id) => pattern.test(classAt(graph, id)));
  if (!takesPrompt && has(CUTS_OUT)) return 'cutout';
  if (isUpscaler || (!takesPrompt && has(ENLARGES))) return 'upscale';
  // It draws from the operator's own picture when it is given none.
  if (main.hasOwn && main.role !== 'reference') return 'draw';
  if (has(/PadForOutpaint/)) return 'extend';
  const [sampler] = surveyGraph(graph, output).samplers;
  if (main.role === 'start' && has(ENLARGES, upstreamOf(graph, sampler ?? output))) return 'upscale';
  // A depth model that samples the picture first makes it look like one that is redrawn.
  const isTaggedControl =
    main.role === 'start' && tags.includes('ControlNet') && !pictures.some(({ role }) => role === 'mask');
  return main.role === 'control' || main.role === 'style' || isTaggedControl ? 'control' : 'edit';
}
