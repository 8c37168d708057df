import type { Clock } from '../../base/common/clock.js';

const SAMPLES = 20;
const BUSY_WINDOW_MS = 5 * 60_000;

interface Sample {
  /** The milliseconds that such a job takes on the servers at large. */
  cost: number;
  ms: number;
  /** On the clock's `elapsed`. */
  endedAt: number;
}

/** How fast one server has been lately, model loads included. */
export class Timings {
  #samples: Sample[] = [];
  readonly #clock: Clock;
  readonly #since: number;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#since = clock.elapsed();
  }

  record(sample: Sample): void {
    this.#samples.push(sample);
    const from = sample.endedAt - BUSY_WINDOW_MS;
    while (this.#samples.length > SAMPLES && (this.#samples[0] as Sample).endedAt < from) this.#samples.shift();
  }

  /** Above 1 for a server that is faster than the others, and undefined before the first render. */
  get speed(): number | undefined {
    const recent = this.#samples.slice(-SAMPLES);
    if (recent.length === 0) return undefined;
    const total = (key: 'cost' | 'ms'): number => recent.reduce((sum, sample) => sum + sample[key], 0);
    return total('cost') / Math.max(total('ms'), 1);
  }

  /** The share of the last five minutes spent on our prompts, one that began at `runningSince` included. */
  busyShare(runningSince: number | undefined): number {
    const now = this.#clock.elapsed();
    const from = Math.max(this.#since, now - BUSY_WINDOW_MS);
    const overlap = (start: number, end: number): number => Math.max(0, end - Math.max(start, from));
    const busy = this.#samples.reduce((sum, { ms, endedAt }) => sum + overlap(endedAt - ms, endedAt), 0);
    return Math.min(1, (busy + overlap(runningSince ?? now, now)) / Math.max(now - from, 1));
  }
}
