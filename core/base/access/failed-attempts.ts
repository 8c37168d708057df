import ipaddr from 'ipaddr.js';
import { systemClock } from '../common/clock.js';

const WINDOW_MS = 60_000;
const PER_ADDRESS = 20;
const PER_PROXY = 200;
const MAX_TRACKED = 10_000;
const PROXY_RANGES = ['loopback', 'private', 'uniqueLocal', 'carrierGradeNat'];

export interface Caller {
  /** The other end of the connection. */
  address: string;
  /** Whom that end says it speaks for. */
  forwardedFor: string | undefined;
}

/** Counts wrong keys. A window opens with the first one, and nothing prolongs it. */
export class FailedAttempts {
  readonly #windows = new Map<string, { count: number; endsAt: number }>();

  /** Zero when the caller may try. */
  waitMs(caller: Caller): number {
    const waits = allowancesOf(caller).map(([name, limit]) => {
      const window = this.#windows.get(name);
      return window && window.count >= limit ? window.endsAt - systemClock.elapsed() : 0;
    });
    return Math.max(0, ...waits);
  }

  record(caller: Caller): void {
    const now = systemClock.elapsed();
    // The map is in order of opening, and so of ending.
    for (const [name, { endsAt }] of this.#windows) {
      if (endsAt > now && this.#windows.size < MAX_TRACKED) break;
      this.#windows.delete(name);
    }
    for (const [name] of allowancesOf(caller)) {
      const { count, endsAt } = this.#windows.get(name) ?? { count: 0, endsAt: now + WINDOW_MS };
      this.#windows.set(name, { count: count + 1, endsAt });
    }
  }
}

/** A nearby proxy's clients count apart. Its word may be forged, so they also share a larger allowance. */
function allowancesOf({ address, forwardedFor = '' }: Caller): [name: string, limit: number][] {
  const peer = networkOf(address);
  const mayBeProxy = ipaddr.isValid(address) && PROXY_RANGES.includes(ipaddr.process(address).range());
  if (!mayBeProxy || !ipaddr.isValid(forwardedFor)) return [[peer, PER_ADDRESS]];
  return [
    [`${networkOf(forwardedFor)} through ${peer}`, PER_ADDRESS],
    [`all through ${peer}`, PER_PROXY],
  ];
}

/** One IPv6 subscriber has a whole /64. */
function networkOf(address: string): string {
  if (!ipaddr.isValid(address)) return 'unknown';
  return ipaddr.process(address).toByteArray().slice(0, 8).join('.');
}
