/** A node's id and the index of one of its outputs. */
export type Link = [string, number];

export interface GraphNode {
  class_type: string;
  inputs: Record<string, unknown>;
  /** The server ignores it. */
  _meta?: { title: string };
}

/** A workflow in ComfyUI's API format. */
export type Graph = Record<string, GraphNode>;
