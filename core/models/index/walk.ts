import type { Dirent } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { withoutExtension } from '../../base/common/model-names.js';
import { type Siblings, siblingsOf } from './companions.js';
import type { Link } from './model-index.js';

export interface FoundFile {
  root: string;
  name: string;
  path: string;
  siblings: Siblings;
}

export interface Walked {
  files: FoundFile[];
  links: Link[];
  /** Folders that could not be read, and links that lead nowhere. What was known of them may be on a loose drive. */
  unreachable: string[];
}

interface Place {
  root: string;
  name: string;
  path: string;
  real: string;
}

/** Lists the model files under some roots. Each file is listed once, however many links lead to it. */
export async function walk(roots: readonly string[], signal?: AbortSignal): Promise<Walked> {
  const walked: Walked = { files: [], links: [], unreachable: [] };
  const names = new Map<string, string>();
  const linked: (Omit<Place, 'real'> & { siblings: Siblings })[] = [];
  const missing = (path: string): undefined => void walked.unreachable.push(path);

  function isNew({ real, name }: Place): boolean {
    const known = names.get(real);
    if (known === undefined) names.set(real, name);
    else if (known !== name) walked.links.push([name, known]);
    return known === undefined;
  }

  function addFile(place: Place, siblings: Siblings): void {
    const { root, name, path } = place;
    if (withoutExtension(name) !== name && isNew(place)) walked.files.push({ root, name, path, siblings });
  }

  async function enter(folder: Place): Promise<void> {
    signal?.throwIfAborted();
    if (!isNew(folder)) return;
    const entries: Dirent[] =
      (await readdir(folder.path, { withFileTypes: true }).catch(() => missing(folder.path))) ?? [];
    const siblings = siblingsOf(entries.map(({ name }) => name));
    for (const entry of entries) {
      // Such as .git, and the ._ files that macOS leaves on other systems' drives.
      if (entry.name.startsWith('.')) continue;
      const path = join(folder.path, entry.name);
      const place = { root: folder.root, name: folder.name + entry.name, path, real: join(folder.real, entry.name) };
      if (entry.isSymbolicLink()) linked.push({ ...place, siblings });
      else if (entry.isDirectory()) await enter({ ...place, name: `${place.name}/` });
      else if (entry.isFile()) addFile(place, siblings);
    }
  }

  for (const root of roots) {
    const real = await realpath(root).catch(() => missing(root));
    if (real) await enter({ root, name: '', path: root, real });
  }
  // Links come last, so that a file is known by its own name where it has one. This list grows while it is read.
  for (const { siblings, ...link } of linked) {
    const target = await Promise.all([realpath(link.path), stat(link.path)]).catch(() => missing(link.path));
    if (!target) continue;
    const [real, stats] = target;
    if (stats.isDirectory()) await enter({ ...link, real, name: `${link.name}/` });
    else if (stats.isFile()) addFile({ ...link, real }, siblings);
  }
  return walked;
}
