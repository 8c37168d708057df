import type { Background } from '../../base/common/background.js';
import { DAY_MS } from '../../base/common/clock.js';
import type { OutboxOptions } from '../../base/outbox/outbox.js';
import { type BanOptions, type Bans, createBans } from './bans.js';
import { PostUpdates } from './post-updates.js';
import { Reports } from './reports.js';
import { createTakedowns, type TakedownOptions, type Takedowns } from './takedowns.js';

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
  const { db, background } = options;
  const postUpdates = new PostUpdates(options);
  const bans = createBans(options);
  const takedowns = createTakedowns({ ...options, postUpdates });

  async function prune(): Promise<void> {
    const oldest = Date.now() - RECORD_DAYS * DAY_MS;
    await db.deleteFrom('reports').where('handled_at', '<', oldest).execute();
    await db.deleteFrom('bans').where('ends_at', '<', Date.now()).execute();
  }

  background.every(DAY_MS, prune);
  background.add(postUpdates.outbox);
  const reports = new Reports({ ...options, postUpdates, bans, takedowns });
  background.add({ start: () => reports.fileFlags(), close: () => reports.settled() });
  options.queue.events.on('flagged', () => void reports.fileFlags());
  return { ...takedowns, bans, postUpdates, reports };
}
