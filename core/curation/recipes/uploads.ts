import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';

const KEPT_MS = 86_400_000;
const MAX_WAITING = 1000;
const NAME_LENGTH = 80;

/** An id ends in the file's name, so that an import's results say which upload they are about. */
export const UPLOAD_ID = /^[a-z\d]{20}-[\w.-]{0,80}$/;

/** Files that wait on disk for an import, so that it can go on after a restart. */
export class Uploads {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  async add(bytes: Buffer, name: string): Promise<string> {
    const count = async (): Promise<number> => (await this.#names()).length;
    if ((await count()) >= MAX_WAITING) await this.prune();
    if ((await count()) >= MAX_WAITING) {
      throw new UserError(
        'queue_full',
        `${MAX_WAITING} uploads are waiting. Import them, or let them expire in a day.`,
      );
    }
    const id = `${newId()}-${name.replace(/[^\w.-]+/g, '_').slice(-NAME_LENGTH)}`;
    await writeAtomically(this.#pathOf(id), bytes);
    return id;
  }

  read(id: string): Promise<Buffer> {
    return readFile(this.#pathOf(id)).catch((cause: unknown) => {
      throw new UserError('not_found', 'That upload was imported already, or has expired. Upload it again.', { cause });
    });
  }

  remove(id: string): Promise<void> {
    return rm(this.#pathOf(id), { force: true });
  }

  async prune(): Promise<void> {
    for (const name of await this.#names()) {
      const path = join(this.#folder, name);
      const stats = await stat(path).catch(() => undefined);
      if (stats && stats.mtimeMs < Date.now() - KEPT_MS) await rm(path, { force: true });
    }
  }

  #names(): Promise<string[]> {
    return readdir(this.#folder).catch(() => []);
  }

  #pathOf(id: string): string {
    return join(this.#folder, id.slice(0, id.indexOf('-')));
  }
}
