/** In bytes for each millisecond. Until an upload has been timed, the line is taken for a home's 10 Mbit/s. */
const USUAL_SPEED = 1250;
const SLOWEST_SPEED = 50;
/** Smaller requests show the way there and back, and not the speed. */
const TELLING_BYTES = 50_000;
const SAMPLES = 5;
/** Uploads share the line only while together they take no longer than this. */
const SHARED_MS = 1000;
const LEAST_TIMEOUT_MS = 120_000;
const LEAST_HOLD_MS = 10_000;
/** A light copy has about a tenth of the bytes, and making it must pay for itself this many times over. */
const LIGHT = { saving: 0.9, encodeSpeed: 20_000, margin: 3, leastMs: 150 };

interface Upload {
  bytes: number;
  start(): void;
}

/** The line that results go out on. It keeps them from crowding each other, and learns its speed from them. */
export class Uplink {
  readonly #waiting: Upload[] = [];
  readonly #sending = new Set<Upload>();
  /** Counts the uploads begun, to tell whether one had the line to itself. */
  #begun = 0;
  #speeds: number[] = [];
  #delays: number[] = [];

  get speed(): number {
    return this.#speeds.length > 0 ? Math.max(...this.#speeds) : USUAL_SPEED;
  }

  /** Whether results would have to wait for anything else that is sent now. */
  get isBusy(): boolean {
    return this.#waiting.length > 0 || [...this.#sending].some(({ bytes }) => bytes > this.speed * SHARED_MS);
  }

  /** Whether a light copy of a file this large would arrive clearly sooner. */
  prefersLight(bytes: number): boolean {
    const savedMs = (bytes * LIGHT.saving) / this.speed;
    return savedMs > Math.max((LIGHT.margin * bytes) / LIGHT.encodeSpeed, LIGHT.leastMs);
  }

  /** Runs `send` once the line has room. Its time limit starts then, and grows with the size. */
  async carry<Result>(bytes: number, send: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const release = bytes < TELLING_BYTES ? undefined : await this.#take(bytes);
    const [startedAt, number] = [performance.now(), this.#begun];
    const wasAlone = this.#sending.size === (release ? 1 : 0);
    // One that hangs must not keep the line from the others for its whole time limit.
    const overdue = setTimeout(() => release?.(), Math.max((4 * bytes) / this.speed, LEAST_HOLD_MS));
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), Math.max(bytes / SLOWEST_SPEED, LEAST_TIMEOUT_MS));
    try {
      const result = await send(timeout.signal);
      if (wasAlone && number === this.#begun) this.#note(bytes, performance.now() - startedAt);
      return result;
    } finally {
      for (const each of [overdue, timer]) clearTimeout(each);
      release?.();
    }
  }

  #note(bytes: number, ms: number): void {
    if (bytes < TELLING_BYTES) this.#delays = [...this.#delays, ms].slice(-SAMPLES);
    else {
      const delay = this.#delays.length > 0 ? Math.min(...this.#delays) : 0;
      this.#speeds = [...this.#speeds, bytes / Math.max(ms - delay, ms / 4)].slice(-SAMPLES);
    }
  }

  async #take(bytes: number): Promise<() => void> {
    const upload = { bytes, start: (): void => undefined };
    await new Promise<void>((start) => {
      this.#waiting.push(Object.assign(upload, { start }));
      this.#admit();
    });
    return () => {
      this.#sending.delete(upload);
      this.#admit();
    };
  }

  /** Large ones go one at a time, in order. Small ones go beside them, as many as fit into a second. */
  #admit(): void {
    const room = this.speed * SHARED_MS;
    const isLarge = ({ bytes }: Upload): boolean => bytes > room;
    for (const upload of [...this.#waiting]) {
      const rivals = [...this.#sending].filter((other) => isLarge(other) === isLarge(upload));
      if (rivals.length > 0 && rivals.reduce((sum, { bytes }) => sum + bytes, upload.bytes) > room) continue;
      this.#waiting.splice(this.#waiting.indexOf(upload), 1);
      this.#sending.add(upload);
      this.#begun++;
      upload.start();
    }
  }
}
