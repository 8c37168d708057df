import { arrayOf } from '../../base/common/loose.js';
import type { Link } from '../client/graph.js';
import { ConversionError, nameNode, quote, SAVE_AGAIN } from './conversion-error.js';
import { type EditorInput, INPUT_NODE, type Origin, tooLarge } from './editor-file.js';
import { PRIMITIVE_VALUE } from './promoted-widgets.js';
import { roleOf } from './scripted-nodes.js';
import type { PlacedNode, Scope } from './unpack.js';

/** What reaches an input: an output of a node that the server runs, or a value. */
export type Source = { link: Link } | { value: unknown; isPromoted: boolean };

/** A link still to be followed, and the type that the input at its end wants. */
interface Lead {
  scope: Scope;
  from: Origin | 'lost';
  type: string;
}

type Step = Source | Lead | undefined;

/** For a whole workflow. Real ones need a few thousand. */
const MAX_STEPS = 300_000;

/** Follows links through everything that exists only in the editor. */
export class Wiring {
  readonly #setters = new Map<Scope, Map<unknown, PlacedNode>>();
  #steps = 0;

  constructor(placedNodes: PlacedNode[]) {
    for (const placed of placedNodes) {
      if (roleOf(placed.node) !== 'set') continue;
      const setters = this.#setters.get(placed.scope) ?? new Map<unknown, PlacedNode>();
      if (!setters.has(firstValue(placed))) setters.set(firstValue(placed), placed);
      this.#setters.set(placed.scope, setters);
    }
  }

  /** Undefined when nothing arrives, as from a muted node. */
  sourceOf(target: PlacedNode, input: EditorInput): Source | undefined {
    const refuse = (problem: string): never => {
      throw new ConversionError(
        `The input ${quote(input.name)} of node ${nameNode(target.id, target.node)} ${problem}`,
      );
    };
    const passedIn = new Map<Scope, Set<Origin>>();
    let step: Step = leadFrom(target, input);
    while (step && 'from' in step) {
      const lead: Lead = step;
      const { scope, from, type } = lead;
      if (from === 'lost') return refuse(`has a link that is not in the file. Connect it again. ${SAVE_AGAIN}`);
      const seen: Set<Origin> = passedIn.get(scope) ?? new Set();
      if (seen.has(from)) return refuse('is linked in a circle. Remove one of its links.');
      passedIn.set(scope, seen.add(from));

      const isEntry: boolean = from.node === INPUT_NODE && scope.host !== undefined;
      const origin: PlacedNode | undefined = isEntry ? scope.host : scope.nodes.get(from.node);
      if (!origin) return refuse(`is linked to a node that is not in the file. Connect it again. ${SAVE_AGAIN}`);
      this.#steps += 1 + origin.node.inputs.length + (origin.inner?.graph.inputs.length ?? 0);
      if (this.#steps > MAX_STEPS) throw tooLarge('too many links that pass through other nodes');
      step = isEntry ? leaveSubgraph(origin, from.slot) : this.#through(origin, from.slot, type);
    }
    return step;
  }

  #through(placed: PlacedNode, slot: number, type: string): Step {
    const { node, inner } = placed;
    const role = roleOf(node);
    // The editor writes a primitive's value into the widgets that it feeds, even when it is switched off.
    if (role === 'primitive') {
      const value = placed.promoted.get(PRIMITIVE_VALUE) ?? firstValue(placed) ?? undefined;
      return value === undefined ? undefined : { value, isPromoted: placed.promoted.size > 0 };
    }
    if (node.state === 'muted' || role === 'decoration') return undefined;
    if (node.state === 'bypassed') return leadFrom(placed, bypassInput(placed, slot, type));
    if (inner) {
      const from = inner.graph.outputs[slot];
      return from && { scope: inner, from, type };
    }
    if (!role) return { link: [placed.id, node.movedOutputs?.get(slot) ?? slot] };
    const carrier = role === 'get' ? this.#setterFor(placed) : placed;
    const lead = leadFrom(carrier, carrier.node.inputs[0]);
    return lead && { ...lead, type };
  }

  /** A Get node sees the Set nodes of its own graph and of those around it. */
  #setterFor(getter: PlacedNode): PlacedNode {
    const name = firstValue(getter);
    for (let scope: Scope | undefined = getter.scope; scope; scope = scope.host?.scope) {
      const setter = this.#setters.get(scope)?.get(name);
      if (setter) return setter;
    }
    const wanted = quote(typeof name === 'string' ? name : '');
    throw new ConversionError(
      `Node ${nameNode(getter.id, getter.node)} gets ${wanted}, which no Set node sets. Add one, or use a link instead.`,
    );
  }
}

function firstValue({ node }: PlacedNode): unknown {
  return arrayOf(node.values)[0] ?? (Array.isArray(node.values) ? undefined : Object.values(node.values)[0]);
}

function leadFrom({ scope }: PlacedNode, input: EditorInput | undefined): Lead | undefined {
  return input?.from && { scope, from: input.from, type: input.type };
}

function leaveSubgraph(host: PlacedNode, slot: number): Step {
  const input = hostInputs(host)[slot];
  if (!input || input.from) return leadFrom(host, input);
  const value = host.promoted.get(input.name);
  return value === undefined ? undefined : { value, isPromoted: true };
}

/** The saved node lists only some of the subgraph's inputs, and in any order. */
function hostInputs({ node, inner }: PlacedNode): EditorInput[] {
  const saved = new Map<string, EditorInput[]>();
  for (const input of node.inputs) saved.set(input.name, [...(saved.get(input.name) ?? []), input]);
  return (inner?.graph.inputs ?? []).map(({ name, type }) => ({
    name,
    type,
    isWidget: false,
    from: saved.get(name)?.shift()?.from,
  }));
}

/** The input that a bypassed node passes on: the one opposite the output if it fits, or else the first that does. */
function bypassInput(placed: PlacedNode, slot: number, wanted: string): EditorInput | undefined {
  const inputs = placed.inner ? hostInputs(placed) : inputsAsShown(placed);
  const opposite = inputs[slot];
  if (wanted === '*') return opposite ?? inputs[0];
  const given = placed.nodeClass?.outputs[slot] ?? placed.node.outputs[slot] ?? '*';
  const suits = ({ type }: EditorInput): boolean => canConnect(type, given) && canConnect(type, wanted);
  if (opposite && suits(opposite)) return opposite;
  return inputs.find(({ type }) => type === wanted) ?? inputs.find(suits);
}

/** The editor lays a node out by today's class, whatever was saved: sockets, then widgets, then the rest. */
function inputsAsShown({ node, nodeClass }: PlacedNode): EditorInput[] {
  const declared = nodeClass?.inputs ?? [];
  const ordered = [...declared.filter(({ widget }) => !widget), ...declared.filter(({ widget }) => widget)];
  const rest = new Map(node.inputs.map((input) => [input.name, input]));
  const shown = ordered.flatMap(({ name, type, grows }): EditorInput[] => {
    if (grows) return node.inputs.filter((input) => input.name.startsWith(`${name}.`));
    return [{ name, type, isWidget: false, from: rest.get(name)?.from }];
  });
  if (shown.length === 0) return node.inputs;
  for (const { name } of shown) rest.delete(name);
  return [...shown, ...rest.values()];
}

function canConnect(first: string, second: string): boolean {
  const others = new Set(second.toLowerCase().split(','));
  const types = first.toLowerCase().split(',');
  return others.has('*') || types.some((type) => type === '*' || others.has(type));
}
