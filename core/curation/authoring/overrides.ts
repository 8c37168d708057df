import { open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf, UserError } from '../../base/common/errors.js';
import { packagePath } from '../../base/common/package-path.js';
import { phrase } from '../../base/i18n/phrases.js';
import { decodeFile } from '../../library/entries/decode-file.js';
import { namesIn } from '../editing/disk.js';

const FOLDER = 'llm';
const MAX_KB = 32;

/** A file of the library's `llm/` folder, or else the shipped one. Read on each use, so an edit needs no restart. */
export async function readLlmFile(libraryFolder: string, name: string): Promise<string> {
  try {
    const folder = pathInAnyCase(libraryFolder, FOLDER);
    // Notepad adds `.txt` to the name, and Windows then hides it.
    const own = folder && (pathInAnyCase(folder, name) ?? pathInAnyCase(folder, `${name}.txt`));
    const bytes = own ? await readStart(own, MAX_KB * 1024 + 1) : await readFile(packagePath('data', FOLDER, name));
    if (bytes.length > MAX_KB * 1024) throw new Error(`It is larger than ${MAX_KB} KB.`);
    const text = decodeFile(bytes).trim();
    if (!text) throw new Error('It is empty.');
    return text;
  } catch (error) {
    throw unusable(name, codeOf(error) ? `It cannot be read (${codeOf(error)}).` : messageOf(error));
  }
}

export function unusable(name: string, problem: string): UserError {
  return new UserError('invalid_settings', phrase('llm.badFile', { file: `${FOLDER}/${name}`, problem }));
}

function pathInAnyCase(folder: string, name: string): string | undefined {
  const names = namesIn(folder).filter((other) => other.toLowerCase() === name.toLowerCase());
  const found = names.includes(name) ? name : names[0];
  return found && join(folder, found);
}

export async function readStart(path: string, length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
