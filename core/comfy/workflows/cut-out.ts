import type { Graph } from '../client/graph.js';
import { classAt, consumersOf, inputsAt, nodeAt, relink, type Site } from './links.js';

/** Nodes that add a picture to something, with the inputs that each of their outputs hands on without one. */
const ADDERS: [nodeClass: RegExp, handsOn: string[]][] = [
  [/^(?:ReferenceLatent|StyleModelApply|unCLIPConditioning|ControlNetApply)$/, ['conditioning']],
  [/^ControlNetApply(?:Advanced|SD3)$/, ['positive', 'negative']],
  [/^LTXVAddGuide$/, ['positive', 'negative', 'latent']],
  [/^(?:USOStyleReference|QwenImageDiffsynthControlnet|IPAdapter(?:Advanced)?)$/, ['model']],
  [/^Image(?:Stitch|Batch)$/, ['image1']],
];
/** Inputs that their nodes can do without. A dotted name that ends in a number is one of a list that grows. */
const OPTIONAL =
  /^(?:\w+\.\w+\d|(?:start|end|ref|reference)_image|(?:first|last)_frame|clip_vision_(?:\w+_image|output))$/;

/** Removes a node, and with it all that cannot work without it, which may be the output. */
export function cutOut(graph: Graph, id: string): void {
  if (!nodeAt(graph, id)) return;
  delete graph[id];
  for (const site of consumersOf(graph, id)) {
    const inputs = inputsAt(graph, site.node);
    const [, handsOn] = ADDERS.find(([pattern]) => pattern.test(classAt(graph, site.node))) ?? [];
    if (handsOn && !handsOn.includes(site.input)) {
      for (const [slot, input] of handsOn.entries()) relink(graph, [site.node, slot], inputs[input]);
      cutOut(graph, site.node);
    } else if (isOptional(graph, site)) {
      delete inputs[site.input];
    } else {
      cutOut(graph, site.node);
    }
  }
}

export function canCutOut(graph: Graph, id: string, output: string): boolean {
  const trial = structuredClone(graph);
  cutOut(trial, id);
  return nodeAt(trial, output) !== undefined;
}

function isOptional(graph: Graph, { node, input }: Site): boolean {
  return OPTIONAL.test(input) || (classAt(graph, node).startsWith('TextEncode') && /^image\d?$/.test(input));
}
