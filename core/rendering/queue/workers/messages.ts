import type { Sentence } from '../../../base/i18n/phrases.js';
import type { Capabilities } from '../../../comfy/client/capabilities.js';
import type { Preview } from '../../../comfy/client/frames.js';
import type { FailureCause } from '../../../comfy/client/render-error.js';
import type { ServerWorkflows } from '../../../comfy/discovery/found-workflow.js';
import type { RenderPlan } from '../../../planning/prompt/plan.js';

/** One attempt at one job. The main process chooses the prompt's id and stores it before any server hears of it. */
export interface RenderTask {
  promptId: string;
  plan: RenderPlan;
}

export interface ServerReport {
  type: 'server';
  name: string;
  online: boolean;
  /** Changes when the capabilities do, so that those need not travel with every heartbeat. */
  revision: string;
  capabilities?: Capabilities;
  /** The same for the workflows, which are far larger. Empty while they are first being read. */
  workflowsRevision?: string;
  workflows?: ServerWorkflows;
}

export type PromptNews =
  | { type: 'submitted' | 'started' | 'rendered' }
  | { type: 'progress'; fraction: number }
  | { type: 'preview'; bytes: Buffer; extension: Preview['extension'] }
  /** `frames` are small stills of a clip, in base64. */
  | { type: 'finished'; bytes: Buffer; extension: string; notes: Sentence[]; frames?: string[] }
  | { type: 'failed'; cause: FailureCause; message: Sentence };

export type PromptReport = PromptNews & { promptId: string };

/** From a worker to the main process. Any of them may be lost or repeated. */
export type Report = ServerReport | PromptReport;

/** A worker asks for a picture of its task. It has no disk in common with the main process. */
export interface SourceRequest {
  type: 'source';
  promptId: string;
  /** A picture's place in the plan's list, or the mask of the first. */
  part: number | 'mask';
}

/** The file, or why there is none. */
export type SourceAnswer = SourceRequest & { bytes?: Buffer; lack?: 'deleted' | 'unreadable' | 'unassigned' };

/** From the main process to a worker. `withdraw` spares a prompt that has started; `cancel` does not. */
export type Command =
  { type: 'cancel' | 'withdraw'; promptId: string } | { type: 'refresh' } | { type: 'workflows' } | SourceAnswer;

export function renderQueueName(serverId: string): string {
  return `render-${serverId}`;
}
