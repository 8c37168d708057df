import { setTimeout as sleep } from 'node:timers/promises';
import type { Cleanup } from '../app/cleanup.js';
import { systemClock } from '../core/base/common/clock.js';
import { claimHome, type Home, HomeInUseError } from '../core/base/home/home.js';
import type { Settings } from '../core/base/settings/schema.js';
import { ApiClient } from './api-client.js';
import { createLog } from './log.js';

const STARTING_WAIT_MS = 10_000;
const PAUSE_MS = 200;

export interface Reached {
  client: ApiClient;
  /** Whether Troupe was started just for this command, and so stops with it. */
  isTemporary: boolean;
}

/** The API of the Troupe that holds the home, or of one started in this process when none does. */
export async function reachInstance(settings: Settings, cleanup: Cleanup): Promise<Reached> {
  const deadline = systemClock.elapsed() + STARTING_WAIT_MS;
  for (;;) {
    try {
      const home = claimHome(settings.TROUPE_HOME);
      cleanup.add(() => home.release());
      return { client: await startTemporary(settings, home, cleanup), isTemporary: true };
    } catch (error) {
      if (!(error instanceof HomeInUseError) || systemClock.elapsed() > deadline) throw error;
      if (error.instance) return { client: new ApiClient(error.instance), isTemporary: false };
      await sleep(PAUSE_MS);
    }
  }
}

async function startTemporary(settings: Settings, home: Home, cleanup: Cleanup): Promise<ApiClient> {
  const [{ openServices }, { buildApi }, { listen }] = await Promise.all([
    import('../app/open-services.js'),
    import('../api/app.js'),
    import('../app/listen.js'),
  ]);
  // On the embedded queue, so that the command needs no Redis and cannot disturb a Troupe that uses it.
  const alone = { ...settings, REDIS_URL: undefined };
  const log = createLog(settings.TROUPE_LOG_LEVEL, true);
  const { services, work, isQueueUp } = await openServices({ settings: alone, home, log, clock: systemClock, cleanup });
  const app = await buildApi(services, () => ({ queue: isQueueUp(), library: true, database: true, discord: null }));
  cleanup.add(() => app.close());
  const url = await listen(app, '127.0.0.1', 0);
  await work();
  return new ApiClient({ url, key: services.keys.localKey });
}
