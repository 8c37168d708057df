import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../../base/common/errors.js';
import { filesUnder } from '../../base/common/files.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { isClutter, kindOfFolder } from '../../library/entries/layout.js';
import { mediaTypeOf } from '../../rendering/gallery/media-types.js';
import { descend, pictureIn } from './folders.js';
import { type GazeRow, readGazeDatabase } from './gaze-database.js';
import { type Incoming, kindCalled, readIncoming } from './incoming.js';
import { STYLES_FILE } from './styles-file.js';

/** `root` is undefined for a folder of entries that stands alone. */
export async function locateGaze(given: string): Promise<{ root: string | undefined; data: string }> {
  const holdsEntries = async (folder: string): Promise<boolean> =>
    (await readdir(folder).catch(() => [])).some((name) => kindOfFolder(name) || name.toLowerCase() === STYLES_FILE);
  const inner = await descend(given, 'data');
  if (inner && (await holdsEntries(inner))) return { root: given, data: inner };
  if (await holdsEntries(given)) {
    return { root: basename(given).toLowerCase() === 'data' ? dirname(given) : undefined, data: given };
  }
  throw new UserError(
    'invalid_request',
    `${given} has no data/characters or the like. Give GAZE's folder, or its data folder.`,
  );
}

export async function readGaze(given: string): Promise<Incoming> {
  const { root, data } = await locateGaze(given);
  const { catalogue, ...incoming } = await readIncoming(data);
  const database = await descend(root, 'instance', 'database.db');
  const rows = new Map<Entry, GazeRow>();
  for (const row of database ? await readGazeDatabase(database) : []) {
    const entry = row.names.map((name) => catalogue.find(row.kind, name)).find(Boolean);
    if (entry) rows.set(entry, row);
  }
  const entries = incoming.entries.map((entry) => ({
    ...entry,
    data: { ...entry.data, ...rows.get(entry)?.settings },
  }));
  if (!root) return { ...incoming, entries };

  const uploads = (await descend(root, 'static', 'uploads')) ?? join(root, 'static', 'uploads');
  const covers = [...rows].flatMap(([entry, { imagePath }]) => {
    const path = withForwardSlashes(imagePath).replace(/^\/?(?:static\/)?uploads\//i, '');
    return path ? { ...pictureIn(uploads, path, `cover of ${entry.file}`), entry, isAdult: entry.adult } : [];
  });
  // Where two ids share a slug, only the database knows whose folder it is.
  const bySlug = new Map([...rows].map(([entry, { kind, names }]) => [`${kind}/${names.at(-1)}`, entry]));
  const images = (await picturesUnder(uploads)).map((path) => ({
    ...pictureIn(uploads, path, `static/uploads/${path}`),
    entry: ownerOf(path, catalogue, bySlug),
  }));
  return { ...incoming, entries, covers, images };
}

/** Pictures lie in `<kinds>/<slug>/`. Any other folder that is named after a character counts as that character's. */
function ownerOf(path: string, catalogue: Catalogue, bySlug: Map<string, Entry>): Entry | undefined {
  const [top = '', second] = path.split('/').slice(0, -1);
  const kind = (second && kindCalled(top)) || 'character';
  return bySlug.get(`${kind}/${second ?? top}`) ?? catalogue.find(kind, second ?? top);
}

/** Links to folders are not followed. */
async function picturesUnder(folder: string): Promise<string[]> {
  const paths: string[] = [];
  const walk = filesUnder(folder, { skip: ({ entry }) => isClutter(entry.name), onError: () => undefined });
  for await (const { name } of walk) if (mediaTypeOf(name).startsWith('image/')) paths.push(name);
  return paths.sort();
}
