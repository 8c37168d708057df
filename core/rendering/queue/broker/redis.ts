import { Redis } from 'ioredis';
import { codeOf, messageOf } from '../../../base/common/errors.js';
import type { Log } from '../../../base/common/log.js';

const LONGEST_RETRY_MS = 1000;

/** A connection that reconnects for ever. It leaves telling the operator to the broker's. */
export function connectQuietly(url: string): Redis {
  return new Redis(url, {
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => Math.min(attempt * 100, LONGEST_RETRY_MS),
  }).on('error', () => undefined);
}

/** One that also says once when Redis goes away, and once when it is back. */
export function connectRedis(url: string, log: Log): Redis {
  const redis = connectQuietly(url);
  const { host } = new URL(url);
  let isDown = false;
  redis.on('error', (error) => {
    if (isDown) return;
    isDown = true;
    log.warn(
      `Redis at ${host} is not usable (${codeOf(error) ?? messageOf(error)}). ` +
        'Start it, or correct or remove REDIS_URL; jobs wait until then.',
    );
  });
  redis.on('ready', () => {
    if (isDown) log.info(`Redis at ${host} is up.`);
    isDown = false;
  });
  return redis;
}

/** Unlike `events.once`, this outlasts the errors of failed attempts. */
export function whenReady(redis: Redis): Promise<void> {
  return new Promise((resolve) => (redis.status === 'ready' ? resolve() : redis.once('ready', resolve)));
}
