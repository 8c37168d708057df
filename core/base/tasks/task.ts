import type { Actor } from '../access/actor.js';
import type { ItemStatus, TaskStatus } from '../db/task-tables.js';
import type { Sentence } from '../i18n/phrases.js';

export interface Task {
  id: string;
  kind: string;
  createdAt: number;
  finishedAt: number | null;
  status: TaskStatus;
  /** Null until the items have been listed. */
  total: number | null;
  counts: Record<Exclude<ItemStatus, 'pending'>, number>;
  /** From 0 to 1. */
  progress: number;
  /** What the running items say that they are doing. */
  activity: string[];
  result: unknown;
  error: Sentence | null;
}

export interface TaskItem {
  position: number;
  item: string;
  status: ItemStatus;
  result: unknown;
  /** Why it failed or was skipped. */
  error: Sentence | null;
}

export interface TaskContext<Params> {
  taskId: string;
  actor: Actor;
  params: Params;
  /** Aborts when the task is cancelled, with `TASK_CANCELLED` as its reason, and also when Troupe stops. */
  signal: AbortSignal;
}

export interface ItemContext<Params> extends TaskContext<Params> {
  /** What `remember` stored for this item before a restart. */
  memo: string | null;
  remember(memo: string): Promise<void>;
  /** How far this item is, from 0 to 1, and what it is doing. */
  progress(fraction: number, activity?: string): void;
}

export type ItemOutcome = { result?: unknown } | { skipped: string };

/** A kind of slow work, as a list of items. An item that throws fails alone; one cut off by a restart runs again. */
export interface TaskKind<Params> {
  name: string;
  /** Items at once. After a failure it drops to one, and climbs back with each success. */
  concurrency?: number;
  /** Runs once. `Params` must be plain JSON. */
  items(context: TaskContext<Params>): Promise<string[]> | string[];
  run(item: string, context: ItemContext<Params>): Promise<ItemOutcome>;
  /** Gives the task's own result, once every item has ended. */
  finish?(items: TaskItem[], context: TaskContext<Params>): Promise<unknown>;
  /** Removes what the items were read from. It runs once the task has ended, since until then one may run again. */
  tidy?(context: TaskContext<Params>): Promise<unknown>;
}

export const TASK_CANCELLED = new Error('The task was cancelled.');
