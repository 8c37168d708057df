import { createHash } from 'node:crypto';
import { KINDS, type Kind } from './kinds.js';

/** The slug of an id that has no rival. It may be empty. */
export function plainSlug(kind: Kind, id: string): string {
  return id.replace(/\W/gu, KINDS[kind].idIsPath ? '_' : '');
}

/**
 * One slug for each of these distinct ids, no two alike in any case. A contested slug stays with the id that is
 * spelled just like it. The others get a digest of their own id, so the order of the files never matters.
 */
export function distinctSlugs(kind: Kind, ids: readonly string[]): Map<string, string> {
  const slugs = new Map(ids.map((id) => [id, plainSlug(kind, id)]));
  const claims = new Map<string, number>();
  for (const slug of slugs.values()) claims.set(slug.toLowerCase(), (claims.get(slug.toLowerCase()) ?? 0) + 1);
  const contested = [...slugs].filter(([id, slug]) => !slug || (slug !== id && claims.get(slug.toLowerCase()) !== 1));
  for (const [id, plain] of contested.sort(([a], [b]) => (a < b ? -1 : 1))) {
    let slug = `${plain || kind}_${createHash('sha256').update(id).digest('hex').slice(0, 8)}`;
    while (claims.has(slug.toLowerCase())) slug += '_';
    claims.set(slug.toLowerCase(), 1);
    slugs.set(id, slug);
  }
  return slugs;
}
