import type { Graph } from '../client/graph.js';

export const PURPOSES = ['draw', 'edit', 'animate', 'video', 'extend', 'cutout', 'upscale', 'control'] as const;
export type Purpose = (typeof PURPOSES)[number];

/**
 * What a picture is for: to be redrawn or be a clip's first frame (`start`), to be looked at by an editing model
 * (`reference`), to lend its look (`style`) or its shapes (`control`), or to be a clip's last frame (`last`).
 */
export const PICTURE_ROLES = ['start', 'reference', 'style', 'control', 'last'] as const;
export type PictureRole = (typeof PICTURE_ROLES)[number];

export interface PictureInput {
  /** The node that loads it. */
  node: string;
  /** A mask belongs to the first picture. */
  role: PictureRole | 'mask';
  required: boolean;
  /** Given no picture, it loads the operator's own. Other optional inputs are then cut out. */
  hasOwn?: boolean;
}

/** A graph that is ready to be bound. Plain JSON. */
export interface Workflow {
  /** Only the nodes that the output draws on. */
  graph: Graph;
  output: string;
  purpose: Purpose;
  /** In the order in which they take pictures. */
  pictures: PictureInput[];
  takesPrompt: boolean;
  /** Files of the rarer loaders, such as ControlNets, that a server was seen to list. */
  listedFiles?: string[];
}

/** Why Troupe cannot use a workflow, and what to do about it. For the operator. */
export class WorkflowError extends Error {
  override name = 'WorkflowError';
}
