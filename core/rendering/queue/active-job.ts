import type { Preview } from '../../comfy/client/frames.js';
import type { Need } from '../../comfy/client/inventory.js';
import { needsOf } from '../../planning/graph/needs.js';
import { workOf } from '../../planning/graph/work.js';
import { writeLoraList } from '../../planning/prompt/lora-text.js';
import { isClip, type RenderPlan } from '../../planning/prompt/plan.js';
import type { Effort } from './costs.js';
import type { Candidate } from './scheduler.js';

/** A job that has not ended, as held in memory. Its plan stays in the database. */
export interface ActiveJob extends Candidate, Demands {
  ownerId: string;
  createdAt: number;
  /** Planned before any server's models were known, and so to be planned again. */
  provisional: boolean;
  attempts: number;
  failedOn: string[];
  /** Kept when a server goes quiet, so that the prompt is found again if the server comes back. */
  promptId: string | null;
}

export interface Demands extends Effort {
  checkpoint: string;
  loraChain: string;
  needs: Need[];
  /** Equal for equal needs. */
  needsKey: string;
}

export type Stage = 'offered' | 'submitted' | 'started' | 'rendered';

/** A job in the hands of one server. */
export interface Assignment {
  job: ActiveJob;
  promptId: string;
  plan: RenderPlan;
  stage: Stage;
  /** Whether the server already held another of our prompts. */
  wasSecond: boolean;
  isRecalled: boolean;
  isStoring: boolean;
  /** On the fleet's clock, which is good for durations only. */
  startedAt?: number;
  renderMs?: number;
  fraction: number;
  preview?: Preview;
}

const MAX_SHARED_KEYS = 20_000;
const sharedKeys = new Map<string, string>();

/** One copy for equal needs, so that a search of a long line compares pointers and reads no text. */
export function keyOf(needs: readonly Need[]): string {
  const key = needs.join('\n');
  if (sharedKeys.size >= MAX_SHARED_KEYS) sharedKeys.clear();
  if (!sharedKeys.has(key)) sharedKeys.set(key, key);
  return sharedKeys.get(key) ?? key;
}

export function demandsOf(plan: RenderPlan): Demands {
  const needs = needsOf(plan);
  return {
    checkpoint: plan.checkpoint ?? plan.workflow ?? '',
    loraChain: writeLoraList(plan.loras),
    needs,
    needsKey: keyOf(needs),
    costKind: [plan.workflow, plan.checkpoint, plan.pictures[0]?.upscale && 'upscale'].filter(Boolean).join('\n'),
    work: workOf(plan),
    isClip: isClip(plan),
  };
}

export function newAssignment(job: ActiveJob, promptId: string, plan: RenderPlan, wasSecond: boolean): Assignment {
  return { job, promptId, plan, wasSecond, stage: 'offered', isRecalled: false, isStoring: false, fraction: 0 };
}
