import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const folders = [];

/** A new temporary folder holding `files` (path to text, bytes or JSON). */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'troupe-'));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

/** A temporary folder that outlives a test file, and goes at the end of the run. */
export function lastingScratchFolder() {
  return mkdtempSync(join(process.env.TROUPE_TEST_SCRATCH ?? scratchFolder(), 'lasting-'));
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(path, isRaw ? content : JSON.stringify(content, null, 2));
  }
}

export function removeScratchFolders() {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
