import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 10;

/** Await what it gives between the steps of a long loop. It hands the event loop back every few milliseconds. */
export function createPacer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MS;
  async function pause(): Promise<void> {
    await setImmediate();
    sliceEnd = performance.now() + SLICE_MS;
  }
  return () => (performance.now() < sliceEnd ? undefined : pause());
}

/**
 * Goes through `items`, handing the event loop back every few milliseconds. Synchronous file calls paced like this
 * are several times faster than a promise for each of ten thousand small files.
 */
export async function paced<T>(items: Iterable<T>, work: (item: T) => void): Promise<void> {
  const pace = createPacer();
  for (const item of items) {
    work(item);
    const pause = pace();
    if (pause) await pause;
  }
}
