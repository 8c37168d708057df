import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../base/common/package-path.js';
import type { HashNews, HashRequest } from './hash-worker.js';
import { isSafetensors } from './header.js';
import type { ModelHashes } from './model.js';

const IDLE_MS = 2000;

/** Hashes files on threads. One is kept for a moment, since starting it takes longer than a small file does. */
export class Hasher {
  #idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

  async hash(path: string, signal: AbortSignal, onProgress?: (fraction: number) => void): Promise<ModelHashes> {
    signal.throwIfAborted();
    // A thread cannot load TypeScript, so this is the built file even when the rest runs from source.
    const worker =
      this.#take() ?? new Worker(packagePath('dist', 'core', 'models', 'index', 'hash-worker.js'), { execArgv: [] });
    try {
      worker.ref();
      worker.postMessage({ path, isSafetensors: isSafetensors(path) } satisfies HashRequest);
      for await (const [news] of on(worker, 'message', { signal }) as AsyncIterable<[HashNews]>) {
        onProgress?.('fraction' in news ? news.fraction : 1);
        if (!('hashes' in news)) continue;
        this.#keep(worker);
        return news.hashes;
      }
      throw new Error('The hashing thread ended without a result.');
    } catch (error) {
      // It may yet fail while it is being stopped, and an error that nobody listens for ends the process.
      await worker.on('error', () => undefined).terminate();
      throw signal.aborted ? signal.reason : error;
    }
  }

  async close(): Promise<void> {
    await this.#take()?.terminate();
  }

  #take(): Worker | undefined {
    const idle = this.#idle;
    this.#idle = undefined;
    clearTimeout(idle?.timer);
    return idle?.worker;
  }

  #keep(worker: Worker): void {
    void this.close();
    worker.unref();
    this.#idle = { worker, timer: setTimeout(() => void this.close(), IDLE_MS).unref() };
  }
}
