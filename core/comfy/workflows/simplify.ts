import type { Graph, Link } from '../client/graph.js';
import { cutOut } from './cut-out.js';
import { addNode, classAt, inputsAt, isLink, relink, setValue, sitesOf, valueAt } from './links.js';
import { subjectOf } from './texts.js';
import { isTextInput, resolve } from './trace.js';

/** Nodes that write text of their own: language models, captioners and taggers. */
const WRITER = /^TextGenerate|ollama|llm|gemini|openai|chatgpt|claude|qwen.*vl|florence|caption|tagger|prompt.?enhanc/i;
const TEXT_PART = /^(?:string|replace|value$|on_|text_?\w$|negative_prompt$)/;
/** They show or save what they are given, and hand it on. */
const VIEWERS = new Map([
  ['PreviewImage', 'images'],
  ['SaveImage', 'images'],
  ['SaveImageAdvanced', 'images'],
  ['MaskPreview', 'mask'],
  ['SaveVideo', 'video'],
]);
const MEGAPIXEL = 1024 * 1024;

/** Rewires the graph round whatever a render does not need. The nodes that this leaves unused are still in it. */
export function simplify(graph: Graph): void {
  for (const id of Object.keys(graph)) {
    const passed = passedThrough(graph, id);
    if (passed !== undefined) relink(graph, [id, 0], passed);
  }
  bypassWriters(graph);
  for (const id of Object.keys(graph)) {
    const nodeClass = classAt(graph, id);
    if (nodeClass === 'ResolutionSelector') spellOutSize(graph, id);
    // What is left of a style picture whose Load Image node was bypassed.
    if (nodeClass === 'CLIPVisionEncode' && !inputsAt(graph, id).image) cutOut(graph, id);
  }
}

function passedThrough(graph: Graph, id: string): unknown {
  const nodeClass = classAt(graph, id);
  const inputs = inputsAt(graph, id);
  if (nodeClass === 'Any Switch (rgthree)') return Object.values(inputs).find(isLink);
  if (nodeClass !== 'ComfySwitchNode') return VIEWERS.has(nodeClass) ? inputs[VIEWERS.get(nodeClass) ?? ''] : undefined;
  const choice = resolve(graph, inputs.switch);
  // A choice that is computed is left to the server.
  if (typeof choice !== 'boolean') return undefined;
  return choice ? (inputs.on_true ?? inputs.on_false) : (inputs.on_false ?? inputs.on_true);
}

/** The content rules cannot see what a writer will say, so the model gets the words that the writer was given. */
function bypassWriters(graph: Graph): void {
  for (const site of sitesOf(graph)) {
    const takesText =
      isTextInput(site.input) || TEXT_PART.test(site.input) || classAt(graph, site.node) === 'PreviewAny';
    const value = valueAt(graph, site);
    if (!takesText || !isLink(value) || !WRITER.test(classAt(graph, value[0]))) continue;
    const given = Object.entries(inputsAt(graph, value[0])).find(([input]) => isTextInput(input));
    setValue(graph, site, subjectOf(graph, given?.[1]));
  }
}

/** An aspect and megapixels become two numbers, which can be read and replaced like any other size. */
function spellOutSize(graph: Graph, id: string): void {
  const inputs = inputsAt(graph, id);
  const [, across, down] = /^(\d+):(\d+)/.exec(String(resolve(graph, inputs.aspect_ratio))) ?? [];
  const megapixels = resolve(graph, inputs.megapixels);
  const step = resolve(graph, inputs.multiple) ?? 8;
  if (!across || !down || typeof megapixels !== 'number' || typeof step !== 'number') return;
  const scale = Math.sqrt((megapixels * MEGAPIXEL) / (Number(across) * Number(down)));
  for (const [slot, share] of [across, down].entries()) {
    const value = Math.round((Number(share) * scale) / step) * step;
    const side: Link = [id, slot];
    relink(graph, side, addNode(graph, 'PrimitiveInt', { value }));
  }
}
