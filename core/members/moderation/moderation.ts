import type { Background } from '../../base/common/background.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import type { OutboxOptions } from '../../base/outbox/outbox.js';
import { type BanOptions, type Bans, createBans } from './bans.js';
import { PostUpdates } from './post-updates.js';
import { Reports } from './reports.js';
import { createTakedowns, type TakedownOptions, type Takedowns } from './takedowns.js';

const DAY_MS = 24 * 60 * 60_000;

/** How long settled reports are kept, like the audit log. */
export const RECORD_DAYS = 90;

export interface Moderation extends Takedowns {
  bans: Bans;
  reports: Reports;
  postUpdates: PostUpdates;
}

export type ModerationOptions = BanOptions &
  Omit<TakedownOptions, 'postUpdates'> &
  OutboxOptions & { background: Background };

export function createModeration(options: ModerationOptions): Moderation {
  const { db, log, background } = options;
  const postUpdates = new PostUpdates(options);
  const bans = createBans(options);
  const takedowns = createTakedowns({ ...options, postUpdates });
  let pruning: Repeating | undefined;

  async function prune(): Promise<void> {
    const oldest = Date.now() - RECORD_DAYS * DAY_MS;
    await db.deleteFrom('reports').where('handled_at', '<', oldest).execute();
  }

  background.add({
    start(): Promise<unknown> {
      pruning = repeat(DAY_MS, log, prune);
      return Promise.all([postUpdates.outbox.start(), prune()]).catch((error: unknown) =>
        log.error({ err: error }, 'Moderation records could not be tidied.'),
      );
    },
    close: () => Promise.all([postUpdates.outbox.close(), pruning?.stop()]),
  });
  return { ...takedowns, bans, postUpdates, reports: new Reports({ ...options, postUpdates, bans, takedowns }) };
}
