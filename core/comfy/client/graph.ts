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

/** How the id of a node begins that writes one frame of a clip, and not the result. */
export const FRAME_NODE = 'troupe_frame_';
