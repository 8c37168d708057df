import { withCleanup } from '../../app/cleanup.js';
import { startTroupe } from '../../app/start.js';
import { systemClock } from '../../core/base/common/clock.js';
import { claimHome } from '../../core/base/home/home.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { createLog } from '../log.js';
import { untilStopped } from '../stop-signal.js';

export function start(settings: Settings): Promise<void> {
  return withCleanup(async (cleanup) => {
    const stopped = untilStopped();
    const log = createLog(settings.TROUPE_LOG_LEVEL);
    const home = claimHome(settings.TROUPE_HOME);
    cleanup.add(() => home.release());
    const { newKey, failure } = await startTroupe({ settings, home, log, clock: systemClock, cleanup });
    // Not through the log, which people paste into bug reports.
    if (newKey) process.stdout.write(`\nYour admin API key, shown only this once: ${newKey}\n\n`);
    await Promise.race([stopped, failure]);
    log.info('Stopping. Unfinished jobs carry on at the next start.');
  });
}
