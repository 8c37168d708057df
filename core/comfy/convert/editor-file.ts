import { z } from 'zod';
import { arrayOf, isObject, objectOf } from '../../base/common/loose.js';
import { ConversionError, nameNode, quote, SAVE_AGAIN } from './conversion-error.js';

/** The output that a link starts at. */
export interface Origin {
  node: string;
  slot: number;
}

export interface EditorInput {
  name: string;
  type: string;
  label?: string | undefined;
  isWidget: boolean;
  /** `lost` when the node names a link that the file does not have. */
  from?: Origin | 'lost' | undefined;
  linkId?: string | undefined;
}

export interface EditorNode {
  id: string;
  type: string;
  title?: string | undefined;
  state: 'active' | 'muted' | 'bypassed';
  inputs: EditorInput[];
  outputs: string[];
  /** The widgets' values: a bare list, or by name as some custom nodes save them. */
  values: unknown[] | Record<string, unknown>;
  /** New editors save the values by name as well. */
  namedValues?: Record<string, unknown> | undefined;
  properties: Record<string, unknown>;
  /** For a node of a retired class, where each of its outputs is now. */
  movedOutputs?: Map<number, number>;
}

/** The workflow itself or one subgraph, with each link stored at the input that it ends in. */
export interface EditorGraph {
  nodes: Map<string, EditorNode>;
  inputs: SubgraphInput[];
  outputs: (Origin | undefined)[];
}

export interface SubgraphInput {
  name: string;
  type: string;
  /** The inner inputs that it feeds, in the order in which they were connected. */
  targets: { node: EditorNode; input: EditorInput }[];
}

export interface EditorFile {
  root: EditorGraph;
  subgraphs: Map<string, EditorGraph>;
  /** The definitions of group nodes by name, not yet read. */
  groups: Record<string, unknown>;
}

/** Inside a subgraph, links from its inputs start at this node. */
export const INPUT_NODE = '-10';
const OUTPUT_NODE = '-20';
const MAX_TYPE_LENGTH = 400;
const STATES: Record<number, EditorNode['state']> = { 2: 'muted', 4: 'bypassed' };

export const LIMITS = {
  /** Both in the file and with every subgraph unpacked. */
  nodes: 5000,
  /** Of one node: its inputs, its outputs and its widgets' values. */
  slots: 500,
  /** Links and slots in the whole file. */
  parts: 100_000,
  /** Subgraphs within subgraphs. */
  nesting: 16,
  /** Of all values in the graph, where a subgraph's count once for each use. */
  characters: 8_000_000,
  /** Lists and objects within one value. */
  valueNesting: 32,
} as const;

const idSchema = z.union([z.number(), z.string().max(200)]).transform(String);
const slotSchema = z.union([z.int().nonnegative(), z.string().regex(/^\d+$/).transform(Number)]);
// Old editors saved a combo's choices as its type, and any type as 0.
const typeSchema = z
  .unknown()
  .optional()
  .transform((type) =>
    Array.isArray(type) ? 'COMBO' : (typeof type === 'string' && type.slice(0, MAX_TYPE_LENGTH)) || '*',
  );
const textSchema = z.string().optional().catch(undefined);

const inputSchema = z.object({
  name: z.string(),
  type: typeSchema,
  label: textSchema,
  link: idSchema.nullish(),
  widget: z.unknown().optional(),
});

const nodeSchema = z.object({
  id: idSchema,
  type: z.string(),
  title: textSchema,
  mode: z.number().nullish(),
  inputs: z.array(inputSchema).max(LIMITS.slots).nullish(),
  outputs: z
    .array(z.object({ type: typeSchema }))
    .max(LIMITS.slots)
    .nullish(),
  widgets_values: z.unknown().optional(),
  widgets_values_named: z.unknown().optional(),
  properties: z.unknown().optional(),
});

const linkSchema = z.object({ id: idSchema, node: idSchema, slot: slotSchema, target: idSchema, at: z.unknown() });
const portsSchema = z.array(z.object({ name: z.string(), type: typeSchema, linkIds: z.array(idSchema).nullish() }));

type EditorLink = z.infer<typeof linkSchema>;

export function isEditorFormat(data: unknown): boolean {
  return isObject(data) && Array.isArray(data.nodes);
}

export function readEditorFile(data: unknown): EditorFile {
  if (!isEditorFormat(data)) throw new ConversionError(`This is not a workflow from ComfyUI's editor. ${SAVE_AGAIN}`);
  const [root = {}, ...subgraphs] = rawGraphsIn(data);
  checkSize([root, ...subgraphs]);
  return {
    root: readGraph({ nodes: root.nodes, links: root.links }),
    subgraphs: new Map(subgraphs.flatMap((raw) => (typeof raw.id === 'string' ? [[raw.id, readGraph(raw)]] : []))),
    groups: objectOf(objectOf(root.extra).groupNodes),
  };
}

/** The workflow, then every subgraph that it or one of its subgraphs defines. */
export function rawGraphsIn(data: unknown): Record<string, unknown>[] {
  const graphs = [objectOf(data)];
  for (const graph of graphs) {
    for (const subgraph of arrayOf(objectOf(graph.definitions).subgraphs)) graphs.push(objectOf(subgraph));
  }
  return graphs;
}

