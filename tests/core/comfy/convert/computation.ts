import { createHash } from 'node:crypto';
import { classNamed, declaredInput } from '../../../../core/comfy/client/node-definitions.js';

/** Widgets that only show something. The server reads nothing from them. */
const DISPLAYS = ['IMAGECOMPARE', 'LOAD_3D'];

/**
 * What a graph computes, as one sorted line for each node that an output draws on: its class and declared inputs, with
 * a digest of the node in place of each link. Ids, titles and unused nodes make no difference.
 */
export function computationOf(graph, definitions) {
  const lines = new Map();
  function describe(id) {
    if (lines.has(id)) return lines.get(id);
    const { class_type, inputs } = graph[id];
    const nodeClass = classNamed(definitions, class_type);
    const read = Object.entries(inputs)
      .filter(([name]) => {
        if (class_type === 'CustomCombo') return true;
        const input = declaredInput(nodeClass, name, inputs);
        return input && !DISPLAYS.includes(input.type);
      })
      .map(([name, value]) => `${name}=${Array.isArray(value) ? link(value) : JSON.stringify(value)}`);
    lines.set(id, `${class_type}(${read.sort().join(', ')})`);
    return lines.get(id);
  }
  const link = ([id, slot]) => `#${createHash('sha1').update(describe(id)).digest('hex').slice(0, 8)}.${slot}`;
  for (const [id, node] of Object.entries(graph)) if (classNamed(definitions, node.class_type)?.isOutput) describe(id);
  return [...lines.values()].sort();
}
