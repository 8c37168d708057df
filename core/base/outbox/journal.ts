import type { Background } from '../common/background.js';
import { messageOf, UserError } from '../common/errors.js';
import { newId } from '../common/ids.js';
import { createSerial, type Serial } from '../common/serial.js';
import { within } from '../common/within.js';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { phrase } from '../i18n/phrases.js';
import { Outbox, type OutboxOptions } from './outbox.js';

/** Longer work goes on in the background. */
const WAIT_MS = 5000;

type Row = Tables['journal'];

export interface JournalOptions extends OutboxOptions {
  background: Background;
}

export interface JournalKind<Work> {
  /** Stored with each row, and so never changed. */
  name: string;
  /** Completes or undoes the work from wherever it stopped. It must be safe to run twice. */
  finish(work: Work, signal: AbortSignal): Promise<unknown>;
  /** A lock that the work shares with others. */
  inTurn?: Serial;
}

/** Work that has been written down. Use it within the turn that added it. */
export interface JournalEntry<Work> {
  /** Changes what is left to do, in the transaction that makes it so. */
  update(transaction: Database, work: Work): Promise<unknown>;
  finish(): Promise<void>;
}

/**
 * An outbox for work of many steps. The work is written down before its first step and struck out after its last,
 * so whatever a kill or a failure cuts short is taken up again, oldest first. `Work` must be plain JSON.
 */
export class Journal<Work> {
  readonly #options: JournalOptions;
  readonly #kind: JournalKind<Work>;
  readonly #serial: Serial;
  readonly #closing = new AbortController();

  constructor(options: JournalOptions, kind: JournalKind<Work>) {
    const { log, background } = options;
    this.#options = options;
    this.#kind = kind;
    this.#serial = kind.inTurn ?? createSerial();
    const outbox = new Outbox<Omit<Row, 'work'>, void>(options, {
      columns: { table: 'journal', dueAt: 'due_at', attempts: 'attempts' },
      dueKeys: async () => [kind.name],
      next: (_, now) => this.#oldest().then((row) => (row && row.due_at <= now ? row : undefined)),
      send: () => this.inTurn(async () => undefined),
      onRetry: (_, reason) => this.#warn(reason),
      giveUp: (_, error) => log.error(`The ${kind.name} cannot be finished (${messageOf(error)}). Giving up.`),
      settle: ({ id }) => this.#strike(id),
    });
    background.add({
      start: () => outbox.start(),
      close: () => {
        this.#closing.abort(new UserError('unavailable', phrase('queue.stopping')));
        return Promise.all([
          outbox.close(),
          within(
            WAIT_MS,
            this.#serial(async () => undefined),
          ),
        ]);
      },
    });
  }

  async add(work: Work): Promise<JournalEntry<Work>> {
    const id = newId();
    const row = { id, kind: this.#kind.name, work: JSON.stringify(work), attempts: 0, due_at: 0 };
    await this.#options.db.insertInto('journal').values(row).execute();
    return {
      update: (transaction, next) =>
        transaction.updateTable('journal').set('work', JSON.stringify(next)).where('id', '=', id).execute(),
      finish: () => this.#finish(id),
    };
  }

  /** Runs `step` alone, once all earlier work is finished. Rejects if that cannot be. */
  inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    return this.#serial(async () => {
      for (let row = await this.#oldest(); row; row = await this.#oldest()) await this.#finish(row.id);
      return step();
    });
  }

  /** Takes up what is written down, and waits a moment for it. Never rejects: what fails is tried again later. */
  async catchUp(): Promise<void> {
    const finishing = this.inTurn(async () => undefined).catch((error: unknown) => this.#warn(messageOf(error)));
    await within(WAIT_MS, finishing);
  }

  #oldest(): Promise<Omit<Row, 'work'> | undefined> {
    const rows = this.#options.db.selectFrom('journal').select(['id', 'kind', 'attempts', 'due_at']);
    return rows.where('kind', '=', this.#kind.name).orderBy('id').limit(1).executeTakeFirst();
  }

  async #finish(id: string): Promise<void> {
    const row = await this.#options.db.selectFrom('journal').select('work').where('id', '=', id).executeTakeFirst();
    if (row) await this.#kind.finish(JSON.parse(row.work), this.#closing.signal);
    await this.#strike(id);
  }

  async #strike(id: string): Promise<void> {
    await this.#options.db.deleteFrom('journal').where('id', '=', id).execute();
  }

  #warn(reason: string): void {
    if (this.#closing.signal.aborted) return;
    this.#options.log.warn(`The ${this.#kind.name} is not finished yet (${reason}). Trying again.`);
  }
}
