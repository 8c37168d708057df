import type { Graph, Link } from '../client/graph.js';
import { addNode, classAt, consumersOf, inputsAt, isLink, setValue, upstreamOf } from './links.js';
import type { PictureInput, PictureRole } from './workflow.js';

const MAX_REFERENCES = 4;
/** Encoders with a fixed number of picture inputs, `image1` and so on. */
const NUMBERED = /^TextEncode(?:QwenImageEditPlus|ZImageOmni)$/;
const NUMBERED_INPUTS = 3;
/** An item of a list that grows, such as `images.image_1`. */
const GROWING = /^\w*images\.\w*?image_?\d+$/;
/** Models that make a clip with or without these frames. */
const FRAMES: [nodeClass: string, input: string, role: PictureRole][] = [
  ['Wan22ImageToVideoLatent', 'start_image', 'start'],
  ['MiniMaxH3ImageToVideo', 'first_frame', 'start'],
  ['MiniMaxH3ImageToVideo', 'last_frame', 'last'],
];

/**
 * Adds a loader wherever the model takes a picture that the graph does not give it. Templates hold such inputs as
 * bypassed nodes, which are gone from a graph. Those that get no picture are cut out again.
 */
export function addSparePictures(graph: Graph, pictures: readonly PictureInput[]): PictureInput[] {
  const references = pictures.filter(({ role }) => role === 'reference').map(({ node }) => node);
  const spare = addFrames(graph);
  let last = references.at(-1);
  for (let count = references.length; last !== undefined && count < MAX_REFERENCES; count++) {
    last = addToEncoders(graph, last) ?? addToChains(graph, last);
    if (last !== undefined) spare.push({ node: last, role: 'reference', required: false });
  }
  return spare;
}

function addFrames(graph: Graph): PictureInput[] {
  return FRAMES.flatMap(([nodeClass, input, role]) => {
    const node = Object.keys(graph).find((id) => classAt(graph, id) === nodeClass);
    if (node === undefined || input in inputsAt(graph, node)) return [];
    const loader = addNode(graph, 'LoadImage', { image: '' });
    setValue(graph, { node, input }, loader);
    return { node: loader[0], role, required: false };
  });
}

/** Both sides' encoders see every picture. */
function addToEncoders(graph: Graph, previous: string): string | undefined {
  const sites = Object.keys(graph).flatMap((node) => {
    const input = nextInput(graph, node);
    return input && upstreamOf(graph, node).includes(previous) ? { node, input } : [];
  });
  if (sites.length === 0) return undefined;
  const loader = addNode(graph, 'LoadImage', { image: '' });
  for (const site of sites) setValue(graph, site, loader);
  return loader[0];
}

function nextInput(graph: Graph, node: string): string | undefined {
  const nodeClass = classAt(graph, node);
  const isNumbered = NUMBERED.test(nodeClass);
  if (!isNumbered && !/^TextEncode|Reference/.test(nodeClass)) return undefined;
  const used = Object.keys(inputsAt(graph, node)).filter((input) => (isNumbered ? /^image\d$/ : GROWING).test(input));
  const next = Math.max(...used.map((input) => Number(/\d+$/.exec(input)))) + 1;
  return isNumbered && next > NUMBERED_INPUTS ? undefined : used[0]?.replace(/\d+$/, String(next));
}

/** One more Reference Latent behind each that holds the previous picture, scaled and encoded in the same way. */
function addToChains(graph: Graph, previous: string): string | undefined {
  const copies = new Map<string, string>();
  function copy(value: unknown): unknown {
    if (!isLink(value) || !upstreamOf(graph, value[0]).includes(previous)) return value;
    const [id, slot] = value;
    if (!copies.has(id)) {
      const [added] = addNode(graph, id === previous ? 'LoadImage' : classAt(graph, id), { image: '' });
      copies.set(id, added);
      const inputs = Object.entries(inputsAt(graph, id)).map(([input, item]) => [input, copy(item)]);
      if (id !== previous) graph[added] = { class_type: classAt(graph, id), inputs: Object.fromEntries(inputs) };
    }
    return [copies.get(id), slot];
  }

  for (const id of Object.keys(graph).filter((node) => classAt(graph, node) === 'ReferenceLatent')) {
    const { latent } = inputsAt(graph, id);
    const behind = isLink(latent) ? upstreamOf(graph, latent[0]) : [];
    // A latent that an earlier pass has drawn is not a picture that was given.
    if (!behind.includes(previous) || behind.some((node) => 'latent_image' in inputsAt(graph, node))) continue;
    const consumers = consumersOf(graph, id);
    const conditioning: Link = [id, 0];
    const added = addNode(graph, 'ReferenceLatent', { conditioning, latent: copy(latent) });
    for (const site of consumers) setValue(graph, site, added);
  }
  return copies.get(previous);
}
