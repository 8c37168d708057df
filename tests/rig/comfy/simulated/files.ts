import { createHash } from 'node:crypto';
import { posix } from 'node:path';

export const FOLDER_TYPES = ['input', 'output', 'temp'];

const pathOf = (type, subfolder, name) => posix.join(type, subfolder.replaceAll('\\', '/'), name);

export const escapesFolder = (subfolder) => /^(\/|\.\.(\/|$))/.test(posix.normalize(subfolder.replaceAll('\\', '/')));

/** The server's input, output and temp folders, in memory. A file is `{digest, read()}`. */
export class FileStore {
  #files = new Map();
  #counters = new Map();

  find(type, subfolder, name) {
    return this.#files.get(pathOf(type, subfolder, name));
  }

  /** Finds a picture as LoadImage names it: `subfolder/name`, perhaps followed by ` [output]`. */
  findAnnotated(annotated) {
    const [, name, type = 'input'] = /^(.*?)(?: \[(input|output|temp)\])?$/s.exec(annotated);
    return this.find(type, '', name.replaceAll('\\', '/'));
  }

  inputNames() {
    return [...this.#files.keys()].flatMap((path) => /^input\/([^/]+)$/.exec(path)?.[1] ?? []).sort();
  }

  /** Returns the name it got, which is numbered when other bytes already have the wanted one. */
  upload({ type, subfolder, name, bytes, overwrite }) {
    const digest = createHash('sha256').update(bytes).digest('hex');
    const { name: stem, ext } = posix.parse(name);
    const isTaken = (candidate) => (this.find(type, subfolder, candidate)?.digest ?? digest) !== digest;
    let free = name;
    for (let copy = 1; !overwrite && isTaken(free); copy++) free = `${stem} (${copy})${ext}`;
    this.#files.set(pathOf(type, subfolder, free), { digest, read: async () => bytes });
    return free;
  }

  /** Stores a render under the prefix's next number and returns it as the history lists it. */
  save(type, prefix, extension, file) {
    const { dir: subfolder, base } = posix.parse(prefix);
    const series = pathOf(type, subfolder, base);
    const number = (this.#counters.get(series) ?? 0) + 1;
    this.#counters.set(series, number);
    const filename = `${base}_${String(number).padStart(5, '0')}_.${extension}`;
    this.#files.set(pathOf(type, subfolder, filename), file);
    return { filename, subfolder, type };
  }

  empty(type) {
    for (const entries of [this.#files, this.#counters]) {
      for (const path of entries.keys()) if (path.startsWith(`${type}/`)) entries.delete(path);
    }
  }
}
