import { numberOf } from '../../../base/common/loose.js';
import type { Graph } from '../../client/graph.js';
import { inputsAt, isLink, nodeAt, type Site, upstreamOf, valueAt } from '../../workflows/links.js';
import { findOutput } from '../../workflows/output.js';
import { partsOf, textsOf } from '../../workflows/survey.js';
import { resolveLink, type Side } from '../../workflows/trace.js';
import { type LoraMention, MAX_LORAS, modelNamed, type RawRecipe } from '../loras.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, nameOf, seedOf, sizeOf } from '../values.js';
import { boundedGraph } from './bounded-graph.js';
import { joinTexts, settingAt, textBehind } from './input-values.js';
import { lorasAt } from './lora-nodes.js';

const PIPE_INPUT = /^(?:pipe|basic_pipe|sdxl_tuple)$/;
const MODEL_INPUT = /^(?:(?:opt_|base_)?model1?|pipe|basic_pipe|sdxl_tuple|(?:optional_)?lora_stack|(?:prev_)?lora)$/;
const CLIP_INPUT = /^(?:opt_)?clip$/;
const CONDITIONING_INPUT = /^(?:positive|conditioning.*)$/;
const TROUPE_PREFIX = /^troupe(?:\/%year%|\/\d{4}-|_\w)/;

/** The first pass of the graph in `source`. Undefined when there is no graph, or nothing in it samples. */
export function readGraph(source: Fields): RawRecipe | undefined {
  const graph = boundedGraph(fieldsOf(source.prompt));
  const output = findOutput(graph);
  const sampler = firstSampler(graph, output === undefined ? Object.keys(graph) : upstreamOf(graph, output));
  if (sampler === undefined) return undefined;

  const feeding = (ids: readonly string[], input: RegExp): string[] => nodesFeeding(graph, ids, input);
  const setting = (ids: readonly string[], ...names: string[]): unknown =>
    ids.map((id) => settingAt(graph, id, names)).find((value) => value !== undefined);
  const parts = [
    ...partsOf(graph, sampler),
    ...feeding([sampler], /^noise$/),
    ...feeding([sampler], PIPE_INPUT).reverse(),
  ];
  const passes = [...parts, ...feeding(parts, /^sigmas$/)];
  // The guider's model comes before the scheduler's, which may lack the LoRAs.
  const guided = parts.find((id) => Object.keys(inputsAt(graph, id)).some((input) => MODEL_INPUT.test(input)));
  const models = feeding([guided ?? sampler], MODEL_INPUT);
  const [positives, negatives] = [promptSites(graph, parts, 'positive'), promptSites(graph, parts, 'negative')];
  const canvas = [...feeding([sampler], /^(?:latent_image|samples)$/).reverse(), ...models];
  const clips = [...feeding(feeding(parts, CONDITIONING_INPUT), CLIP_INPUT).reverse(), ...models];
  const width = countOf(setting(canvas, 'width', 'empty_latent_width'));
  const height = countOf(setting(canvas, 'height', 'empty_latent_height'));
  const prefix = output === undefined ? undefined : cleanTextOf(inputsAt(graph, output).filename_prefix);
  const positiveKeys = new Set(positives.map(keyOf));
  return {
    generator: TROUPE_PREFIX.test(prefix ?? '') ? 'troupe' : 'comfyui',
    positive: promptOf(graph, positives, 'positive'),
    // Models without a negative prompt often have the positive one wired to both sides.
    negative: promptOf(
      graph,
      negatives.filter((site) => !positiveKeys.has(keyOf(site))),
      'negative',
    ),
    seed: seedOf(setting(parts, 'seed', 'noise_seed')),
    steps: countOf(setting(passes, 'steps', 'steps_total')),
    cfg: numberOf(setting(parts, 'cfg', 'cfg_conds')),
    sampler: nameOf(setting(parts, 'sampler_name')),
    scheduler: nameOf(setting(passes, 'scheduler')),
    ...(width && height ? { width, height } : sizeOf(cleanTextOf(setting(canvas, 'dimensions'))?.replace(/ +/g, ' '))),
    clipSkip: countOf(Math.abs(numberOf(setting(clips, 'stop_at_clip_layer', 'clip_skip')) ?? 0)),
    denoise: numberOf(setting(passes, 'denoise')),
    model: modelNamed(setting(models, 'ckpt_name', 'unet_name', 'base_ckpt_name', 'model_name')),
    loras: lorasOf(graph, models),
  };
}

/** Upscalers, detailers and pipes sample without a latent, and count only when nothing else does. */
function firstSampler(graph: Graph, nodes: readonly string[]): string | undefined {
  const has = (id: string, ...names: string[]): boolean => names.some((name) => isLink(inputsAt(graph, id)[name]));
  const samplers = nodes.filter((id) => has(id, 'latent_image'));
  // Without a known output the nodes are in no order.
  const [first] =
    samplers[0] === undefined ? [] : upstreamOf(graph, samplers[0]).filter((id) => has(id, 'latent_image'));
  return (
    first ??
    nodes.find(
      (id) =>
        'steps' in inputsAt(graph, id) &&
        has(id, 'model', 'pipe', 'basic_pipe', 'sdxl_tuple') &&
        !/save|context/i.test(nodeAt(graph, id)?.class_type ?? ''),
    )
  );
}

/** These nodes and those that feed them through such inputs, sources first. Only a switch's chosen side counts. */
function nodesFeeding(graph: Graph, ids: readonly string[], follows: RegExp): string[] {
  const seen = new Set<string>();
  const order: string[] = [];
  function visit(id: string | undefined): void {
    if (id === undefined || seen.has(id)) return;
    seen.add(id);
    const inputs = Object.entries(inputsAt(graph, id)).filter(([input]) => follows.test(input));
    // A stack is applied on top of the model beside it.
    inputs.sort(([a], [b]) => Number(a.includes('lora')) - Number(b.includes('lora')));
    for (const [, value] of inputs) visit(resolveLink(graph, value)?.[0]);
    order.push(id);
  }
  for (const id of ids) visit(id);
  return order;
}

function promptSites(graph: Graph, parts: readonly string[], side: Side): Site[] {
  const encoded = textsOf(graph, [...new Set(parts)], side).flat();
  if (encoded.length > 0) return encoded;
  // A pipe's loader takes the prompts as text, and Impact Pack's encoder keeps its text with the wildcards filled in.
  const own = parts.map((node) => ({ node, input: side }));
  const filled = own.flatMap((site) => resolveLink(graph, valueAt(graph, site))?.[0] ?? []);
  return [...filled.map((node) => ({ node, input: 'populated_text' })), ...own]
    .filter((site) => textBehind(graph, valueAt(graph, site), side) !== undefined)
    .slice(0, 1);
}

/** The texts of several encoders, one to a line. */
function promptOf(graph: Graph, sites: readonly Site[], side: Side): string | undefined {
  const texts = new Set(sites.map((site) => textBehind(graph, valueAt(graph, site), side)));
  return cleanTextOf(joinTexts([...texts], '\n'));
}

function lorasOf(graph: Graph, nodes: readonly string[]): LoraMention[] {
  const loras: LoraMention[] = [];
  for (const id of nodes) if (loras.length < MAX_LORAS) loras.push(...lorasAt(graph, id));
  return loras;
}

function keyOf({ node, input }: Site): string {
  return `${node}\n${input}`;
}
