import { ownValue } from '../../base/common/loose.js';
import { classNamed, type NodeDefinitions, type Replacement } from '../client/node-definitions.js';
import type { EditorNode } from './editor-file.js';

/** The node as its class's successor, when the server no longer has the class and names one that it has. */
export function withCurrentClass(node: EditorNode, definitions: NodeDefinitions): EditorNode {
  if (classNamed(definitions, node.type)) return node;
  const offers = ownValue(definitions.replacements, node.type) ?? [];
  const replacement = offers.find(({ new_node_id }) => classNamed(definitions, new_node_id));
  if (!replacement) return node;

  const newNames = new Map(replacement.input_mapping?.map(({ old_id, new_id }) => [old_id, new_id]));
  return {
    ...node,
    type: replacement.new_node_id,
    inputs: node.inputs.map((input) => ({ ...input, name: newNames.get(input.name) ?? input.name })),
    values: movedValues(node, replacement),
    namedValues: undefined,
    movedOutputs: new Map(replacement.output_mapping?.map(({ old_idx, new_idx }) => [old_idx, new_idx])),
  };
}

function movedValues({ values }: EditorNode, { old_widget_ids, input_mapping }: Replacement): EditorNode['values'] {
  // Without the old widgets' names, the new class has the same widgets in the same order.
  if (Array.isArray(values) && values.length > 0 && !old_widget_ids) return values;
  const old: Record<string, unknown> = Array.isArray(values)
    ? Object.fromEntries((old_widget_ids ?? []).map((name, index) => [name, values[index]]))
    : values;
  const moved = (input_mapping ?? []).map(({ new_id, old_id, set_value }) => [
    new_id,
    old_id === undefined ? set_value : ownValue(old, old_id),
  ]);
  return { ...old, ...Object.fromEntries(moved) };
}
