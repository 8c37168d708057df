import type { Graph, GraphNode, Link } from '../client/graph.js';

/** One input of one node. */
export interface Site {
  node: string;
  input: string;
}

export function isLink(value: unknown): value is Link {
  return Array.isArray(value) && value.length === 2 && typeof value[0] === 'string' && Number.isInteger(value[1]);
}

/** Ids are arbitrary text, so `constructor` must not find anything. */
export function nodeAt(graph: Graph, id: string): GraphNode | undefined {
  return Object.hasOwn(graph, id) ? graph[id] : undefined;
}

export function inputsAt(graph: Graph, id: string): GraphNode['inputs'] {
  return nodeAt(graph, id)?.inputs ?? {};
}

export function valueAt(graph: Graph, { node, input }: Site): unknown {
  return inputsAt(graph, node)[input];
}

export function setValue(graph: Graph, { node, input }: Site, value: unknown): void {
  inputsAt(graph, node)[input] = value;
}

export function sitesOf(graph: Graph, ids: readonly string[] = Object.keys(graph)): Site[] {
  return ids.flatMap((node) => Object.keys(inputsAt(graph, node)).map((input) => ({ node, input })));
}

export function isAmong(sites: readonly Site[], { node, input }: Site): boolean {
  return sites.some((site) => site.node === node && site.input === input);
}

/** The nodes that `id` draws on and then itself, in an order in which they can run. */
export function upstreamOf(graph: Graph, id: string, follows: (site: Site) => boolean = () => true): string[] {
  const seen = new Set<string>();
  const order: string[] = [];
  function visit(node: string): void {
    if (seen.has(node) || !nodeAt(graph, node)) return;
    seen.add(node);
    for (const [input, value] of Object.entries(inputsAt(graph, node))) {
      if (isLink(value) && follows({ node, input })) visit(value[0]);
    }
    order.push(node);
  }
  visit(id);
  return order;
}

/** The site itself, and every input of the nodes that feed it. */
export function sitesFeeding(graph: Graph, site: Site): Site[] {
  const value = valueAt(graph, site);
  return [site, ...(isLink(value) ? sitesOf(graph, upstreamOf(graph, value[0])) : [])];
}

/** The graph without the nodes that `output` does not draw on. */
export function prunedTo(graph: Graph, output: string): Graph {
  const kept = new Set(upstreamOf(graph, output));
  return Object.fromEntries(Object.entries(graph).filter(([id]) => kept.has(id)));
}

export function classAt(graph: Graph, id: string): string {
  return nodeAt(graph, id)?.class_type ?? '';
}

/** The inputs that are linked to any output of a node. */
export function consumersOf(graph: Graph, id: string): Site[] {
  return sitesOf(graph).filter((site) => {
    const value = valueAt(graph, site);
    return isLink(value) && value[0] === id;
  });
}

export function isSameLink(value: unknown, [id, slot]: Link): boolean {
  return isLink(value) && value[0] === id && value[1] === slot;
}

/** Gives `value` to every input that is linked to `from`. */
export function relink(graph: Graph, from: Link, value: unknown): void {
  for (const { inputs } of Object.values(graph)) {
    for (const input of Object.keys(inputs)) {
      if (isSameLink(inputs[input], from)) inputs[input] = value;
    }
  }
}

/** Returns a link to the node's first output. */
export function addNode(graph: Graph, nodeClass: string, inputs: Record<string, unknown>): Link {
  let number = 1;
  while (nodeAt(graph, `troupe_${number}`)) number++;
  graph[`troupe_${number}`] = { class_type: nodeClass, inputs };
  return [`troupe_${number}`, 0];
}
