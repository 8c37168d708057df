import type { Graph, GraphNode, Link } from '../client/graph.js';
import type { NodeDefinitions } from '../client/node-definitions.js';
import { ConversionError, missingNodesError, nameNode, quote } from './conversion-error.js';
import { resolveDynamicText } from './dynamic-text.js';
import { LIMITS, readEditorFile, tooLarge } from './editor-file.js';
import { promoteWidgets } from './promoted-widgets.js';
import { checkNotScripted, roleOf, scriptedInputs } from './scripted-nodes.js';
import { type PlacedNode, unpack } from './unpack.js';
import { fits, type Widget } from './widgets.js';
import { type Source, Wiring } from './wiring.js';

export { ConversionError } from './conversion-error.js';
export { isEditorFormat } from './editor-file.js';

export interface ConversionOptions {
  /** Leaves a node whose class the server lacks in the graph, with only its links, instead of refusing. */
  keepUnknown?: boolean;
}

/** The graph that the editor's Export (API) gives for a workflow as the editor saves it. Throws `ConversionError`. */
export function convertWorkflow(data: unknown, definitions: NodeDefinitions, options: ConversionOptions = {}): Graph {
  const placedNodes = unpack(readEditorFile(data), definitions);
  const running = placedNodes.filter(({ isActive, inner, node }) => isActive && !inner && !roleOf(node));
  for (const { id, node } of running) checkNotScripted(id, node);
  const missing = new Set(running.filter(({ nodeClass }) => !nodeClass).map(({ node }) => node.type));
  if (missing.size > 0 && !options.keepUnknown) throw missingNodesError([...missing]);

  promoteWidgets(placedNodes);
  const wiring = new Wiring(placedNodes);
  const sources = new Map(running.map((placed) => [placed, sourcesOf(placed, wiring)]));
  checkNoCircle(sources);
  checkValueSizes(sources);
  return Object.fromEntries([...sources].map(([placed, inputs]) => [placed.id, graphNode(placed, inputs)]));
}

/** What reaches each input: a link or a primitive first, then a subgraph's value, then the node's own widget. */
function sourcesOf(placed: PlacedNode, wiring: Wiring): Map<string, Source> {
  const sources = new Map<string, Source>();
  for (const [name, { value }] of placed.widgets?.byName ?? []) {
    sources.set(name, { value: placed.promoted.get(name) ?? value, isPromoted: placed.promoted.has(name) });
  }
  for (const input of placed.node.inputs) {
    const source = wiring.sourceOf(placed, input);
    if (source && ('link' in source || placed.nodeClass)) sources.set(input.name, source);
  }
  return sources;
}

function graphNode(placed: PlacedNode, sources: Map<string, Source>): GraphNode {
  const { id, node, nodeClass, widgets } = placed;
  const inputs = new Map<string, unknown>();
  for (const [name, source] of sources) {
    inputs.set(name, 'link' in source ? source.link : sentValue(placed, name, source));
  }
  if (nodeClass && widgets) {
    const scripted = scriptedInputs(id, node, nodeClass, widgets.surplus, inputs.get('choice'));
    for (const [name, value] of scripted) inputs.set(name, value);
  }
  return {
    inputs: Object.fromEntries(inputs),
    class_type: node.type,
    _meta: { title: node.title ?? nodeClass?.title ?? node.type },
  };
}

function sentValue(placed: PlacedNode, name: string, { value, isPromoted }: Exclude<Source, { link: Link }>): unknown {
  const input = placed.widgets?.byName.get(name)?.input;
  if (input && !fits({ input, value })) throw misfit(placed, name, { input, value });
  // A bare list would be taken for a link.
  if (Array.isArray(value)) {
    return input?.widget === 'CURVE' ? { __type__: 'CURVE', __value__: value } : { __value__: value };
  }
  // The editor sends text from a subgraph's node as it is.
  return typeof value === 'string' && input?.hasDynamicText && !isPromoted ? resolveDynamicText(value) : value;
}

function misfit({ id, node }: PlacedNode, name: string, { value }: Widget): ConversionError {
  const shown = typeof value === 'object' ? 'a list or an object' : quote(String(value));
  return new ConversionError(
    `The values saved for node ${nameNode(id, node)} do not fit this server's version of it: ${quote(name)} would be ${shown}. ` +
      'Open the workflow in that ComfyUI, correct the node, and save it again.',
  );
}

/** A small file can give a huge graph, by using one long text many times. */
function checkValueSizes(sources: Map<PlacedNode, Map<string, Source>>): void {
  let characters = 0;
  function measure(value: unknown, depth: number): void {
    characters += typeof value === 'string' ? value.length + 1 : 1;
    if (characters > LIMITS.characters) throw tooLarge(`more than ${LIMITS.characters} characters in its nodes`);
    if (typeof value !== 'object' || value === null) return;
    if (depth > LIMITS.valueNesting) throw tooLarge(`a value nested more than ${LIMITS.valueNesting} deep`);
    for (const part of Object.entries(value).flat()) measure(part, depth + 1);
  }
  for (const [{ node, widgets }, inputs] of sources) {
    measure([node.type, node.title, widgets?.surplus], 0);
    for (const [name, source] of inputs) measure([name, 'link' in source ? source.link : source.value], 0);
  }
}

function checkNoCircle(sources: Map<PlacedNode, Map<string, Source>>): void {
  const nodes = new Map([...sources.keys()].map((placed) => [placed.id, placed]));
  const finished = new Set<PlacedNode>();
  const open = new Set<PlacedNode>();
  // Depth first, with a stack of its own: a chain may be longer than the call stack.
  const stack = [...sources.keys()];
  for (let placed = stack.at(-1); placed; placed = stack.at(-1)) {
    if (finished.has(placed) || open.delete(placed)) {
      finished.add(placed);
      stack.pop();
      continue;
    }
    open.add(placed);
    for (const source of sources.get(placed)?.values() ?? []) {
      const origin = 'link' in source ? nodes.get(source.link[0]) : undefined;
      if (origin && open.has(origin)) {
        throw new ConversionError(
          `Node ${nameNode(origin.id, origin.node)} is linked in a circle. Remove one of its links.`,
        );
      }
      if (origin) stack.push(origin);
    }
  }
}
