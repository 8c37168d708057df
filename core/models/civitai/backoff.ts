import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../base/common/errors.js';
import { ConnectionError } from '../../base/net/open-public.js';
import { BusyError } from './refusals.js';

const WAITS_MS = [1000, 2000, 4000, 8000, 16_000];
/** A server that cannot be reached is more often misspelled than busy. */
const MAX_RECONNECTS = 2;
const MAX_ASKED_WAIT_MS = 60_000;
const MAX_DEFEATS = 3;

/** Tries again while Civitai is busy or out of reach. */
export class Backoff {
  /** By the signal that a task's items share, so that an outage does not cost every one of them the full wait. */
  readonly #defeats = new WeakMap<AbortSignal, { count: number; last: UserError }>();

  /** `gainedGround` tells whether the attempt that just failed got somewhere, which starts the count again. */
  async run<T>(signal: AbortSignal, attempt: () => Promise<T>, gainedGround = (): boolean => false): Promise<T> {
    const defeats = this.#defeats.get(signal);
    if (defeats && defeats.count >= MAX_DEFEATS) {
      throw new UserError('unavailable', `Not tried, after ${MAX_DEFEATS} failures in a row. ${defeats.last.message}`);
    }
    for (let failures = 0; ; failures++) {
      try {
        const result = await attempt();
        this.#defeats.delete(signal);
        return result;
      } catch (error) {
        if (!(error instanceof BusyError || error instanceof ConnectionError)) throw error;
        if (gainedGround()) failures = 0;
        const wait = waitAfter(error, failures);
        if (wait === undefined) {
          this.#defeats.set(signal, { count: (this.#defeats.get(signal)?.count ?? 0) + 1, last: error });
          throw error;
        }
        await sleep(wait, undefined, { signal });
      }
    }
  }
}

function waitAfter(error: BusyError | ConnectionError, failures: number): number | undefined {
  const usual = WAITS_MS[failures];
  if (!(error instanceof BusyError)) return failures < MAX_RECONNECTS ? usual : undefined;
  const wait = error.waitMs ?? usual ?? 0;
  return usual === undefined || wait > MAX_ASKED_WAIT_MS ? undefined : wait;
}
