import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf, UserError } from '../../../base/common/errors.js';
import type { Log } from '../../../base/common/log.js';
import { connectQuietly } from './redis.js';

const RENEW_MS = 1000;
/** Frees the claim when its owner's machine vanishes without closing its connection to Redis. */
const EXPIRY_MS = 10_000;

/**
 * Takes or renews every key, or returns the rival that has one. A holder listens on a channel named by its token, so
 * one that was killed is known to be gone as soon as its socket closes.
 */
const TAKE = `
for _, key in ipairs(KEYS) do
  local held = redis.call('HMGET', key, 'token', 'holder', 'renewals', 'role')
  if held[1] and held[1] ~= ARGV[1] and redis.call('PUBLISH', held[1], '') > 0 then return held end
end
for index, key in ipairs(KEYS) do
  redis.call('HSET', key, 'token', ARGV[1], 'holder', ARGV[2], 'role', ARGV[3 + index])
  redis.call('HINCRBY', key, 'renewals', 1)
  redis.call('PEXPIRE', key, ARGV[3])
end`;

type Rival = [token: string, holder: string, renewals: string, role: string];

export interface ClaimOptions {
  redisUrl: string;
  /** What only one process on a Redis database may be, each with what to call it in a refusal. */
  roles: { id: string; name: string }[];
  /** The sentence for the process that has to go. */
  refusal(rival: { holder: string; role: string }): string;
  log: Log;
}

/** Keeps a second process from working the same queues, where each would drop the other's jobs. */
export class Claim {
  /** Resolves once the roles are ours, which may be never. */
  readonly granted: Promise<void>;
  /** Rejects with the refusal when a living process has one of the roles, at the start or later. */
  readonly refused: Promise<void>;
  readonly #options: ClaimOptions;
  readonly #token = `troupe:alive:${randomUUID()}`;
  readonly #redis: Redis;
  readonly #presence: Redis;
  #isHeld = false;
  #isClosed = false;
  #lastFailure: string | undefined;

  constructor(options: ClaimOptions) {
    this.#options = options;
    this.#redis = connectQuietly(options.redisUrl);
    this.#presence = connectQuietly(options.redisUrl);
    let grant: () => void;
    this.granted = new Promise((resolve) => {
      grant = resolve;
    });
    this.refused = this.#keep(() => grant());
    // Its owner may still be starting, and not yet listening.
    this.refused.catch(() => undefined);
  }

  get isHeld(): boolean {
    return this.#isHeld;
  }

  close(): void {
    this.#isClosed = true;
    this.#presence.disconnect();
    this.#redis.disconnect();
  }

  async #keep(grant: () => void): Promise<void> {
    for (let seen: Rival | undefined; !this.#isClosed; await sleep(RENEW_MS, undefined, { ref: false })) {
      const rival = await this.#take().catch((error: unknown) => this.#noteFailure(error));
      if (rival === null) {
        this.#isHeld = true;
        grant();
      }
      if (!rival) continue;
      const [token, holder, renewals, role] = rival;
      // An open connection can outlive its machine. Only a renewal, or being replaced, proves a rival alive.
      if (this.#isHeld || (token === seen?.[0] && renewals !== seen[2])) {
        this.#isHeld = false;
        throw new UserError('conflict', this.#options.refusal({ holder, role }));
      }
      seen = rival;
    }
  }

  async #take(): Promise<Rival | null> {
    const { roles } = this.#options;
    await this.#presence.subscribe(this.#token);
    const keys = roles.map(({ id }) => `troupe:claim:${id}`);
    const values = [this.#token, `process ${process.pid} on ${hostname()}`, EXPIRY_MS];
    const names = roles.map(({ name }) => name);
    return (await this.#redis.eval(TAKE, keys.length, ...keys, ...values, ...names)) as Rival | null;
  }

  /** A Redis that is away fails no command: it makes it wait. This is one that is full or read-only. */
  #noteFailure(error: unknown): undefined {
    const failure = messageOf(error);
    if (!this.#isClosed && failure !== this.#lastFailure) this.#options.log.warn(`Redis refuses a write (${failure}).`);
    this.#lastFailure = failure;
  }
}
