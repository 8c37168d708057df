import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rm, stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { UserError } from '../../base/common/errors.js';
import type { OpenResponse } from '../../base/net/open-public.js';
import type { ChosenFile } from './choose-file.js';
import type { CivitaiClient } from './client.js';

const MEBIBYTE = 1024 * 1024;
/** Left free, since the database may be on the same disk. */
const RESERVE_BYTES = 256 * MEBIBYTE;
const SIZE_SLACK_BYTES = MEBIBYTE;

export interface WorkContext {
  signal: AbortSignal;
  /** From 0 to 1. */
  progress(fraction: number, activity?: string): void;
}

/** Completes the file at `partial`, from whatever an earlier try left there, and checks its hash. */
export async function transfer(
  client: CivitaiClient,
  file: ChosenFile,
  partial: string,
  context: WorkContext,
): Promise<void> {
  let wasResumed = false;
  let furthest = await sizeOf(partial);
  let reached = furthest;
  const attempt = async (): Promise<void> => {
    const from = await sizeOf(partial);
    await assertRoom(dirname(partial), file.size - from);
    const response = await client.openFile(file.versionId, file.fileId, from, context.signal);
    try {
      wasResumed = response.status !== 200;
      if (response.status !== 416) await append(response, file, partial, wasResumed ? from : 0, context);
    } finally {
      await response.close();
      reached = await sizeOf(partial);
    }
  };
  const madeProgress = (): boolean => {
    const hasGained = reached > furthest;
    furthest = Math.max(furthest, reached);
    return hasGained;
  };
  for (let round = 0; round < 2; round++) {
    await client.retrying(context.signal, attempt, madeProgress);
    if ((await digestOf(partial, context.signal)) === file.sha256) return;
    await rm(partial, { force: true });
    // The bytes of an earlier try may be what is wrong, so a resumed file is fetched once more from the start.
    if (!wasResumed) break;
    furthest = 0;
  }
  throw discarded(file, 'does not have the SHA-256');
}

async function append(
  { chunks }: OpenResponse,
  file: ChosenFile,
  partial: string,
  from: number,
  { progress }: WorkContext,
): Promise<void> {
  const handle = await open(partial, from > 0 ? 'a' : 'w');
  let size = from;
  let percent = -1;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > file.size + SIZE_SLACK_BYTES) break;
      await handle.writeFile(chunk);
      const now = Math.min(Math.floor((100 * size) / file.size), 99);
      if (now > percent) progress(now / 100, `${file.name}: ${mebibytes(size)} of ${mebibytes(file.size)} MB`);
      percent = now;
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
  if (size <= file.size + SIZE_SLACK_BYTES) return;
  await rm(partial, { force: true });
  throw discarded(file, 'is over the size');
}

function discarded({ versionId }: ChosenFile, fault: string): UserError {
  const problem = `The file of version ${versionId} ${fault} that Civitai lists`;
  return new UserError('unavailable', `${problem}, so it was thrown away. Try again later.`);
}

async function assertRoom(folder: string, bytes: number): Promise<void> {
  // Some shares cannot tell, or claim to have no size at all.
  const disk = await statfs(folder).catch(() => undefined);
  if (!disk?.blocks || bytes <= 0 || disk.bavail * disk.bsize >= bytes + RESERVE_BYTES) return;
  const [needed, free] = [bytes + RESERVE_BYTES, disk.bavail * disk.bsize].map(mebibytes);
  throw new UserError(
    'too_large',
    `The download needs ${needed} MiB of free space and ${folder} has ${free} MiB. Make room, or choose another root.`,
  );
}

function mebibytes(bytes: number): number {
  return Math.round(bytes / MEBIBYTE);
}

async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}

async function digestOf(path: string, signal: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { signal, highWaterMark: MEBIBYTE })) hash.update(chunk);
  return hash.digest('hex');
}