export function tooLarge(what: string): ConversionError {
  return new ConversionError(`The workflow has ${what}. Remove the parts that it does not need.`);
}

function checkSize(graphs: Record<string, unknown>[]): void {
  const count = (lists: unknown[]): number => lists.reduce((sum: number, list) => sum + arrayOf(list).length, 0);
  if (graphs.length + count(graphs.map(({ nodes }) => nodes)) > LIMITS.nodes + 1) {
    throw tooLarge(`more than ${LIMITS.nodes} nodes`);
  }
  const holders = graphs.flatMap((graph) => [graph, ...arrayOf(graph.nodes).map(objectOf)]);
  if (count(holders.flatMap(({ links, inputs, outputs }) => [links, inputs, outputs])) > LIMITS.parts) {
    throw tooLarge(`more than ${LIMITS.parts} links, inputs and outputs`);
  }
}

function readGraph(raw: Record<string, unknown>): EditorGraph {
  const links = new Map(arrayOf(raw.links).flatMap(readLink));
  const nodes = new Map<string, EditorNode>();
  for (const rawNode of arrayOf(raw.nodes)) {
    const node = readNode(rawNode, links);
    if (nodes.has(node.id)) {
      throw new ConversionError(`Node ${nameNode(node.id, node)} has the number of another node. ${SAVE_AGAIN}`);
    }
    nodes.set(node.id, node);
  }

  const inputs = portsSchema.max(LIMITS.slots).safeParse(raw.inputs ?? []).data;
  const outputs = portsSchema.max(LIMITS.slots).safeParse(raw.outputs ?? []).data;
  if (!inputs || !outputs) {
    const name = typeof raw.name === 'string' ? raw.name : '';
    throw new ConversionError(`The inputs or outputs of the subgraph ${quote(name)} are damaged. ${SAVE_AGAIN}`);
  }
  const targets = targetsBySlot(nodes);
  const leaving = new Map(
    [...links.values()].flatMap((link) => (link.target === OUTPUT_NODE ? [[link.at, link]] : [])),
  );
  return {
    nodes,
    inputs: inputs.map(({ name, type, linkIds }, slot) => {
      const order = new Map<unknown, number>(linkIds?.map((id, index) => [id, index]));
      const rank = ({ input }: SubgraphInput['targets'][number]): number => order.get(input.linkId) ?? order.size;
      return { name, type, targets: (targets.get(slot) ?? []).sort((a, b) => rank(a) - rank(b)) };
    }),
    outputs: outputs.map(({ linkIds }, slot) => linkIds?.map((id) => links.get(id)).find(Boolean) ?? leaving.get(slot)),
  };
}

function targetsBySlot(nodes: Map<string, EditorNode>): Map<number, SubgraphInput['targets']> {
  const targets = new Map<number, SubgraphInput['targets']>();
  for (const node of nodes.values()) {
    for (const input of node.inputs) {
      if (typeof input.from !== 'object' || input.from.node !== INPUT_NODE) continue;
      const known = targets.get(input.from.slot) ?? [];
      known.push({ node, input });
      targets.set(input.from.slot, known);
    }
  }
  return targets;
}

/** A link is a list or an object. One that is neither matters only when a node names it. */
function readLink(raw: unknown): [string, EditorLink][] {
  const [id, node, slot, target, at] = isObject(raw)
    ? [raw.id, raw.origin_id, raw.origin_slot, raw.target_id, raw.target_slot]
    : arrayOf(raw);
  const link = linkSchema.safeParse({ id, node, slot, target, at }).data;
  return link ? [[link.id, link]] : [];
}

export function readNode(raw: unknown, links: Map<string, Origin>): EditorNode {
  const { data: node, error } = nodeSchema.safeParse(raw);
  if (!node || arrayOf(node.widgets_values).length > LIMITS.slots) {
    const { id, type } = objectOf(raw);
    const name = nameNode(idSchema.safeParse(id).data ?? '?', { type: typeof type === 'string' ? type : '?' });
    const field = error ? String(error.issues[0]?.path[0] ?? 'id') : 'widgets_values';
    throw new ConversionError(`Node ${name} is damaged: its ${quote(field)} cannot be read. ${SAVE_AGAIN}`);
  }
  return {
    id: node.id,
    type: node.type,
    title: node.title,
    state: STATES[node.mode ?? 0] ?? 'active',
    inputs: (node.inputs ?? []).map(({ name, type, label, link, widget }) => ({
      name,
      type,
      label,
      isWidget: Boolean(widget),
      from: link == null ? undefined : (links.get(link) ?? 'lost'),
      linkId: link ?? undefined,
    })),
    outputs: (node.outputs ?? []).map(({ type }) => type),
    values: isObject(node.widgets_values) ? node.widgets_values : arrayOf(node.widgets_values),
    namedValues: isObject(node.widgets_values_named) ? node.widgets_values_named : undefined,
    properties: objectOf(node.properties),
  };
}
