import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import sharp from 'sharp';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { filesUnder, ignoreMissing } from '../../base/common/files.js';

// libvips would otherwise keep 50 MB of pictures that are never asked for twice, and hold their files open on Windows.
sharp.cache(false);

export interface StoredImage {
  /** Relative to the store, with forward slashes. */
  file: string;
  /** Zero for a video. */
  width: number;
  height: number;
  bytes: number;
}

/** A member's own picture. The hash is short enough for a component's id. */
export type StoredInput = StoredImage & { hash: string };

const HASH_LENGTH = 32;

export interface ImageStore {
  /** Saving the same id and day again replaces the file, so a job that is finished twice leaves one. */
  save(id: string, day: Date, bytes: Buffer, extension: string): Promise<StoredImage>;
  write(file: string, bytes: Buffer): Promise<StoredImage>;
  /** Removes whatever `save` has written, whole or in part, for these ids and days. */
  unsave(images: readonly { id: string; day: Date }[]): Promise<void>;
  /** Named by content, so the same PNG sent twice is kept once. */
  saveInput(ownerId: string, png: Buffer): Promise<StoredInput>;
  findInput(ownerId: string, hash: string): Promise<StoredInput | undefined>;
  /** Every member's uploads, each with the time at which it was last sent. */
  inputs(): AsyncIterable<{ file: string; savedAt: number }>;
  /** Undefined when somebody has removed the file. */
  read(file: string): Promise<Buffer | undefined>;
  sizeOnDisk(file: string): Promise<number | undefined>;
  /** Both ends of `range` are included. */
  stream(file: string, range?: { start: number; end: number }): Readable;
  remove(file: string): Promise<void>;
}

export function createImageStore(folder: string): ImageStore {
  const pathOf = (file: string): string => join(folder, ...file.split('/'));
  const read: ImageStore['read'] = (file) => readFile(pathOf(file)).catch(ignoreMissing);

  async function write(file: string, bytes: Buffer): Promise<StoredImage> {
    const [size] = await Promise.all([sizeOf(bytes), writeAtomically(pathOf(file), bytes)]);
    return { file, ...size, bytes: bytes.length };
  }

  return {
    read,
    save: (id, day, bytes, extension) => write(`${folderFor(day)}/${id}.${extension}`, bytes),
    write,
    sizeOnDisk: async (file) => (await stat(pathOf(file)).catch(ignoreMissing))?.size,
    stream: (file, range) => createReadStream(pathOf(file), range),
    async unsave(images): Promise<void> {
      for (const day of new Set(images.map((image) => folderFor(image.day)))) {
        for await (const { name } of filesUnder(pathOf(day))) {
          if (images.some(({ id }) => name.startsWith(`${id}.`))) await rm(pathOf(`${day}/${name}`), { force: true });
        }
      }
    },
    async saveInput(ownerId, png): Promise<StoredInput> {
      const hash = createHash('sha256').update(png).digest('hex').slice(0, HASH_LENGTH);
      return { ...(await write(inputFile(ownerId, hash), png)), hash };
    },
    async findInput(ownerId, hash): Promise<StoredInput | undefined> {
      const file = inputFile(ownerId, hash);
      const png = await read(file);
      return png && { file, hash, ...(await sizeOf(png)), bytes: png.length };
    },
    async *inputs(): ReturnType<ImageStore['inputs']> {
      for await (const { name, path } of filesUnder(pathOf('inputs'))) {
        const found = await stat(path).catch(ignoreMissing);
        if (found && name.split('/').length === 2) yield { file: `inputs/${name}`, savedAt: found.mtimeMs };
      }
    },
    async remove(file): Promise<void> {
      // A kill during a write leaves the second.
      for (const path of [pathOf(file), `${pathOf(file)}.partial`]) await rm(path, { force: true });
    },
  };
}

function folderFor(day: Date): string {
  return day.toISOString().slice(0, 10);
}

function inputFile(ownerId: string, hash: string): string {
  return `inputs/${[ownerId, hash].map((part) => part.replace(/\W/g, '_')).join('/')}.png`;
}

/** Zero for what is not a picture. */
export async function sizeOf(bytes: Buffer): Promise<{ width: number; height: number }> {
  try {
    const { width, height } = await sharp(bytes).metadata();
    return { width, height };
  } catch {
    return { width: 0, height: 0 };
  }
}
