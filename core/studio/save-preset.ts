import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Actor } from '../access/actor.js';
import { writeAtomically } from '../common/atomic-write.js';
import { codeOf, UserError } from '../common/errors.js';
import { fold } from '../common/text.js';
import { KINDS } from '../library/kinds.js';
import { kindOfFolder } from '../library/layout.js';
import type { Library } from '../library/library.js';
import { phrase } from '../phrases/phrases.js';

const MAX_ID_LENGTH = 60;
/** Windows' device names, and the words that mean something else in a selection. */
const RESERVED = /^(?:con|prn|aux|nul|com\d|lpt\d|random|none)$/;

/** Adds a preset to the shared library, and never replaces a file. Calls must not overlap. */
export async function savePreset(actor: Actor, library: Library, name: string, data: object): Promise<void> {
  if (!actor.isOperator) throw new UserError('forbidden', phrase('access.operatorsOnly'));
  const catalogue = await library.rescan();
  if (catalogue.find('preset', name)) throw new UserError('conflict', phrase('studio.save.taken', { name }));
  try {
    const existing = (await readdir(library.folder)).find((folder) => kindOfFolder(folder) === 'preset');
    const folder = join(library.folder, existing ?? KINDS.preset.folder);
    // A broken file is in no catalogue, and some file systems ignore case.
    const files = new Set((existing ? await readdir(folder) : []).map((file) => file.toLowerCase()));
    const id = freeId(name, (id) => files.has(`${id}.json`) || catalogue.find('preset', id) !== undefined);
    const json = JSON.stringify({ preset_id: id, preset_name: name, ...data }, null, 2);
    await writeAtomically(join(folder, `${id}.json`), `${json}\n`);
  } catch (error) {
    const code = codeOf(error);
    throw code ? new UserError('unavailable', phrase('studio.save.notWritten', { code }), { cause: error }) : error;
  }
  await library.rescan();
}

function freeId(name: string, isTaken: (id: string) => boolean): string {
  const stem = (fold(name).match(/[a-z0-9]+/g) ?? ['preset']).join('_').slice(0, MAX_ID_LENGTH);
  let id = stem;
  for (let number = 2; RESERVED.test(id) || isTaken(id); number++) id = `${stem}_${number}`;
  return id;
}
