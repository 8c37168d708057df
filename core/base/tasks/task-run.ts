import { setImmediate as nextTurn } from 'node:timers/promises';
import { codeOf, UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { wellFormed } from '../common/text.js';
import { storeSentence } from '../i18n/phrases.js';
import { TASK_CANCELLED, type TaskContext, type TaskItem, type TaskKind } from './task.js';
import type { TaskRow, TaskStore } from './task-store.js';

/** One process's go at a task: it takes up the items that are still pending. */
export class TaskRun {
  readonly abort = new AbortController();
  readonly #fractions = new Map<number, number>();
  readonly #activities = new Map<number, string>();
  readonly #row: TaskRow;
  readonly #kind: TaskKind<unknown>;
  readonly #context: TaskContext<unknown>;
  readonly #parts: { store: TaskStore; log: Log; changed(): void };

  constructor(row: TaskRow, kind: TaskKind<unknown>, parts: { store: TaskStore; log: Log; changed(): void }) {
    this.#row = row;
    this.#kind = kind;
    this.#parts = parts;
    this.#context = {
      taskId: row.id,
      actor: JSON.parse(row.actor),
      params: JSON.parse(row.params),
      signal: this.abort.signal,
    };
  }

  get underWay(): number {
    return [...this.#fractions.values()].reduce((sum, fraction) => sum + fraction, 0);
  }

  get activity(): string[] {
    return [...this.#activities.values()];
  }

  async toEnd(): Promise<void> {
    const { store, changed, log } = this.#parts;
    const { id, total } = this.#row;
    const { signal } = this.abort;
    try {
      if (!(await store.update(id, { status: 'running' }))) return;
      changed();
      if (total === null) await store.addItems(id, await this.#kind.items(this.#context));
      changed();
      await this.#runItems();
      signal.throwIfAborted();
      const result = await this.#kind.finish?.(await store.items(id), this.#context);
      await store.update(id, { status: 'done', result: JSON.stringify(result ?? null), finished_at: Date.now() });
    } catch (error) {
      if (signal.aborted && signal.reason !== TASK_CANCELLED) return;
      if (!signal.aborted)
        await store.update(id, { status: 'failed', error: this.#explain(error), finished_at: Date.now() });
    }
    await this.#kind.tidy?.(this.#context).catch((err: unknown) => log.error({ err }, 'A task left files behind.'));
  }

  async #runItems(): Promise<void> {
    const most = this.#kind.concurrency ?? 1;
    const running = new Set<Promise<unknown>>();
    let allowed = most;
    for (const item of await this.#parts.store.items(this.#row.id, { status: 'pending' })) {
      // Items that never wait would otherwise keep Discord from being answered.
      await nextTurn();
      while (running.size >= allowed) await Promise.race(running);
      if (this.abort.signal.aborted) break;
      const run = this.#runItem(item).then((succeeded) => {
        allowed = succeeded ? Math.min(most, allowed + 1) : 1;
        running.delete(run);
      });
      running.add(run);
    }
    await Promise.all(running);
  }

  /** Never rejects. */
  async #runItem({ item, position, memo }: TaskItem & { memo: string | null }): Promise<boolean> {
    const { store, changed, log } = this.#parts;
    const save = (changes: Parameters<TaskStore['updateItem']>[2]): Promise<void> =>
      store.updateItem(this.#row.id, position, changes);
    const progress = (fraction: number, activity?: string): void => {
      if (!this.#fractions.has(position)) return;
      this.#fractions.set(position, Math.min(Math.max(fraction || 0, 0), 1));
      if (activity) this.#activities.set(position, activity);
      changed();
    };
    this.#fractions.set(position, 0);
    try {
      const outcome = await this.#kind.run(item, {
        ...this.#context,
        memo,
        progress,
        remember: (memo) => save({ memo }),
      });
      // Once its row has ended, the item counts in full.
      this.#fractions.delete(position);
      if ('skipped' in outcome) await save({ status: 'skipped', error: outcome.skipped });
      else await save({ status: 'done', result: JSON.stringify(outcome.result ?? null) });
      return true;
    } catch (error) {
      if (this.abort.signal.aborted) return false;
      await save({ status: 'failed', error: this.#explain(error) }).catch((err: unknown) =>
        log.error({ err }, 'A task item was not recorded.'),
      );
      return false;
    } finally {
      this.#fractions.delete(position);
      this.#activities.delete(position);
      changed();
    }
  }

  #explain(error: unknown): string {
    if (error instanceof UserError) return wellFormed(storeSentence(error.phrase));
    this.#parts.log.error({ err: error }, `The task "${this.#row.kind}" hit an error.`);
    return `It hit an unexpected error (${codeOf(error) ?? 'internal'}). Troupe's log has the details.`;
  }
}
