import { arrayOf } from '../../base/common/loose.js';
import { classNamed, type NodeClass, type NodeDefinitions } from '../client/node-definitions.js';
import { ConversionError, nameNode, SAVE_AGAIN } from './conversion-error.js';
import { type EditorFile, type EditorGraph, type EditorNode, LIMITS, tooLarge } from './editor-file.js';
import { groupAsSubgraph } from './group-nodes.js';
import { withCurrentClass } from './retired-nodes.js';
import { readWidgets, type Widgets } from './widgets.js';

/** The workflow, or one use of a subgraph. A subgraph that is used twice has two scopes. */
export interface Scope {
  graph: EditorGraph;
  /** By the id that a node has in `graph`. */
  nodes: Map<string, PlacedNode>;
  /** The node that stands for this subgraph, one level up. */
  host?: PlacedNode;
}

export interface PlacedNode {
  /** As in the API graph: `outer:inner`. */
  id: string;
  node: EditorNode;
  scope: Scope;
  /** False when it or a subgraph around it is muted or bypassed. */
  isActive: boolean;
  nodeClass?: NodeClass | undefined;
  widgets?: Widgets | undefined;
  /** For a node that stands for a subgraph or a group. */
  inner?: Scope;
  /** Values that a subgraph's node has for the widgets that it shows from here, by name. */
  promoted: Map<string, unknown>;
}

/** Every node of the workflow and of its subgraphs and groups, each subgraph's node before those inside it. */
export function unpack(file: EditorFile, definitions: NodeDefinitions): PlacedNode[] {
  const placedNodes = new Map<string, PlacedNode>();
  let parts = 0;

  function fill(scope: Scope, around: EditorGraph[]): void {
    for (const saved of scope.graph.nodes.values()) {
      const placed = place(withCurrentClass(saved, definitions), scope, definitions);
      const { id, node } = placed;
      if (placedNodes.has(id)) {
        throw new ConversionError(`Node ${nameNode(id, node)} has the number of another node. ${SAVE_AGAIN}`);
      }
      placedNodes.set(id, placed);
      scope.nodes.set(node.id, placed);

      const graph =
        file.subgraphs.get(node.type) ?? (placed.isActive ? groupAsSubgraph(id, node, file, definitions) : undefined);
      parts += node.inputs.length + (graph?.inputs.length ?? 0) + arrayOf(node.properties.proxyWidgets).length;
      if (placedNodes.size > LIMITS.nodes || parts > LIMITS.parts) {
        throw tooLarge(`more than ${LIMITS.nodes} nodes or ${LIMITS.parts} inputs once its subgraphs are unpacked`);
      }
      if (!graph) continue;
      if (around.includes(graph)) {
        throw new ConversionError(`The subgraph of node ${nameNode(id, node)} contains itself. Remove that node.`);
      }
      if (around.length >= LIMITS.nesting) throw tooLarge(`subgraphs nested more than ${LIMITS.nesting} deep`);
      placed.inner = { graph, nodes: new Map(), host: placed };
      fill(placed.inner, [...around, graph]);
    }
  }

  fill({ graph: file.root, nodes: new Map() }, []);
  return [...placedNodes.values()];
}

function place(node: EditorNode, scope: Scope, definitions: NodeDefinitions): PlacedNode {
  const { host } = scope;
  const nodeClass = classNamed(definitions, node.type);
  return {
    id: host ? `${host.id}:${node.id}` : node.id,
    node,
    scope,
    isActive: node.state === 'active' && (host?.isActive ?? true),
    nodeClass,
    widgets: nodeClass && readWidgets(node, nodeClass),
    promoted: new Map(),
  };
}
