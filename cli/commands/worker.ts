import { hostname } from 'node:os';
import { withCleanup } from '../../app/cleanup.js';
import { systemClock } from '../../core/base/common/clock.js';
import { UserError } from '../../core/base/common/errors.js';
import { repeat } from '../../core/base/common/repeat.js';
import { within } from '../../core/base/common/within.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { Broker } from '../../core/rendering/queue/broker/broker.js';
import { Claim } from '../../core/rendering/queue/broker/claim.js';
import { CHECK_MS } from '../../core/rendering/queue/watchdog.js';
import { RedisLink } from '../../core/rendering/queue/workers/redis-link.js';
import { identify, RenderWorker } from '../../core/rendering/queue/workers/render-worker.js';
import { createLog } from '../log.js';
import { untilStopped } from '../stop-signal.js';

const FAREWELL_MS = 1000;
const OFFLINE = { type: 'server', online: false, revision: '' } as const;

/** Renders for a Troupe on another machine. It writes nothing to disk. */
export function worker(settings: Settings): Promise<void> {
  const redisUrl = settings.REDIS_URL;
  if (!redisUrl) throw new UserError('invalid_settings', "A worker needs REDIS_URL, set to the main Troupe's Redis.");
  if (settings.COMFYUI_URL.length === 0)
    throw new UserError('invalid_settings', 'A worker needs a server in COMFYUI_URL.');

  return withCleanup(async (cleanup) => {
    const stopped = untilStopped();
    const log = createLog(settings.TROUPE_LOG_LEVEL);
    const machine = settings.TROUPE_WORKER_NAME ?? hostname();
    const claim = new Claim({
      redisUrl,
      roles: settings.COMFYUI_URL.map((url) => identify(url, machine)),
      refusal: ({ holder, role }) =>
        `Another worker (${holder}) already serves as ${role}: stop it, or give this one another TROUPE_WORKER_NAME.`,
      log,
    });
    cleanup.add(() => claim.close());
    const broker = await Broker.open({ redisUrl, folder: settings.TROUPE_HOME, claim, log });
    cleanup.add(() => broker.close());
    const link = new RedisLink(redisUrl, log);
    cleanup.add(() => link.close());

    const timeoutMs = settings.TROUPE_RENDER_TIMEOUT * 1000;
    const working = settings.COMFYUI_URL.map(async (url) => {
      // Another worker may have the same name. Send and take no message until Redis has granted it to this one.
      await claim.granted;
      const renderer = new RenderWorker({ url, machine, timeoutMs, clock: systemClock, broker, link, log });
      cleanup.add(() => renderer.close());
      // Spares the main process from giving it more work until the silence is noticed.
      const farewell = (): Promise<void> => link.report(renderer.id, { ...OFFLINE, name: renderer.name });
      cleanup.add(() => claim.isHeld && within(FAREWELL_MS, farewell()));
      link.onCommand(renderer.id, (command) => renderer.obey(command));
      await renderer.start();
      const heart = repeat(CHECK_MS, log, () => renderer.heartbeat());
      // A heartbeat that Redis has not answered would wait for ever.
      cleanup.add(() => within(FAREWELL_MS, heart.stop()));
      log.info(`Taking jobs as ${renderer.name}.`);
    });
    await Promise.race([stopped, claim.refused, Promise.all([...working, stopped])]);
  });
}
