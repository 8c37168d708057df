export type TaskStatus = 'pending' | 'running' | 'done' | 'failed' | 'cancelled';
export type ItemStatus = 'pending' | 'done' | 'skipped' | 'failed';

export interface TaskTables {
  /** Work of many steps that has begun. `work` is JSON. */
  journal: { id: string; kind: string; attempts: number; due_at: number; work: string };
  tasks: {
    id: string;
    kind: string;
    created_at: number;
    actor: string;
    params: string;
    status: TaskStatus;
    /** Null until the items have been listed. */
    total: number | null;
    result: string | null;
    error: string | null;
    finished_at: number | null;
  };
  task_items: {
    task_id: string;
    position: number;
    item: string;
    status: ItemStatus;
    memo: string | null;
    result: string | null;
    error: string | null;
  };
}
