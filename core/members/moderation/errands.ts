import { messageOf } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Log } from '../../base/common/log.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { within } from '../../base/common/within.js';
import type { Database } from '../../base/db/database.js';

const POLL_MS = 500;
const LONGEST_RETRY_MS = 5 * 60_000;
/** With the longest pause, about a day. */
const MAX_ATTEMPTS = 300;
const CLOSE_MS = 5000;

/** Each says which message to bring up to date, not how, so doing one twice or late is harmless. */
export type Errand =
  | { type: 'report'; reportId: string }
  | { type: 'result'; requestId: string; channelId: string; messageId: string | null }
  | { type: 'galleryPost'; channelId: string; messageId: string; imageId: string };

/** Throwing means "try again later". */
export type ErrandRunner = (errand: Errand) => Promise<unknown>;

/** What moderation and deletion owe to Discord. It is kept in the database until it has been done. */
export class Errands {
  readonly #db: Database;
  readonly #log: Log;
  #run: ErrandRunner | undefined;
  #polling: Repeating | undefined;

  constructor({ db, log }: { db: Database; log: Log }) {
    this.#db = db;
    this.#log = log;
  }

  /** One that is already listed gets a new id, so that an attempt under way cannot tick it off. */
  async add(errand: Errand, db = this.#db): Promise<void> {
    const row = { id: newId(), errand: JSON.stringify(errand), attempts: 0, due_at: Date.now() };
    await db.replaceInto('errands').values(row).execute();
  }

  /** Until this is called, errands wait. */
  runWith(run: ErrandRunner): void {
    this.#run = run;
  }

  /** Does at once, and in its own way, what `errand` would. If `work` fails, the errand stays listed. */
  async takeOver(errand: Errand, work: () => Promise<unknown>): Promise<void> {
    const listed = await this.#db
      .updateTable('errands')
      .set({ due_at: Date.now() + 10 * POLL_MS })
      .where('errand', '=', JSON.stringify(errand))
      .returning('id')
      .executeTakeFirst();
    try {
      await work();
      if (listed) await this.#db.deleteFrom('errands').where('id', '=', listed.id).execute();
    } catch (error) {
      this.#log.warn(`Discord was not updated (${messageOf(error)}). Trying again shortly.`);
    }
  }

  async start(): Promise<void> {
    this.#polling = repeat(POLL_MS, this.#log, () => this.#poll());
    // A restart is often the cure, so nothing waits out a pause from before it.
    await this.#db.updateTable('errands').set({ due_at: 0 }).execute();
  }

  async close(): Promise<void> {
    this.#run = undefined;
    await within(CLOSE_MS, Promise.resolve(this.#polling?.stop()));
  }

  async #poll(): Promise<void> {
    while (this.#run) {
      // Reports go first: one member's deletion can be thousands of messages.
      const due = this.#db.selectFrom('errands').selectAll().where('due_at', '<=', Date.now()).limit(1);
      const row =
        (await due.where('errand', 'like', '{"type":"report"%').executeTakeFirst()) ?? (await due.executeTakeFirst());
      if (!row || !this.#run) return;
      const { id, errand, attempts } = row;
      try {
        await this.#run(JSON.parse(errand));
      } catch (error) {
        const isLast = attempts + 1 >= MAX_ATTEMPTS;
        this.#log.warn(
          `Discord was not updated (${messageOf(error)}). ${isLast ? 'Giving up' : 'Trying again'}: ${errand}`,
        );
        const later = { attempts: attempts + 1, due_at: Date.now() + Math.min(1000 * 2 ** attempts, LONGEST_RETRY_MS) };
        await this.#db.updateTable('errands').set(later).where('id', '=', id).execute();
        if (!isLast) continue;
      }
      await this.#db.deleteFrom('errands').where('id', '=', id).execute();
    }
  }
}
