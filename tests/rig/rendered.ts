/** The options that keep a simulated render small. */
export const SMALL = { width: 64, height: 64 };

/** What the built-in graph of the server's latest prompt asks for. */
export function lastRender(comfy) {
  const { graph } = comfy.submitted.at(-1);
  const { seed, steps, cfg, denoise } = graph.sampler.inputs;
  const text = (id) => graph[id].inputs.text;
  return { positive: text('positive'), negative: text('negative'), seed: String(seed), steps, cfg, denoise, graph };
}
