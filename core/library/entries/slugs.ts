import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { KINDS, type Kind } from './kinds.js';

interface Placed {
  id: string;
  file: string;
}

/** The slug of an id that has no rival. It may be empty. */
export function plainSlug(kind: Kind, id: string): string {
  return id.replace(/\W/gu, KINDS[kind].idIsPath ? '_' : '');
}

/** The slug of an id whose plain one is empty or taken. A file of this name always has it, and contests no other. */
export function digestSlug(kind: Kind, id: string): string {
  return `${plainSlug(kind, id) || kind}_${createHash('sha256').update(id).digest('hex').slice(0, 8)}`;
}

/**
 * One slug for each of these distinct ids, no two alike in any case. A contested slug stays with the id, or else the
 * file, that is spelled just like it. The others get a digest of their own id, so the order of the files never matters.
 */
export function distinctSlugs(kind: Kind, entries: readonly Placed[]): Map<string, string> {
  const slugs = new Map<string, string>();
  const rivals = new Map<string, Placed[]>();
  for (const entry of entries) {
    const slug = plainSlug(kind, entry.id);
    if (!slug || (slug !== entry.id && nameOf(entry) === digestSlug(kind, entry.id))) continue;
    const others = rivals.get(slug.toLowerCase());
    if (others) others.push(entry);
    else rivals.set(slug.toLowerCase(), [entry]);
  }
  const taken = new Set(rivals.keys());
  for (const [key, group] of rivals) {
    const owner =
      group.length === 1
        ? group[0]
        : (group.find(({ id }) => id.toLowerCase() === key) ?? group.find((one) => nameOf(one).toLowerCase() === key));
    if (owner) slugs.set(owner.id, plainSlug(kind, owner.id));
  }
  for (const id of entries.flatMap(({ id }) => (slugs.has(id) ? [] : id)).sort()) {
    let slug = digestSlug(kind, id);
    while (taken.has(slug.toLowerCase())) slug += '_';
    taken.add(slug.toLowerCase());
    slugs.set(id, slug);
  }
  return slugs;
}

function nameOf({ file }: Placed): string {
  return posix.parse(file).name;
}
