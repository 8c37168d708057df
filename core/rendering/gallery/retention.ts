import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Background } from '../../base/common/background.js';
import { DAY_MS, HOUR_MS } from '../../base/common/clock.js';
import { messageOf } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import type { Settings } from '../../base/settings/schema.js';
import type { ImageStore } from './image-store.js';
import { pruneImages, storedBytes } from './prune-images.js';
import { pruneAudit, pruneRequests, pruneSearches, pruneUploads } from './prune-leftovers.js';

const MEGABYTE = 1024 * 1024;
const IMAGES_EVERY_MS = 10 * 60_000;

export interface Retention {
  /** Removes now all that is due, and says how much of each there was. */
  prune(): Promise<Record<'images' | 'uploads' | 'requests' | 'audit' | 'searches', number>>;
}

export interface RetentionOptions {
  db: Database;
  images: ImageStore;
  settings: Pick<Settings, 'TROUPE_KEEP_DAYS' | 'TROUPE_DISK_BUDGET_MB'>;
  background: Background;
  log: Log;
}

export function createRetention({ db, images, settings, background, log }: RetentionOptions): Retention {
  const maxAgeMs = settings.TROUPE_KEEP_DAYS * DAY_MS || Number.POSITIVE_INFINITY;
  const maxBytes = settings.TROUPE_DISK_BUDGET_MB * MEGABYTE || Number.POSITIVE_INFINITY;
  const oneAtATime = createSerial();
  let timers: Repeating[] = [];
  let isClosed = false;
  let wasOverBudget = false;

  /** SQLite blocks the process while it works, so others get a turn after each batch. */
  async function run(what: string, batches: AsyncIterable<number>): Promise<number> {
    if (isClosed) return 0;
    let total = 0;
    for await (const removed of batches) {
      total += removed;
      await yieldToOthers();
      if (isClosed) break;
    }
    if (total > 0) log.info(`Retention removed ${what}: ${total}.`);
    return total;
  }

  async function removeImages(): Promise<number> {
    const removed = await run('images', pruneImages({ db, images, log }, { maxAgeMs, maxBytes }));
    const isOverBudget = !isClosed && (await storedBytes(db)) > maxBytes;
    if (isOverBudget && !wasOverBudget) {
      log.warn(
        'The images take more than TROUPE_DISK_BUDGET_MB, and all that are left are favourites, covers, undelivered, ' +
          'in use or under an hour old. Raise the budget, or delete some.',
      );
    }
    wasOverBudget = isOverBudget;
    return removed;
  }

  const prune: Retention['prune'] = () =>
    oneAtATime(async () => ({
      images: await removeImages(),
      uploads: await run('uploads', pruneUploads({ db, images, log })),
      requests: await run('requests without images', pruneRequests(db)),
      audit: await run('audit entries', pruneAudit(db)),
      searches: await run('gallery searches', pruneSearches(db)),
    }));

  background.add({
    start(): void {
      timers = [repeat(HOUR_MS, log, prune), repeat(IMAGES_EVERY_MS, log, () => oneAtATime(removeImages))];
      // Not awaited: a long backlog must not hold up the start.
      prune().catch((error: unknown) => log.warn(`Retention failed (${messageOf(error)}). It runs again in an hour.`));
    },
    async close(): Promise<void> {
      isClosed = true;
      await Promise.all([...timers.map((timer) => timer.stop()), oneAtATime(async () => undefined)]);
    },
  });
  return { prune };
}
