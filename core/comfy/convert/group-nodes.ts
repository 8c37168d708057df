// Group nodes came before subgraphs. The file has the inner nodes, but not which of their inputs, widgets and outputs
// each of the group's own stands for: that follows from the order and the names that the editor gave them.
import { z } from 'zod';
import { arrayOf, objectOf, ownValue } from '../../base/common/loose.js';
import { classNamed, type NodeClass, type NodeDefinitions, type NodeInput } from '../client/node-definitions.js';
import { ConversionError, missingNodesError, nameNode } from './conversion-error.js';
import {
  type EditorFile,
  type EditorGraph,
  type EditorNode,
  INPUT_NODE,
  LIMITS,
  type Origin,
  readNode,
} from './editor-file.js';
import { withCurrentClass } from './retired-nodes.js';
import { roleOf } from './scripted-nodes.js';
import { readWidgets, ValueList } from './widgets.js';

const GROUP_TYPE = /^workflow[>/](.+)$/s;
const MAX_MEMBERS = 200;

const groupSchema = z.object({
  nodes: z.array(z.unknown()).max(MAX_MEMBERS),
  /** From a node and its output to a node and its input, by their places in the lists. */
  links: z.array(z.array(z.unknown())).max(LIMITS.slots),
  /** Outputs that were linked to something outside when the group was made. */
  external: z.array(z.array(z.unknown())).max(LIMITS.slots).default([]),
  /** What the owner renamed or hid, by node. */
  config: z.unknown().optional(),
});

type Group = z.infer<typeof groupSchema>;

interface Member {
  node: EditorNode;
  inputs: NodeInput[];
  outputs: string[];
  /** The widgets that the group's definition has no value for. */
  gained?: NodeInput[];
  config: Record<string, unknown>;
}

/** One input or widget of an inner node that the group shows, under the name that it has there. */
interface Shown {
  member: Member;
  input: NodeInput;
  name: string;
}

/** Undefined for a node that is not a group. */
export function groupAsSubgraph(
  id: string,
  host: EditorNode,
  file: EditorFile,
  definitions: NodeDefinitions,
): EditorGraph | undefined {
  const [, groupName] = GROUP_TYPE.exec(host.type) ?? [];
  if (groupName === undefined) return undefined;
  const refuse = (problem: string): never => {
    throw new ConversionError(
      `The group node ${nameNode(id, host)} ${problem}. Convert it to nodes or to a subgraph in ComfyUI, and save the workflow again.`,
    );
  };
  const group = groupSchema.safeParse(ownValue(file.groups, groupName)).data ?? refuse('has no usable definition');
  const members = readMembers(group, definitions);
  const values = arrayOf(host.values);
  // The group may have been saved before or after its nodes' classes gained widgets.
  const layouts = [shownInputs(members), shownInputs(members.map(withoutGainedWidgets))];
  const shown =
    layouts.find((layout) => takesAll(layout, values)) ?? refuse("has values that do not match its nodes' widgets");
  fillWidgets(shown, values);

  const linked = host.inputs.filter(({ from }) => from);
  for (const [slot, { name, type }] of linked.entries()) {
    const { member, input } =
      shown.find((each) => each.name === name) ?? refuse('has an input that none of its nodes has');
    const others = member.node.inputs.filter((other) => other.name !== input.name && roleOf(member.node) !== 'reroute');
    member.node.inputs = [...others, { name: input.name, type, isWidget: false, from: { node: INPUT_NODE, slot } }];
  }

  const outputs = members.flatMap((member) => shownOutputs(member, group));
  const isKnown = (type: string, slot: number): boolean => [type, '*'].includes(outputs[slot]?.type ?? '');
  if (!host.outputs.every(isKnown)) refuse('has outputs that differ from those of its nodes');
  return {
    nodes: new Map(members.map(({ node }) => [node.id, node])),
    inputs: linked.map(({ name, type }) => ({ name, type, targets: [] })),
    outputs,
  };
}

function readMembers(group: Group, definitions: NodeDefinitions): Member[] {
  const saved = group.nodes.map((raw, index) => readNode({ ...objectOf(raw), id: index }, new Map()));
  for (const node of saved) {
    // The link numbers are those from before the nodes were grouped.
    for (const input of node.inputs) input.from = undefined;
  }
  for (const [origin, slot, target, targetSlot] of group.links) {
    if (typeof target !== 'number' || typeof targetSlot !== 'number') continue;
    const input = saved[target]?.inputs[targetSlot];
    if (input && typeof origin === 'number' && typeof slot === 'number') input.from = { node: String(origin), slot };
  }

  const nodes = saved.map((node) => withCurrentClass(node, definitions));
  const missing = nodes.filter((node) => !roleOf(node) && !classNamed(definitions, node.type));
  if (missing.length > 0) throw missingNodesError([...new Set(missing.map(({ type }) => type))]);
  return nodes.map((node) => {
    const config = objectOf(ownValue(objectOf(group.config), node.id));
    const nodeClass = classNamed(definitions, node.type);
    if (!nodeClass) return { node, config, ...editorOnlySlots(node, group) };
    const { byName, surplus } = readWidgets(node, nodeClass);
    return {
      node: { ...node, values: Object.fromEntries([...byName].map(([name, { value }]) => [name, value])) },
      config,
      inputs: [...nodeClass.inputs, ...buttonsOf(node, nodeClass, surplus.length)],
      outputs: nodeClass.outputs,
      gained: [...byName.values()].filter(({ isDefault }) => isDefault).map(({ input }) => input),
    };
  });
}

