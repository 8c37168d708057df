import type { Graph } from '../../client/graph.js';
import { inputsAt, isLink, nodeAt } from '../../workflows/links.js';
import { resolve, type Side } from '../../workflows/trace.js';
import { fieldsOf } from '../values.js';
import { MAX_TEXT_LENGTH } from './bounded-graph.js';

const MAX_DEPTH = 32;
const LITERAL_INPUT = /^(?:value|int|float|number|string|text|prompt|seed)$/i;
const JOINED_INPUT = /^(?:text|string|prompt)_?(?:[a-z]|\d+)$/i;

/** The first of these inputs that a node has, followed through the nodes that only hold or hand on a value. */
export function settingAt(graph: Graph, id: string, names: readonly string[], depth = 0): unknown {
  const inputs = inputsAt(graph, id);
  const name = names.find((each) => inputs[each] !== undefined);
  const value = name === undefined ? undefined : resolve(graph, inputs[name]);
  // pythongosssss's loaders keep a file name together with its preview.
  if (!isLink(value)) return typeof value === 'object' ? fieldsOf(value).content : value;
  if (depth >= MAX_DEPTH) return undefined;
  return settingAt(graph, value[0], names, depth + 1) ?? literalAt(graph, value[0]);
}

/** Undefined when the text, or a part of it, was made at run time. */
export function textBehind(graph: Graph, start: unknown, side: Side, depth = 0): string | undefined {
  const value = resolve(graph, start);
  if (!isLink(value)) return typeof value === 'string' ? value : undefined;
  const { class_type = '', inputs = {} } = nodeAt(graph, value[0]) ?? {};
  const follow = (next: unknown): string | undefined =>
    depth < MAX_DEPTH ? textBehind(graph, next, side, depth + 1) : undefined;
  if (/concat|join/i.test(class_type)) {
    const parts = Object.keys(inputs).filter((name) => JOINED_INPUT.test(name));
    const texts = parts.sort((a, b) => a.length - b.length || (a < b ? -1 : 1)).map((name) => follow(inputs[name]));
    return joinTexts(texts, follow(inputs.delimiter ?? inputs.separator) ?? '');
  }
  const shown = /^(?:PreviewAny|ShowText|LoraTagLoader|Power Prompt)/.test(class_type)
    ? (inputs.source ?? inputs.text ?? inputs.prompt)
    : undefined;
  return follow(shown ?? inputs.populated_text ?? inputs[`text_${side}`] ?? inputs[side] ?? literalAt(graph, value[0]));
}

export function joinTexts(texts: readonly (string | undefined)[], separator: string): string | undefined {
  const length = texts.reduce((sum, text) => sum + (text?.length ?? 0) + separator.length, 0);
  if (texts.length === 0 || texts.includes(undefined) || length > MAX_TEXT_LENGTH) return undefined;
  return texts.filter(Boolean).join(separator);
}

/** The value of a node that has nothing else. */
function literalAt(graph: Graph, id: string): unknown {
  const [only, other] = Object.entries(inputsAt(graph, id));
  return only && !other && LITERAL_INPUT.test(only[0]) && !isLink(only[1]) ? only[1] : undefined;
}
