import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../base/common/package-path.js';
import { createSerial } from '../../base/common/serial.js';
import { SIDE, squaresOf } from './frames.js';

/** The thread holds about 180 MB, and takes a second to start. */
const IDLE_MS = 120_000;
const TIMEOUT_MS = 60_000;

/** Scores pictures on a thread of its own, one at a time. */
export class Classifier {
  readonly #inTurn = createSerial();
  #worker: Worker | undefined;
  #idle: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** How likely the picture, or the worst of its frames, is to be explicit: from 0 to 1. Rejects if that is unknown. */
  async score(picture: Buffer): Promise<number> {
    const scores: number[] = [];
    for (const square of await squaresOf(picture)) {
      scores.push(await this.#ask(square).catch(() => this.#ask(square)));
    }
    return Math.max(...scores);
  }

  /** Loads the model while the GPU is still at work. */
  warmUp(): void {
    if (!this.#worker) this.#ask(Buffer.alloc(SIDE * SIDE * 3)).catch(() => undefined);
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#stop();
  }

  #ask(square: Buffer): Promise<number> {
    return this.#inTurn(async () => {
      clearTimeout(this.#idle);
      const worker = this.#start();
      try {
        worker.postMessage(square);
        const [score] = await once(worker, 'message', { signal: AbortSignal.timeout(TIMEOUT_MS) });
        if (!Number.isFinite(score)) throw new Error('The classifier gave no score.');
        this.#idle = setTimeout(() => void this.#stop(), IDLE_MS).unref();
        return score;
      } catch (error) {
        await this.#stop();
        throw error;
      }
    });
  }

  #start(): Worker {
    if (this.#isClosed) throw new Error('Troupe is stopping.');
    // A thread cannot load TypeScript, so this is the built file even when the rest runs from source.
    const file = packagePath('dist', 'core', 'rendering', 'pixels', 'classifier-worker.js');
    // An error that nobody listens for would end the process.
    this.#worker ??= new Worker(file, { execArgv: [] }).on('error', () => undefined);
    return this.#worker;
  }

  async #stop(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    clearTimeout(this.#idle);
    await worker?.terminate();
  }
}
