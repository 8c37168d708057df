import { EventEmitter } from 'node:events';
import { type Actor, assertOperator } from '../access/actor.js';
import { UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { type Page, type PageQuery, pageOf } from '../common/page.js';
import { type Repeating, repeat } from '../common/repeat.js';
import { createSerial } from '../common/serial.js';
import { within } from '../common/within.js';
import type { Database } from '../db/database.js';
import type { ItemStatus } from '../db/task-tables.js';
import type { OutboxBroker } from '../outbox/outbox.js';
import { TASK_CANCELLED, type Task, type TaskItem, type TaskKind } from './task.js';
import { TaskRun } from './task-run.js';
import { type TaskRow, TaskStore } from './task-store.js';

const QUEUE = 'tasks';
/** Tasks of one kind run one after another, so this only has to exceed the number of kinds. */
const CONCURRENCY = 32;
const POLL_MS = 2000;
const CLOSE_MS = 3000;
const KEPT_MS = 30 * 86_400_000;
const MAX_UNFINISHED = 200;

export interface TasksOptions {
  db: Database;
  broker: OutboxBroker;
  log: Log;
}

/** Slow work that has progress, can be cancelled and survives a restart. Emits `changed` with a task's id, often. */
export class Tasks extends EventEmitter<{ changed: [id: string] }> {
  readonly #options: TasksOptions;
  readonly #store: TaskStore;
  readonly #kinds = new Map<string, TaskKind<unknown>>();
  readonly #running = new Map<string, { kind: string; run: TaskRun; ended: Promise<unknown> }>();
  readonly #inTurn = createSerial();
  #polling: Repeating | undefined;
  #isClosed = false;

  constructor(options: TasksOptions) {
    super();
    this.setMaxListeners(0);
    this.#options = options;
    this.#store = new TaskStore(options.db);
  }

  /** Returns the function that starts such a task. Whether the actor may is for its caller to check. */
  define<Params>(kind: TaskKind<Params>): (actor: Actor, params: Params) => Promise<Task> {
    this.#kinds.set(kind.name, kind as TaskKind<unknown>);
    return async (actor, params) => {
      const row = await this.#inTurn(() => this.#accept(kind.name, actor, params));
      this.emit('changed', row.id);
      await this.#offerNext();
      return this.#describe(row);
    };
  }

  /** Call it once every kind is defined. */
  async start(): Promise<void> {
    const { broker, log } = this.#options;
    await this.#store.removeEndedBefore(Date.now() - KEPT_MS);
    await broker.work<{ id: string }>(QUEUE, CONCURRENCY, ({ id }) => this.#take(id));
    if (this.#isClosed) return;
    this.#polling = repeat(POLL_MS, log, () => this.#offerNext());
    await this.#offerNext();
  }

  async get(actor: Actor, id: string): Promise<Task> {
    return this.#describe(await this.#own(actor, id));
  }

  /** What a task of that kind was started with, if it has ended without a result. */
  async paramsOfFailed(actor: Actor, id: string, kind: string): Promise<unknown> {
    assertOperator(actor);
    const row = await this.#store.row(id);
    return row?.kind === kind && ['failed', 'cancelled'].includes(row.status) ? JSON.parse(row.params) : undefined;
  }

  async list(actor: Actor, { cursor, limit }: PageQuery): Promise<Page<Task>> {
    assertOperator(actor);
    const rows = await this.#store.rows(cursor, limit + 1);
    return pageOf(await Promise.all(rows.map((row) => this.#describe(row))), limit, ({ id }) => id);
  }

  async unfinishedIds(actor: Actor): Promise<string[]> {
    assertOperator(actor);
    return (await this.#store.unfinished()).map(({ id }) => id);
  }

  async items(
    actor: Actor,
    id: string,
    { cursor, limit, status }: PageQuery & { status?: ItemStatus },
  ): Promise<Page<TaskItem>> {
    await this.#own(actor, id);
    if (cursor && !/^\d{1,15}$/.test(cursor)) {
      throw new UserError('invalid_request', 'cursor: give the `next` of the page before.');
    }
    const items = await this.#store.items(id, { status, after: cursor ? Number(cursor) : -1, limit: limit + 1 });
    const shown = items.map(({ memo: _, ...item }) => item);
    return pageOf(shown, limit, ({ position }) => String(position));
  }

  /** Items that have ended stay done. Cancelling a task that has ended changes nothing. */
  async cancel(actor: Actor, id: string): Promise<Task> {
    await this.#own(actor, id);
    await this.#store.update(id, { status: 'cancelled', finished_at: Date.now() });
    this.#running.get(id)?.run.abort.abort(TASK_CANCELLED);
    this.emit('changed', id);
    return this.get(actor, id);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#polling?.stop();
    const running = [...this.#running.values()];
    for (const { run } of running) run.abort.abort();
    await within(CLOSE_MS, Promise.all(running.map(({ ended }) => ended)));
  }

  async #accept(kind: string, actor: Actor, params: unknown): Promise<TaskRow> {
    if ((await this.#store.unfinished()).length >= MAX_UNFINISHED) {
      throw new UserError('queue_full', `${MAX_UNFINISHED} tasks are unfinished. Wait for some, or cancel them.`);
    }
    await this.#store.removeEndedBefore(Date.now() - KEPT_MS);
    return this.#store.insert(kind, actor, params);
  }

  async #own(actor: Actor, id: string): Promise<TaskRow> {
    const row = await this.#store.row(id);
    if (row && (actor.isOperator || JSON.parse(row.actor).id === actor.id)) return row;
    throw new UserError('not_found', 'There is no such task. Ended ones are kept for 30 days.');
  }

  #describe(row: TaskRow): Promise<Task> {
    return this.#store.describe(row, this.#running.get(row.id)?.run);
  }

  /** The oldest unfinished task of each kind that is not under way. */
  async #offerNext(): Promise<void> {
    const unfinished = await this.#store.unfinished();
    const taken = new Set([...this.#running.values()].map(({ kind }) => kind));
    for (const { id, kind } of unfinished) {
      if (!taken.has(kind)) void this.#options.broker.offer(QUEUE, id, { id });
      taken.add(kind);
    }
  }

  async #take(id: string): Promise<void> {
    const row = await this.#store.row(id);
    const kind = row && this.#kinds.get(row.kind);
    const isBusy = [...this.#running.values()].some((other) => other.kind === row?.kind);
    if (!row || row.finished_at !== null || isBusy || this.#isClosed) return;
    const changed = (): void => void this.emit('changed', id);
    if (!kind) {
      const error = 'This Troupe cannot do that kind of task. Its release or its settings have changed.';
      await this.#store.update(id, { status: 'failed', error, finished_at: Date.now() });
      return changed();
    }
    const run = new TaskRun(row, kind, { store: this.#store, log: this.#options.log, changed });
    const ended = run.toEnd().finally(() => this.#running.delete(id));
    this.#running.set(id, { kind: row.kind, run, ended });
    await ended;
    changed();
    if (!this.#isClosed) await this.#offerNext();
  }
}
