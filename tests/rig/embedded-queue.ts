import { embeddedBackend } from '../../core/rendering/queue/broker/backends.js';
import { copyQueueTemplate } from './queue-template.js';
import { lastingScratchFolder } from './scratch.js';

const idle = [];

/**
 * Lends a real embedded queue that an earlier Troupe of this process has left open, since opening one costs more
 * than the rest of a start. What it still holds does no harm: a Troupe empties each queue before it works on it.
 */
export async function borrowEmbeddedQueue(_folder, log) {
  const backend = idle.pop() ?? (await openNew(log));
  let isBorrowed = true;
  return {
    ...backend,
    open: async () => {},
    close: async () => {
      if (isBorrowed) idle.push(backend);
      isBorrowed = false;
    },
  };
}

async function openNew(log) {
  const folder = lastingScratchFolder();
  copyQueueTemplate(folder);
  const backend = await embeddedBackend(folder, log);
  await backend.open();
  return backend;
}
