function replacedInputs(inputs, mapping) {
  const pairs = mapping.map(({ new_id, old_id, set_value }) => {
    if (old_id !== undefined && !(old_id in inputs)) throw new Error(`KeyError: '${old_id}'`);
    return [new_id, old_id === undefined ? set_value : inputs[old_id]];
  });
  return Object.fromEntries(pairs);
}

/** Turns nodes of a retired class that is no longer installed into their successors, in place. */
export function replaceRetiredNodes(graph, table, replacements = {}) {
  for (const [id, node] of Object.entries(graph)) {
    if (Object.hasOwn(table, node.class_type) || !Object.hasOwn(replacements, node.class_type)) continue;
    const [{ new_node_id, input_mapping, output_mapping }] = replacements[node.class_type];
    if (!Object.hasOwn(table, new_node_id)) continue;
    graph[id] = { ...node, class_type: new_node_id, inputs: replacedInputs(node.inputs, input_mapping ?? []) };
    const values = Object.values(graph).flatMap(({ inputs = {} }) => Object.values(inputs));
    for (const link of values.filter((value) => Array.isArray(value) && value[0] === id)) {
      link[1] = output_mapping?.find(({ old_idx }) => old_idx === link[1])?.new_idx ?? link[1];
    }
  }
}
