import { Redis } from 'ioredis';
import { codeOf, messageOf } from '../../core/base/common/errors.js';
import { findInstance } from '../../core/base/home/home.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { ApiClient } from '../api-client.js';
import { type Finding, fail, ok, PATIENCE_MS, warn } from './finding.js';
import { checkPort } from './machine.js';

const OLDEST_REDIS = 5;

interface QueueReply {
  paused: boolean;
  running: number;
  waiting: number;
  servers: { state: string }[];
}

export async function checkQueue(settings: Settings): Promise<Finding[]> {
  const backend = settings.REDIS_URL
    ? await checkRedis(settings.REDIS_URL)
    : ok('queue', 'It is embedded, and needs no Redis.');
  const instance = findInstance(settings.TROUPE_HOME);
  const status =
    instance && (await new ApiClient(instance).json<QueueReply>('GET', '/api/v1/queue').catch(() => undefined));
  if (!instance || !status) return [backend, await checkPort(settings)];

  const detail = `Troupe is running at ${instance.url}. Rendering: ${status.running}. Waiting: ${status.waiting}.`;
  if (status.paused)
    return [
      backend,
      warn('queue', `${detail} The queue is paused.`, 'Resume it with /queue resume, or in the console.'),
    ];
  if (status.servers.some(({ state }) => state === 'idle' || state === 'busy')) return [backend, ok('queue', detail)];
  return [backend, fail('queue', `${detail} No server takes work.`, 'Start ComfyUI or a worker, or undrain a server.')];
}

async function checkRedis(url: string): Promise<Finding> {
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: PATIENCE_MS,
    commandTimeout: PATIENCE_MS,
  });
  const errors: unknown[] = [];
  redis.on('error', (error) => errors.push(error));
  const name = `Redis at ${new URL(url).host}`;
  try {
    await redis.connect();
    const info = await redis.info();
    const version = /redis_version:([\d.]+)/.exec(info)?.[1] ?? '?';
    if (Number.parseInt(version, 10) < OLDEST_REDIS) {
      return fail(
        'queue',
        `${name} is version ${version}.`,
        `Use Redis ${OLDEST_REDIS} or later, or remove REDIS_URL.`,
      );
    }
    if (/maxmemory_policy:(?!noeviction)/.test(info)) {
      return warn('queue', `${name} may evict the queue's keys.`, 'Set its maxmemory-policy to noeviction.');
    }
    return ok('queue', `${name} is up, version ${version}.`);
  } catch (error) {
    const [cause = error] = errors;
    return fail(
      'queue',
      `${name} is not usable (${codeOf(cause) ?? messageOf(cause)}).`,
      'Start it, or correct or remove REDIS_URL.',
    );
  } finally {
    redis.disconnect();
  }
}
