import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 10;

/**
 * Goes through `items`, handing the event loop back every few milliseconds. Synchronous file calls paced like this
 * are several times faster than a promise for each of ten thousand small files.
 */
export async function paced<T>(items: Iterable<T>, work: (item: T) => void): Promise<void> {
  let sliceEnd = performance.now() + SLICE_MS;
  for (const item of items) {
    work(item);
    if (performance.now() < sliceEnd) continue;
    await setImmediate();
    sliceEnd = performance.now() + SLICE_MS;
  }
}
