import type { Background } from '../../base/common/background.js';
import type { Log } from '../../base/common/log.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { type BanOptions, type Bans, createBans } from './bans.js';
import { Errands } from './errands.js';
import { Reports } from './reports.js';
import { createTakedowns, type TakedownOptions, type Takedowns } from './takedowns.js';

const DAY_MS = 24 * 60 * 60_000;

/** How long settled reports are kept, like the audit log. */
export const RECORD_DAYS = 90;

export interface Moderation extends Takedowns {
  bans: Bans;
  reports: Reports;
  errands: Errands;
}

export type ModerationOptions = BanOptions & Omit<TakedownOptions, 'errands'> & { log: Log; background: Background };

export function createModeration(options: ModerationOptions): Moderation {
  const { db, log, background } = options;
  const errands = new Errands(options);
  const bans = createBans(options);
  const takedowns = createTakedowns({ ...options, errands });
  let pruning: Repeating | undefined;

  async function prune(): Promise<void> {
    const oldest = Date.now() - RECORD_DAYS * DAY_MS;
    await db.deleteFrom('reports').where('handled_at', '<', oldest).execute();
  }

  background.add({
    start(): Promise<unknown> {
      pruning = repeat(DAY_MS, log, prune);
      return Promise.all([errands.start(), prune()]).catch((error: unknown) =>
        log.error({ err: error }, 'Moderation records could not be tidied.'),
      );
    },
    close: () => Promise.all([errands.close(), pruning?.stop()]),
  });
  return { ...takedowns, bans, errands, reports: new Reports({ ...options, errands, bans, takedowns }) };
}
