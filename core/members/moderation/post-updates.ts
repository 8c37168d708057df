import { messageOf } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import { Outbox, type OutboxOptions } from '../../base/outbox/outbox.js';

const POLL_MS = 500;
/** How long the outbox leaves alone an update that somebody is making at once. */
const TAKE_OVER_MS = 5000;

/** Each says which message to bring up to date, not how, so making one twice or late is harmless. */
export type PostUpdate =
  | { type: 'report'; reportId: string }
  | { type: 'result'; requestId: string; channelId: string; messageId: string | null }
  | { type: 'galleryPost'; channelId: string; messageId: string; imageId: string };

/** Throwing means "try again later". */
type PostUpdater = (update: PostUpdate) => Promise<unknown>;
type Row = Tables['errands'];

/** What moderation and deletion owe to Discord. It is kept in the database until it has been done. */
export class PostUpdates {
  readonly outbox: Outbox<Row, unknown>;
  readonly #options: OutboxOptions;
  #updater: PostUpdater | undefined;

  constructor(options: OutboxOptions) {
    const { db, log } = options;
    this.#options = options;
    this.outbox = new Outbox<Row, unknown>(options, {
      columns: { table: 'errands', dueAt: 'due_at', attempts: 'attempts' },
      pollMs: POLL_MS,
      // One key for all, so that they are made one at a time.
      dueKeys: async () => (this.#updater ? ['all'] : []),
      async next(_, now): Promise<Row | undefined> {
        const due = db.selectFrom('errands').selectAll().where('due_at', '<=', now).limit(1);
        // Reports go first: one member's deletion can be thousands of messages.
        const report = await due.where('errand', 'like', '{"type":"report"%').executeTakeFirst();
        return report ?? due.executeTakeFirst();
      },
      send: async (row) => this.#updater?.(JSON.parse(row.errand)),
      onRetry: (row, reason) => log.warn(`Discord was not updated (${reason}). Trying again: ${row.errand}`),
      giveUp: (row, error) => log.warn(`Discord was not updated (${messageOf(error)}). Giving up: ${row.errand}`),
      settle: ({ id }) => db.deleteFrom('errands').where('id', '=', id).execute(),
    });
  }

  /** One that is already listed gets a new id, so that an attempt under way cannot tick it off. */
  async add(db: Database, update: PostUpdate): Promise<void> {
    const row = { id: newId(), errand: JSON.stringify(update), attempts: 0, due_at: this.#options.clock.now() };
    await db.replaceInto('errands').values(row).execute();
  }

  /** Until this is called, updates wait. */
  sendWith(updater: PostUpdater): void {
    this.#updater = updater;
  }

  /** Lets `work` make the update at once. If it fails, the update stays listed. */
  async takeOver(update: PostUpdate, work: () => Promise<unknown>): Promise<void> {
    const { db, log } = this.#options;
    const same = db.selectFrom('errands').selectAll().where('errand', '=', JSON.stringify(update));
    const listed = await same.executeTakeFirst();
    if (listed) await this.outbox.postpone(listed, TAKE_OVER_MS);
    try {
      await work();
      if (listed) await db.deleteFrom('errands').where('id', '=', listed.id).execute();
    } catch (error) {
      log.warn(`Discord was not updated (${messageOf(error)}). Trying again shortly.`);
    }
  }
}
