import { type ApiKeys, createApiKeys } from '../core/base/access/api-keys.js';
import { type AuditLog, createAuditLog } from '../core/base/audit/audit-log.js';
import type { Background, BackgroundWork } from '../core/base/common/background.js';
import { type Clock, HOUR_MS } from '../core/base/common/clock.js';
import type { Log } from '../core/base/common/log.js';
import { type Repeating, repeat } from '../core/base/common/repeat.js';
import { rotateCopies } from '../core/base/db/copies.js';
import { type Database, openDatabase } from '../core/base/db/database.js';
import type { Home } from '../core/base/home/home.js';
import type { Settings } from '../core/base/settings/schema.js';
import type { embeddedBackend } from '../core/rendering/queue/broker/backends.js';
import type { Cleanup } from './cleanup.js';

/** What whoever starts Troupe hands it. */
export interface Environment {
  settings: Settings;
  home: Home;
  log: Log;
  clock: Clock;
  cleanup: Cleanup;
  /** By default the queue is opened in the home. */
  openEmbeddedQueue?: typeof embeddedBackend;
}

export interface BaseArea extends Environment {
  db: Database;
  audit: AuditLog;
  keys: ApiKeys;
  background: Background;
  /** Starts what services do unasked. */
  startBackground(): Promise<unknown>;
}

export async function openBaseArea(environment: Environment): Promise<BaseArea> {
  const { settings, home, log, clock, cleanup } = environment;
  const db = await openDatabase(home.database, log);
  cleanup.add(() => db.destroy());
  const waiting: BackgroundWork[] = [];
  const background: Background = {
    add(work): void {
      waiting.push(work);
      cleanup.add(() => work.close());
    },
    every(pauseMs, chore): void {
      let repeating: Repeating | undefined;
      background.add({
        async start(): Promise<void> {
          repeating = repeat(pauseMs, log, chore, clock);
          await chore().catch((error: unknown) => log.error({ err: error }, 'A background check failed.'));
        },
        close: () => repeating?.stop(),
      });
    },
  };
  background.every(HOUR_MS, () => rotateCopies(home.database, clock.now()));
  const audit = createAuditLog({ db, log });
  const keys = createApiKeys(db, settings.TROUPE_API_KEY);
  const startBackground = (): Promise<unknown> => Promise.all(waiting.map((work) => work.start()));
  return { ...environment, db, audit, keys, background, startBackground };
}
