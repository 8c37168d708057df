import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import type { ModelHashes } from './model.js';

export interface HashRequest {
  path: string;
  /** Whether the file has a header for AutoV3 to leave out. */
  isSafetensors: boolean;
}

export type HashNews = { fraction: number } | { hashes: ModelHashes };

/** Small enough to stay in the processor's cache between the two digests. */
const CHUNK_BYTES = 2 ** 18;
const PROGRESS_BYTES = 2 ** 25;

const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
const tell = (news: HashNews): void => parentPort?.postMessage(news);

function hash({ path, isSafetensors }: HashRequest): ModelHashes {
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    const hasHeader = isSafetensors && readSync(file, chunk, 0, 8, 0) === 8;
    const tensorsStart = hasHeader ? 8 + Number(chunk.readBigUInt64LE()) : Number.POSITIVE_INFINITY;
    const [whole, tensors] = [createHash('sha256'), createHash('sha256')];
    for (let done = 0, toldAt = 0; ; ) {
      const length = readSync(file, chunk, 0, CHUNK_BYTES, done);
      if (length === 0) break;
      whole.update(chunk.subarray(0, length));
      if (done + length > tensorsStart) tensors.update(chunk.subarray(Math.max(0, tensorsStart - done), length));
      done += length;
      if (done - toldAt < PROGRESS_BYTES) continue;
      toldAt = done;
      tell({ fraction: Math.min(1, done / size) });
    }
    return { sha256: whole.digest('hex'), autov3: tensorsStart < size ? tensors.digest('hex').slice(0, 12) : null };
  } finally {
    closeSync(file);
  }
}

parentPort?.on('message', (request: HashRequest) => tell({ hashes: hash(request) }));
