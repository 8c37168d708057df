// A subgraph's node shows widgets of the nodes inside it. The value on the outer node wins.

import { arrayOf, objectOf, ownValue } from '../../base/common/loose.js';
import { INPUT_NODE, LIMITS, type SubgraphInput } from './editor-file.js';
import { roleOf } from './scripted-nodes.js';
import type { PlacedNode, Scope } from './unpack.js';

/** In `proxyWidgets`, this stands for the subgraph's own inputs where others name an inner node. */
const OWN_INPUT = '-1';
/** A primitive's only value, whatever its widget is called. */
export const PRIMITIVE_VALUE = 'value';

/**
 * Fills `promoted` throughout. A subgraph's node gets a value for each of its inputs that has a widget.
 * Inner subgraphs go first, so that outer ones can read their values and then overrule them.
 */
export function promoteWidgets(placedNodes: PlacedNode[]): void {
  for (const host of placedNodes.toReversed()) {
    if (!host.inner) continue;
    const proxies = proxiesOf(host);
    const { values, properties } = host.node;
    let position = 0;
    for (const input of host.inner.graph.inputs) {
      const widget = firstWidgetOf(input, host.inner);
      if (!widget) continue;
      // With `proxyWidgets`, the list of values follows that and not the inputs.
      const listed = proxies.length === 0 ? arrayOf(values)[position++] : undefined;
      host.promoted.set(input.name, listed ?? ownValue(objectOf(values), input.name) ?? widget.value);
    }
    for (const [index, [nodeId, name]] of proxies.entries()) {
      promote(host, nodeId, name, arrayOf(values)[index] ?? undefined);
    }
    // The editor keeps here what it could not move out of `proxyWidgets`, and still applies it.
    for (const entry of arrayOf(properties.proxyWidgetErrorQuarantine).slice(0, LIMITS.slots).map(objectOf)) {
      const [nodeId, name] = arrayOf(entry.originalEntry);
      if (nodeId === OWN_INPUT && typeof name === 'string') promote(host, nodeId, name, entry.hostValue ?? undefined);
    }
  }
}

function proxiesOf({ node }: PlacedNode): [nodeId: string, name: string][] {
  return arrayOf(node.properties.proxyWidgets)
    .slice(0, LIMITS.slots)
    .map(arrayOf)
    .map(([nodeId, name]) => [typeof nodeId === 'object' ? '' : String(nodeId), typeof name === 'string' ? name : '']);
}

function firstWidgetOf({ targets }: SubgraphInput, scope: Scope): { value: unknown } | undefined {
  for (const { node, input } of targets) {
    const target = scope.nodes.get(node.id);
    if (!target) continue;
    // A retired class's inputs have new names in the same places.
    const name = target.node.inputs[node.inputs.indexOf(input)]?.name ?? input.name;
    if (target.inner && target.promoted.has(name)) return { value: target.promoted.get(name) };
    const widget = target.widgets?.byName.get(name);
    if (widget) return widget;
    // A widget that this server's class lacks still has its place in the list of values.
    if (!target.inner && input.isWidget) return { value: undefined };
  }
  return undefined;
}

/** Without a value, the widget keeps the one that it has. */
function promote(host: PlacedNode, nodeId: string, name: string, value: unknown): void {
  const inputs = host.inner?.graph.inputs ?? [];
  const source = host.inner?.nodes.get(nodeId);
  const linked = source?.node.inputs.find((input) => input.name === name)?.from;
  const ownInput = typeof linked === 'object' && linked.node === INPUT_NODE ? inputs[linked.slot] : undefined;
  if (nodeId === OWN_INPUT || ownInput) {
    const inputName = ownInput?.name ?? name;
    if (value !== undefined && host.promoted.has(inputName)) host.promoted.set(inputName, value);
  } else if (source?.inner) {
    const [innerId, innerName] = nestedProxy(source, name);
    promote(source, innerId, innerName, value);
  } else if (source && roleOf(source.node) === 'primitive') {
    if (value !== undefined && !name.startsWith('control_')) source.promoted.set(PRIMITIVE_VALUE, value);
  } else if (source?.widgets?.byName.has(name)) {
    source.promoted.set(name, value ?? source.promoted.get(name) ?? source.widgets.byName.get(name)?.value);
  }
}

/** What a widget on an inner subgraph's node stands for. Some editors named it `12: seed`, after the node inside. */
function nestedProxy(host: PlacedNode, name: string): [nodeId: string, name: string] {
  if (host.promoted.has(name)) return [OWN_INPUT, name];
  const [, nodeId, rest] = /^(\d+): (.+)$/.exec(name) ?? [];
  if (nodeId && rest) return [nodeId, rest];
  return proxiesOf(host).find(([, proxied]) => proxied === name) ?? [OWN_INPUT, name];
}
