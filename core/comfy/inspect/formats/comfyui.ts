import { withoutUndefined } from '../../../base/common/loose.js';
import { readGraph } from '../comfy/read-graph.js';
import { enriched, isIdentified, MAX_LORAS, type RawRecipe } from '../loras.js';
import type { Fields } from '../values.js';
import { readParameters } from './parameters.js';

/** The graph, and what a saver's text adds to it: hashes, and values that were made at run time. */
export function readComfyUi(source: Fields): RawRecipe | undefined {
  const graph = readGraph(source);
  const text = graph && readParameters(source);
  if (!graph || !text) return graph;
  // A saver's seed is 0 until it is wired up.
  const isSameRender = graph.seed === undefined ? text.seed !== '0' : graph.seed === text.seed;
  const model = graph.model && isIdentified(graph.model) ? enriched(graph.model, [text.model ?? {}]) : undefined;
  return {
    ...(isSameRender && text),
    ...withoutUndefined({ ...graph, model }),
    loras: graph.loras.slice(0, MAX_LORAS).map((lora) => enriched(lora, text.loras)),
  };
}
