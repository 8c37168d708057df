import type { Graph, Link } from '../client/graph.js';
import { inputsAt, isLink, nodeAt, type Site, valueAt } from './links.js';

export type Side = 'positive' | 'negative';

/** What each output of rgthree's Context nodes carries. */
const CONTEXT_OUTPUTS = [
  ...['base_ctx', 'model', 'clip', 'vae', 'positive', 'negative', 'latent', 'images', 'seed'],
  // Context Big has these too.
  ...['steps', 'step_refiner', 'cfg', 'ckpt_name', 'sampler', 'scheduler'],
];
const TEXT_INPUT = /^(?:text(?:_[gl])?|(?:user_|positive_)?prompt|clip_[gl]|t5xxl|llama)$/;
/** Ends the walk in a graph that runs in a circle. */
const MAX_HOPS = 200;

export function isTextInput(input: string): boolean {
  return TEXT_INPUT.test(input);
}

/** Follows a link through primitives, previews, switches and Context nodes, to a value or to the node that makes one. */
export function resolve(graph: Graph, start: unknown): unknown {
  let value = start;
  for (let hop = 0; hop < MAX_HOPS && isLink(value); hop++) {
    const next = passedOn(graph, value);
    if (next === undefined) break;
    value = next;
  }
  return value;
}

export function resolveLink(graph: Graph, start: unknown): Link | undefined {
  const value = resolve(graph, start);
  return isLink(value) ? value : undefined;
}

function passedOn(graph: Graph, [id, slot]: Link): unknown {
  const { class_type = '', inputs = {} } = nodeAt(graph, id) ?? {};
  if (class_type.startsWith('Primitive')) return inputs.value;
  if (class_type === 'PreviewAny') return inputs.source;
  if (class_type === 'Seed (rgthree)') return inputs.seed;
  if (class_type === 'ComfySwitchNode') {
    const choice = isLink(inputs.switch) ? inputsAt(graph, inputs.switch[0]).value : inputs.switch;
    return choice === true ? inputs.on_true : inputs.on_false;
  }
  if (class_type === 'Any Switch (rgthree)') return Object.values(inputs).find(isLink);
  if (!/^Context .*\(rgthree\)$/.test(class_type)) return undefined;
  const own = slot > 0 ? inputs[CONTEXT_OUTPUTS[slot] ?? ''] : undefined;
  const base = class_type.includes('Switch') ? Object.values(inputs).find(isLink) : inputs.base_ctx;
  return own ?? (isLink(base) ? [base[0], slot] : undefined);
}

/** Where a model or a text encoder is loaded, behind all the nodes that modify it. */
export function originOf(graph: Graph, start: unknown, input: 'model' | 'clip'): Link | undefined {
  let link = resolveLink(graph, start);
  for (let hop = 0; hop < MAX_HOPS && link; hop++) {
    const inputs = inputsAt(graph, link[0]);
    const next = resolveLink(graph, inputs[input] ?? inputs[`opt_${input}`]);
    if (!next) break;
    link = next;
  }
  return link;
}

/** The text inputs behind a conditioning, one list for each encoder, the main encoder first. */
export function encodersOf(graph: Graph, start: unknown, side: Side, seen = new Set<string>()): Site[][] {
  const link = resolveLink(graph, start);
  if (!link || seen.has(link.join())) return [];
  seen.add(link.join());
  const [node, slot] = link;
  const inputs = inputsAt(graph, node);
  if (nodeAt(graph, node)?.class_type === 'ConditioningZeroOut') return [];
  // All-in-one loaders take both prompts as text.
  if (typeof resolve(graph, inputs[side]) === 'string') return [[{ node, input: side }]];
  if (side === 'negative' && 'negative_prompt' in inputs) return [[{ node, input: 'negative_prompt' }]];
  // ControlNet and its kin take both sides, and hand them on in this order.
  if (isLink(inputs.positive) && isLink(inputs.negative)) {
    return encodersOf(graph, slot < 2 ? [inputs.positive, inputs.negative][slot] : inputs[side], side, seen);
  }
  const names = Object.keys(inputs);
  const texts = names.filter(isTextInput).map((input) => ({ node, input }));
  const earlier = names
    .filter((input) => input.startsWith('conditioning') || input === side)
    .sort((a, b) => Number(b.endsWith('_to')) - Number(a.endsWith('_to')))
    .flatMap((input) => encodersOf(graph, valueAt(graph, { node, input }), side, seen));
  return texts.length > 0 ? [...earlier, texts] : earlier;
}
