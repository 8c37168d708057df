import type { Graph, GraphNode } from '../../client/graph.js';
import { type Fields, fieldsOf } from '../values.js';

const MAX_NODES = 2000;
const MAX_INPUTS_READ = 2_000_000;
const MAX_NAME_LENGTH = 200;
/** Anything longer is data, such as an inlined picture. */
export const MAX_TEXT_LENGTH = 100_000;
const CHARACTERS_PER_INPUT = 32;

/**
 * The well-formed nodes among `fields`. Every look at a node is counted and throws past a limit, which bounds each
 * walk whatever the graph's shape.
 */
export function boundedGraph(fields: Fields): Graph {
  const nodes = Object.entries(fields).flatMap(([id, value]): [string, GraphNode][] => {
    const { class_type, inputs } = typeof value === 'object' ? fieldsOf(value) : {};
    if (typeof class_type !== 'string' || id.length > MAX_NAME_LENGTH) return [];
    const named = Object.entries(fieldsOf(inputs)).filter(
      ([name, input]) => name.length <= MAX_NAME_LENGTH && lengthOf(input) <= MAX_TEXT_LENGTH,
    );
    return [
      [id, { class_type: class_type.slice(0, MAX_NAME_LENGTH), inputs: Object.fromEntries(named.map(withTextId)) }],
    ];
  });
  if (nodes.length > MAX_NODES) return {};
  const costs = new Map<string | symbol, number>(nodes.map(([id, { inputs }]) => [id, costOf(inputs)]));
  let read = 0;
  return new Proxy(Object.fromEntries(nodes), {
    get(graph, id): unknown {
      read += costs.get(id) ?? 1;
      if (read > MAX_INPUTS_READ) throw new RangeError('The graph is too tangled to read.');
      return Reflect.get(graph, id);
    },
  });
}

function costOf(inputs: Fields): number {
  return Object.values(inputs).reduce((sum: number, input) => sum + 1 + lengthOf(input) / CHARACTERS_PER_INPUT, 1);
}

function lengthOf(input: unknown): number {
  return typeof input === 'string' ? input.length : 0;
}

/** Some clients write a link's id as a number. */
function withTextId([name, value]: [string, unknown]): [string, unknown] {
  const isNumbered = Array.isArray(value) && value.length === 2 && value.every(Number.isInteger);
  return [name, isNumbered ? [String(value[0]), value[1]] : value];
}
