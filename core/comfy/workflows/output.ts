import type { Graph } from '../client/graph.js';
import { classAt, inputsAt, isLink, upstreamOf } from './links.js';

const MOVING = /video|animated|webm|gif/i;
const OUTPUT_RANKS = [/preview/i, /save/i, /save.*(?:video|animated|webm|gif)|videocombine/i];
const SIDE_BY_SIDE = /stitch|compar|image.?concat/i;

/**
 * The node with the result: a video before a saved image before a preview, then one that is not a comparison of
 * before and after, and then the one with most behind it.
 */
export function findOutput(graph: Graph): string | undefined {
  return Object.entries(graph)
    .filter(([, { inputs }]) => [inputs.images, inputs.image, inputs.video].some(isLink))
    .map(([id, { class_type }]) => ({ id, rank: OUTPUT_RANKS.findLastIndex((pattern) => pattern.test(class_type)) }))
    .filter(({ rank }) => rank >= 0)
    .map(({ id, rank }) => ({ id, rank, strip: Number(isStrip(graph, id)), depth: upstreamOf(graph, id).length }))
    .sort((a, b) => b.rank - a.rank || a.strip - b.strip || b.depth - a.depth)[0]?.id;
}

/** Pictures that are joined before they are sampled are an input, so the walk ends at the decoder. */
function isStrip(graph: Graph, output: string): boolean {
  const afterDecoding = upstreamOf(graph, output, ({ input }) => input !== 'samples');
  const classes = afterDecoding.map((id) => classAt(graph, id));
  // Inpainting nodes stitch the redrawn part back into its picture.
  return classes.some((name) => SIDE_BY_SIDE.test(name) && !/inpaint/i.test(name));
}

export function isMoving(graph: Graph, output: string): boolean {
  return MOVING.test(classAt(graph, output));
}

/** Each run needs a file name of its own, which a preview or a saver with its own naming scheme cannot be given. */
export function withNamedOutput(graph: Graph, output: string): Graph {
  const inputs = inputsAt(graph, output);
  const images = inputs.images ?? inputs.image;
  if ('filename_prefix' in inputs || !images) return graph;
  return { ...graph, [output]: { class_type: 'SaveImage', inputs: { images, filename_prefix: '' } } };
}
