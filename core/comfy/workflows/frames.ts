import { FRAME_NODE, type Graph } from '../client/graph.js';
import { addNode, inputsAt, isLink, nodeAt } from './links.js';

/** ComfyUI gives the last frame for any index beyond it. */
const FRAMES = [0, 12, 24, 48, 80, 4095];

/** Has the server also write some frames of a clip as stills, because Troupe cannot decode a video. */
export function addFrameOutputs(graph: Graph, output: string): void {
  const { images, video } = inputsAt(graph, output);
  const maker = isLink(video) ? nodeAt(graph, video[0]) : undefined;
  const drawn = images ?? (maker?.class_type === 'CreateVideo' ? maker.inputs.images : undefined);
  const image = drawn ?? (video && addNode(graph, 'GetVideoComponents', { video }));
  if (!image) return;
  for (const batch_index of FRAMES) {
    const frame = addNode(graph, 'ImageFromBatch', { image, batch_index, length: 1 });
    graph[FRAME_NODE + batch_index] = { class_type: 'PreviewImage', inputs: { images: frame } };
  }
}
