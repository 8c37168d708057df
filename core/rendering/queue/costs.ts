import { type Clock, systemClock } from '../../base/common/clock.js';

const SAMPLES_OF_KIND = 9;
const USUAL_SAMPLES = 21;
const MAX_KINDS = 500;
/** For a picture of 1024×1024 at 25 steps, until one has been measured. */
const FIRST_GUESS_MS = 10_000;
const PICTURES_IN_UNKNOWN_CLIP = 30;
/** However small a picture is, loading its model and prompt takes a part of a turn. */
const LEAST_WORK = 1 / 8;
/** Models this near to each other in speed take turns one for one. */
const ALIKE = 1.5;
const LATELY = { jobs: 20, ms: 10 * 60_000 };

/** What a job's time depends on. */
export interface Effort {
  /** Its workflow and model. */
  costKind: string;
  /** In pictures of 1024×1024 at 25 steps. */
  work: number;
  isClip: boolean;
}

export interface Price {
  ms: number;
  /** Of a member's turns. A usual picture takes one. */
  cost: number;
  /** Against a daily quota. Only a clip is more than one. */
  images: number;
}

/** Plain JSON, so that it lasts over a restart. A rate is milliseconds for each unit of work. */
export interface Measured {
  rates: [kind: string, rates: number[]][];
  pictures: { rate: number; ms: number }[];
}

/** Learns how long each workflow and model takes. Medians keep one model load from counting. */
export class Costs {
  readonly #clock: Clock;
  #rates = new Map<string, number[]>();
  readonly #medians = new Map<string, number>();
  #pictures: Measured['pictures'] = [];
  #usual = { rate: FIRST_GUESS_MS, ms: FIRST_GUESS_MS };
  #ordered: { cost: number; at: number }[] = [];

  constructor(clock: Clock = systemClock) {
    this.#clock = clock;
  }

  get measured(): Measured {
    return { rates: [...this.#rates], pictures: this.#pictures };
  }

  restore({ rates, pictures }: Measured): void {
    this.#rates = new Map(rates);
    this.#pictures = pictures;
    for (const [kind] of rates) this.#summarise(kind);
  }

  learn({ costKind, work, isClip }: Effort, measuredMs: number): void {
    const ms = Math.max(measuredMs, 1);
    const rates = [...(this.#rates.get(costKind) ?? []), ms / work].slice(-SAMPLES_OF_KIND);
    this.#rates.delete(costKind);
    this.#rates.set(costKind, rates);
    const [longestUnused = ''] = this.#rates.keys();
    if (this.#rates.size > MAX_KINDS) for (const map of [this.#rates, this.#medians]) map.delete(longestUnused);
    if (!isClip) this.#pictures = [...this.#pictures, { rate: ms / work, ms }].slice(-USUAL_SAMPLES);
    this.#summarise(costKind);
  }

  msOf({ costKind, work, isClip }: Effort): number {
    const rate = this.#medians.get(costKind);
    if (rate !== undefined) return rate * work;
    return isClip ? this.#usual.ms * PICTURES_IN_UNKNOWN_CLIP : this.#usual.rate * work;
  }

  /** Turns are relative to the usual model, so those given before anything was measured stay comparable. */
  priceOf(effort: Effort): Price {
    const ms = this.msOf(effort);
    const slowness = ms / effort.work / this.#usual.rate;
    const isAlike = slowness < ALIKE && slowness > 1 / ALIKE;
    return {
      ms: Math.round(ms),
      cost: Math.max(effort.work, LEAST_WORK) * (isAlike ? 1 : slowness),
      images: effort.isClip ? Math.max(Math.round(ms / this.#usual.ms), 1) : 1,
    };
  }

  noteOrdered(cost: number): void {
    this.#ordered = [...this.#ordered, { cost, at: this.#clock.elapsed() }].slice(-LATELY.jobs);
  }

  /** The cost of the shortest job that members have ordered lately, and so may order again at any moment. */
  get shortestLately(): number {
    const since = this.#clock.elapsed() - LATELY.ms;
    return Math.min(...this.#ordered.flatMap(({ cost, at }) => (at > since ? cost : [])));
  }

  #summarise(kind: string): void {
    this.#medians.set(kind, median(this.#rates.get(kind) ?? []));
    if (this.#pictures.length === 0) return;
    const of = (key: 'rate' | 'ms'): number => median(this.#pictures.map((picture) => picture[key]));
    this.#usual = { rate: of('rate'), ms: of('ms') };
  }
}

/** Of an even number the lower, since a slow run is more often the odd one. */
function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1] ?? 0;
}
