import type { Selectable, Updateable } from 'kysely';
import type { Actor } from '../access/actor.js';
import { newId } from '../common/ids.js';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import type { ItemStatus } from '../db/task-tables.js';
import { readSentence } from '../i18n/phrases.js';
import type { Task, TaskItem } from './task.js';

const BATCH = 1000;

export type TaskRow = Selectable<Tables['tasks']>;

/** Tasks and their items in SQLite. */
export class TaskStore {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  insert(kind: string, actor: Actor, params: unknown): Promise<TaskRow> {
    const texts = { actor: JSON.stringify(actor), params: JSON.stringify(params ?? null) };
    return this.#db
      .insertInto('tasks')
      .values({ id: newId(), kind, created_at: Date.now(), status: 'pending', ...texts })
      .returningAll()
      .executeTakeFirstOrThrow();
  }

  row(id: string): Promise<TaskRow | undefined> {
    return this.#db.selectFrom('tasks').selectAll().where('id', '=', id).executeTakeFirst();
  }

  /** Newest first. */
  rows(before: string | undefined, limit: number): Promise<TaskRow[]> {
    const all = this.#db.selectFrom('tasks').selectAll().orderBy('id', 'desc').limit(limit);
    return (before ? all.where('id', '<', before) : all).execute();
  }

  unfinished(): Promise<Pick<TaskRow, 'id' | 'kind'>[]> {
    return this.#db.selectFrom('tasks').select(['id', 'kind']).where('finished_at', 'is', null).orderBy('id').execute();
  }

  /** Leaves a task that has ended as it is, and then resolves to false. */
  async update(id: string, changes: Updateable<Tables['tasks']>): Promise<boolean> {
    const update = this.#db.updateTable('tasks').set(changes).where('id', '=', id).where('finished_at', 'is', null);
    return (await update.executeTakeFirst()).numUpdatedRows > 0;
  }

  async removeEndedBefore(time: number): Promise<void> {
    await this.#db.deleteFrom('tasks').where('finished_at', '<', time).execute();
  }

  addItems(task_id: string, items: readonly string[]): Promise<void> {
    const rows = items.map((item, position) => ({ task_id, position, item, status: 'pending' as const }));
    return this.#db.transaction().execute(async (transaction) => {
      for (let from = 0; from < rows.length; from += BATCH) {
        await transaction
          .insertInto('task_items')
          .values(rows.slice(from, from + BATCH))
          .execute();
      }
      await transaction.updateTable('tasks').set({ total: rows.length }).where('id', '=', task_id).execute();
    });
  }

  async items(
    taskId: string,
    filter: { status?: ItemStatus; after?: number; limit?: number } = {},
  ): Promise<(TaskItem & { memo: string | null })[]> {
    const all = this.#db
      .selectFrom('task_items')
      .select(['position', 'item', 'status', 'memo', 'result', 'error'])
      .where('task_id', '=', taskId)
      .where('position', '>', filter.after ?? -1)
      .orderBy('position')
      .limit(filter.limit ?? -1);
    const rows = await (filter.status ? all.where('status', '=', filter.status) : all).execute();
    return rows.map((row) => ({ ...row, error: readSentence(row.error), result: JSON.parse(row.result ?? 'null') }));
  }

  async updateItem(taskId: string, position: number, changes: Updateable<Tables['task_items']>): Promise<void> {
    await this.#db
      .updateTable('task_items')
      .set(changes)
      .where('task_id', '=', taskId)
      .where('position', '=', position)
      .execute();
  }

  /** `underWay` is how much of their work the running items have done between them. */
  async describe(row: TaskRow, { underWay, activity } = { underWay: 0, activity: [] as string[] }): Promise<Task> {
    const tallies = await this.#db
      .selectFrom('task_items')
      .select(({ fn }) => ['status', fn.countAll<number>().as('count')])
      .where('task_id', '=', row.id)
      .groupBy('status')
      .execute();
    const count = (status: ItemStatus): number => tallies.find((tally) => tally.status === status)?.count ?? 0;
    const { id, kind, status, total } = row;
    const error = readSentence(row.error);
    const ended = total ? (total - count('pending') + underWay) / total : 0;
    return {
      ...{ id, kind, status, total, error, activity, createdAt: row.created_at, finishedAt: row.finished_at },
      counts: { done: count('done'), skipped: count('skipped'), failed: count('failed') },
      progress: status === 'done' ? 1 : Math.min(ended, 1),
      result: JSON.parse(row.result ?? 'null'),
    };
  }
}
