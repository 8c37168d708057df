import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Graph, Link } from '../../comfy/client/graph.js';
import { type Inventory, type Need, splitNeed } from '../../comfy/client/inventory.js';
import { RenderError } from '../../comfy/client/render-error.js';

/** Collects the nodes of a graph for one server. */
export class GraphBuilder {
  readonly graph: Graph = {};
  /** The nodes that report progress, in the order that they run. */
  readonly stages: string[] = [];
  /** What the member should know about how this server differs from what was asked. */
  readonly notes: Sentence[] = [];
  readonly inventory: Inventory;

  constructor(inventory: Inventory) {
    this.inventory = inventory;
  }

  /** Returns a link to the node's first output. */
  add(id: string, nodeClass: string, inputs: Record<string, unknown>): Link {
    this.graph[id] = { class_type: nodeClass, inputs };
    return [id, 0];
  }

  addStage(id: string, nodeClass: string, inputs: Record<string, unknown>): Link {
    this.stages.push(id);
    return this.add(id, nodeClass, inputs);
  }

  /** A name as this server spells it. */
  spell(need: Need): string {
    const located = this.inventory.locate(need);
    if (located) return located.name;
    const [category, name] = splitNeed(need);
    throw new RenderError('lost', phrase('queue.modelLost', { category, name }));
  }
}
