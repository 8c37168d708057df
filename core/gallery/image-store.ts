import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { writeAtomically } from '../common/atomic-write.js';
import { codeOf } from '../common/errors.js';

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

export interface ImageStore {
  /** Saving the same id and day again replaces the file, so a job that is finished twice leaves one. */
  save(id: string, day: Date, bytes: Buffer, extension: string): Promise<StoredImage>;
  /** Undefined when somebody has removed the file. */
  read(file: string): Promise<Buffer | undefined>;
  remove(file: string): Promise<void>;
}

export function createImageStore(folder: string): ImageStore {
  const pathOf = (file: string): string => join(folder, ...file.split('/'));
  return {
    async save(id, day, bytes, extension): Promise<StoredImage> {
      const file = `${day.toISOString().slice(0, 10)}/${id}.${extension}`;
      const [size] = await Promise.all([sizeOf(bytes), writeAtomically(pathOf(file), bytes)]);
      return { file, ...size, bytes: bytes.length };
    },
    read: (file) =>
      readFile(pathOf(file)).catch((error: unknown) => {
        if (codeOf(error) !== 'ENOENT') throw error;
        return undefined;
      }),
    remove: (file) => rm(pathOf(file), { force: true }),
  };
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