/** The editor's own upload buttons and players have values in a group too. Those that a pack's script adds do not. */
function buttonsOf(node: EditorNode, { inputs, isCustom }: NodeClass, surplus: number): NodeInput[] {
  const uploads = inputs.some(({ hasUpload }) => hasUpload) ? 1 : 0;
  const declared = new Set(inputs.map(({ name }) => name));
  const saved = node.inputs.filter(({ name, isWidget }) => isWidget && !declared.has(name));
  return Array.from({ length: isCustom ? uploads : Math.max(uploads, surplus) }, (_, index) => ({
    name: saved[index]?.name ?? `button ${index}`,
    type: 'BUTTON',
    required: false,
    widget: 'BUTTON',
  }));
}

function withoutGainedWidgets(member: Member): Member {
  return { ...member, inputs: member.inputs.filter((input) => !member.gained?.includes(input)) };
}

function editorOnlySlots(node: EditorNode, group: Group): Pick<Member, 'inputs' | 'outputs'> {
  const type = node.outputs[0] ?? '*';
  const feedsInside = hasLinkFrom(group.links, node, 0);
  if (roleOf(node) === 'primitive' && feedsInside) {
    const control = ['INT', 'COMBO'].includes(type) ? { hasControl: true as const } : {};
    return { inputs: [{ name: 'value', type, required: true, widget: type, ...control }], outputs: [type] };
  }
  const isInternal = node.inputs[0]?.from && feedsInside && !hasLinkFrom(group.external, node, 0);
  if (roleOf(node) !== 'reroute' || isInternal) return { inputs: [], outputs: [] };
  return { inputs: node.inputs[0]?.from ? [] : [{ name: type, type, required: true }], outputs: ['*'] };
}

function hasLinkFrom(links: unknown[][], node: EditorNode, slot: number): boolean {
  return links.some(([origin, originSlot]) => origin === Number(node.id) && originSlot === slot);
}

/** Node by node its widgets and then its sockets, and last all the widgets that had been turned into sockets. */
function shownInputs(members: Member[]): Shown[] {
  const timesUsed = new Map<string, number>();
  function show(member: Member, input: NodeInput): Shown {
    const { node, config } = member;
    const renamed = objectOf(ownValue(objectOf(config.input), input.name)).name;
    const label = node.inputs.find(({ name }) => name === input.name)?.label;
    const wanted = typeof renamed === 'string' ? renamed : (label ?? input.name);
    const needsPrefix = timesUsed.has(wanted) || (roleOf(node) === 'primitive' && node.title !== undefined);
    const prefix = `${node.title ?? node.type} `;
    const key = needsPrefix ? prefix + input.name : wanted;
    const count = timesUsed.get(key);
    timesUsed.set(key, (count ?? 1) + 1);
    return { member, input, name: count === undefined ? key : `${prefix}${count} ${input.name}` };
  }

  const first: Shown[] = [];
  const last: [Member, NodeInput][] = [];
  for (const member of members) {
    const saved = new Map(member.node.inputs.map((input) => [input.name, input]));
    const open = member.inputs.filter(({ name }) => !saved.get(name)?.from);
    const widgets = open.filter(({ name, widget }) => widget && !saved.get(name)?.isWidget);
    const sockets = open.filter(({ widget }) => !widget);
    first.push(...[...widgets, ...sockets].map((input) => show(member, input)));
    last.push(...convertedWidgets(member).map((input): [Member, NodeInput] => [member, input]));
  }
  return [...first, ...last.map(([member, input]) => show(member, input))];
}

/**
 * The widgets that have a socket and no link inside the group. The editor sorts the sockets' places as text, 10 before
 * 2, but looks for their links in the unsorted order. The group's values were saved in what comes of that.
 */
function convertedWidgets({ node, inputs }: Member): NodeInput[] {
  const widgets = new Map(inputs.filter(({ widget }) => widget).map((input) => [input.name, input]));
  const sockets = node.inputs.flatMap(({ name, isWidget, from }, place) => {
    const input = widgets.get(name);
    return isWidget && input ? { input, from, place: String(place) } : [];
  });
  return sockets
    .toSorted((a, b) => a.place.localeCompare(b.place))
    .filter((_, index) => !sockets[index]?.from)
    .map(({ input }) => input);
}

/** With a value too many or too few, some would go to the wrong widget. With none, the nodes keep their own. */
function takesAll(shown: Shown[], values: unknown[]): boolean {
  const list = new ValueList(values);
  const isEnough = shown.every(({ input }) => !input.widget || list.take(input) !== undefined);
  return values.length === 0 || (isEnough && list.rest.length === 0);
}

function fillWidgets(shown: Shown[], values: unknown[]): void {
  const list = new ValueList(values);
  for (const { member, input } of shown) {
    const value = input.widget ? list.take(input) : undefined;
    if (value === undefined || value === null) continue;
    member.node.values = { ...objectOf(member.node.values), [input.name]: value };
  }
}

/** An output is hidden when it is used only inside, unless the owner chose otherwise. */
function shownOutputs({ node, outputs, config }: Member, group: Group): (Origin & { type: string })[] {
  return outputs.flatMap((type, slot) => {
    const isInternal = hasLinkFrom(group.links, node, slot) && !hasLinkFrom(group.external, node, slot);
    const isVisible = objectOf(objectOf(config.output)[slot]).visible ?? !isInternal;
    return isVisible ? { node: node.id, slot, type } : [];
  });
}
