import type { Selectable, Updateable } from 'kysely';
import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import { hasEnded } from '../../base/db/job-tables.js';
import type { RunState, StudioTables } from '../../base/db/studio-tables.js';
import { phrase, readSentence, type Sentence, storeSentence } from '../../base/i18n/phrases.js';
import { randomSeed } from '../../planning/prompt/random.js';
import type { Generation, Order } from '../../rendering/generation/generation.js';
import type { Records, RequestRecord } from '../../rendering/queue/records.js';
import type { RenderQueue } from '../../rendering/queue/render-queue.js';
import type { Preferences } from '../preferences/preferences.js';

export const MAX_ENDLESS_CAP = 100;
/** The queue's events drive a run. This only catches what a failed step left behind. */
const POLL_MS = 5000;
const ENDING_SHOWN_MS = 60 * 60_000;

type Row = Selectable<StudioTables['studio_runs']>;
export type EndlessOrder = Pick<Order, 'selection' | 'destination' | 'isPrivate'>;

export interface Run {
  state: RunState;
  made: number;
  cap: number;
  error: Sentence | null;
}

export interface EndlessOptions {
  db: Database;
  generation: Generation;
  preferences: Preferences;
  queue: RenderQueue;
  records: Records;
  log: Log;
}

/** Repeats an order in idle time. The next picture is placed only once the last one has arrived. */
export class Endless {
  readonly #options: EndlessOptions;
  readonly #inTurn = createSerial();
  #polling: Repeating | undefined;
  #isPollDue = false;
  #isClosed = false;

  constructor(options: EndlessOptions) {
    this.#options = options;
  }

  start(): void {
    const { queue, log } = this.#options;
    queue.events.on('ended', this.#wake).on('delivered', this.#wake);
    this.#polling = repeat(POLL_MS, log, this.#wake);
    this.#wake();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#options.queue.events.off('ended', this.#wake).off('delivered', this.#wake);
    await this.#polling?.stop();
    await this.#inTurn(async () => undefined);
  }

  /** The member's run, or the one that ended lately. */
  async runOf({ id }: Actor): Promise<Run | undefined> {
    const row = await this.#row(id);
    if (!row || (row.state !== 'running' && Date.now() - row.changed_at > ENDING_SHOWN_MS)) return undefined;
    return { state: row.state, made: row.made, cap: row.cap, error: readSentence(row.error) };
  }

  /** Throws if the first picture is refused, and then there is no run. */
  async begin(actor: Actor, order: EndlessOrder, cap: number): Promise<void> {
    if (!Number.isInteger(cap) || cap < 1 || cap > MAX_ENDLESS_CAP) {
      throw new UserError('invalid_request', phrase('studio.endless.badCap', { limit: MAX_ENDLESS_CAP }));
    }
    await this.#inTurn(async () => {
      if ((await this.#row(actor.id))?.state === 'running')
        throw new UserError('conflict', phrase('studio.endless.busy'));
      const request = await this.#place(actor, order);
      const asked = { owner_id: actor.id, actor: JSON.stringify(actor), order: JSON.stringify(order), cap };
      await this.#options.db
        .replaceInto('studio_runs')
        .values({ ...asked, state: 'running', placed: 1, made: 0, request_id: request.id, changed_at: Date.now() })
        .execute();
    });
  }

  /** Also cancels the picture under way. Stopping twice is no error. */
  stop({ id }: Actor): Promise<void> {
    return this.#inTurn(async () => {
      const run = await this.#row(id);
      if (run?.state !== 'running') return;
      await this.#update(run, { state: 'stopped' });
      await this.#options.queue.cancel(({ requestId }) => requestId === run.request_id);
      if ((await this.#underWay(run))?.jobs[0]?.status === 'done') await this.#update(run, { made: run.made + 1 });
    });
  }

  readonly #wake = (): void => {
    if (this.#isPollDue) return;
    this.#isPollDue = true;
    this.#inTurn(async () => {
      this.#isPollDue = false;
      if (this.#isClosed) return;
      const runs = await this.#options.db
        .selectFrom('studio_runs')
        .selectAll()
        .where('state', '=', 'running')
        .execute();
      for (const run of runs) await this.#advance(run);
    }).catch((error: unknown) => this.#options.log.error({ err: error }, 'An endless run could not be advanced.'));
  };

  async #advance(run: Row): Promise<void> {
    const request = await this.#underWay(run);
    if (request && !hasSettled(request)) return;
    const error = request && mishapOf(request);
    const made = run.made + Number(run.request_id !== null && (!request || request.jobs[0]?.status === 'done'));
    if (error) return this.#update(run, { made, state: 'failed', error: storeSentence(error) });
    if (run.placed >= run.cap) return this.#update(run, { made, state: 'finished' });
    // Counted before it is placed, so that no crash carries a run past its cap.
    await this.#update(run, { made, placed: run.placed + 1, request_id: null });
    try {
      const next = await this.#place(JSON.parse(run.actor), JSON.parse(run.order));
      await this.#update(run, { request_id: next.id });
    } catch (refusal) {
      const isExpected = refusal instanceof UserError;
      if (!isExpected) this.#options.log.error({ err: refusal }, 'An endless run failed.');
      await this.#update(run, {
        state: 'failed',
        error: storeSentence(isExpected ? refusal.phrase : phrase('bot.failed')),
      });
    }
  }

  async #place(actor: Actor, order: EndlessOrder): Promise<RequestRecord> {
    const { generation, preferences } = this.#options;
    const isPrivate = order.isPrivate ?? (await preferences.get(actor)).private;
    return generation.submit(actor, {
      selection: { ...order.selection, seed: randomSeed(), count: 1 },
      // Only an answer to an interaction can be private, so a private run's pictures stay in the gallery.
      destination: isPrivate ? undefined : order.destination,
      isPrivate,
      background: true,
    });
  }

  async #underWay({ request_id }: Row): Promise<RequestRecord | undefined> {
    return request_id === null ? undefined : this.#options.records.request(request_id);
  }

  #row(ownerId: string): Promise<Row | undefined> {
    return this.#options.db.selectFrom('studio_runs').selectAll().where('owner_id', '=', ownerId).executeTakeFirst();
  }

  async #update({ owner_id }: Row, changes: Updateable<StudioTables['studio_runs']>): Promise<void> {
    await this.#options.db
      .updateTable('studio_runs')
      .set({ ...changes, changed_at: Date.now() })
      .where('owner_id', '=', owner_id)
      .execute();
  }
}

function hasSettled({ jobs, delivery }: RequestRecord): boolean {
  if (!jobs.every(hasEnded)) return false;
  return delivery === 'none' || delivery === 'delivered' || delivery === 'undeliverable';
}

function mishapOf({ jobs: [job], delivery }: RequestRecord): Sentence | undefined {
  if (job?.status === 'failed') return job.error ?? phrase('bot.failed');
  if (job?.status === 'cancelled') return phrase('studio.endless.cancelled');
  return delivery === 'undeliverable' ? phrase('studio.endless.undeliverable') : undefined;
}
