import { realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type FolderItem, filesUnder } from '../../base/common/files.js';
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
  const indexed = new Map<readonly string[], Siblings>();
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

  async function enter(top: Place): Promise<void> {
    if (!isNew(top)) return;
    const placeOf = ({ name, path }: FolderItem): Place => ({
      ...top,
      name: top.name + name,
      path,
      real: join(top.real, name),
    });
    const skip = (item: FolderItem): boolean => {
      signal?.throwIfAborted();
      // Such as .git, and the ._ files that macOS leaves on other systems' drives.
      if (item.entry.name.startsWith('.')) return true;
      return item.entry.isDirectory() && !isNew({ ...placeOf(item), name: `${top.name}${item.name}/` });
    };
    for await (const item of filesUnder(top.path, { skip, onError: (_, name) => missing(join(top.path, name)) })) {
      const siblings = indexed.get(item.siblings) ?? siblingsOf(item.siblings);
      indexed.set(item.siblings, siblings);
      if (item.entry.isSymbolicLink()) linked.push({ ...placeOf(item), siblings });
      else addFile(placeOf(item), siblings);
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
