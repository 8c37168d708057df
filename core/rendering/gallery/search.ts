import { sql } from 'kysely';
import { guildOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import { readPlan } from '../../planning/prompt/read-plan.js';
import { TOKENS, wordsOf } from './search-index.js';
import type { WantedTerm } from './terms.js';
import { listedFor, scopeOf, type Viewer, visibleTo } from './visibility.js';

export const SEARCH_LIMITS = { characters: 500, words: 32, terms: 20 } as const;

/** Judging blocks the process, and one blocked term can refuse every image of a server. */
const MAX_REFUSED = 1000;

type Found = { id: string; position: number; plan: string | null };

export interface GalleryFilters {
  /** From `terms.ts`. An image must have them all. */
  terms?: WantedTerm[];
  /** Words that the positive prompt must all hold. */
  text?: string;
  ownerId?: string;
  guildId?: string;
  favouriteOf?: string;
  /** Only what somebody has favourited. */
  favourited?: boolean;
  /** In milliseconds since 1970. `since` is included, and `until` is not. */
  since?: number;
  until?: number;
  /** Leaves out even the actor's own private images, for what others will see. */
  publicOnly?: boolean;
}

export type GalleryQuery = GalleryFilters & PageQuery;

/** The ids of one page of images, newest first. */
export async function findImages(db: Database, viewer: Viewer, query: GalleryQuery): Promise<Page<string>> {
  const { ownerId, guildId, favouriteOf, favourited, since, until, limit } = query;
  const tokens = tokensOf(query);
  const range = await rangeOf(db, query);
  const isHidden = ownerId && !(await isListed(db, viewer, ownerId));
  if (!tokens || !range || isHidden) return { items: [], next: null };

  const parts = [...scopeOf(viewer), ...tokens];
  const mustSkipAdult = !viewer.allowsAdult && guildOf(viewer.actor) === null;
  const match = `(${parts.join(' AND ')})${mustSkipAdult ? ` NOT ${TOKENS.adult}` : ''}`;
  const position = sql.ref<number>(parts.length > 0 ? 'image_search.rowid' : 'position');
  // CROSS JOIN fixes the order of the loops: the index leads, and stops once the page is full.
  const source =
    parts.length > 0
      ? sql`image_search(${match}) CROSS JOIN images INDEXED BY images_by_position ON position = image_search.rowid`
      : sql`images INDEXED BY images_by_position`;

  const { first } = range;
  const conditions = [
    visibleTo(viewer),
    listedFor(viewer),
    ownerId && sql`owner_id = ${ownerId}`,
    guildId && sql`guild_id = ${guildId}`,
    favouriteOf && sql`EXISTS (SELECT 1 FROM favourites WHERE image_id = images.id AND user_id = ${favouriteOf})`,
    favourited && sql`favourites > 0`,
    since !== undefined && sql`created_at >= ${since}`,
    until !== undefined && sql`created_at < ${until}`,
  ].filter(Boolean);
  const plan = viewer.permits ? sql`(SELECT plan FROM jobs WHERE jobs.id = images.id)` : sql`NULL`;

  async function read(last: number, count: number): Promise<Found[]> {
    // FTS5 seeks only to an integer, and a JavaScript number is bound as a float.
    const { rows } = await sql<Found>`
      SELECT id, position, ${plan} AS plan FROM ${source}
      WHERE ${position} BETWEEN ${BigInt(first)} AND ${BigInt(last)} AND ${sql.join(conditions, sql` AND `)}
      ORDER BY ${position} DESC LIMIT ${count}`.execute(db);
    return rows;
  }
  return fillPage(read, range.last, limit, viewer);
}

/** Reads on past what the viewer may not see. After too many of those the page ends short, with a cursor. */
async function fillPage(
  read: (last: number, count: number) => Promise<Found[]>,
  start: number,
  limit: number,
  { permits, sees }: Viewer,
): Promise<Page<string>> {
  const kept: Found[] = [];
  let [last, refused] = [start, 0];
  while (kept.length <= limit) {
    if (refused >= MAX_REFUSED) return { items: kept.map(({ id }) => id), next: String(last + 1) };
    const count = limit + 1 - kept.length + refused;
    const rows = await read(last, count);
    for (const row of rows) {
      if (kept.length > limit || refused >= MAX_REFUSED) break;
      const isPermitted = !permits || (row.plan && permits(readPlan(row.plan)));
      if (isPermitted && (!sees || (await sees(row.id)))) kept.push(row);
      else refused++;
      last = row.position - 1;
    }
    if (rows.length < count && refused < MAX_REFUSED) break;
  }
  const { items, next } = pageOf(kept, limit, ({ position }) => String(position));
  return { items: items.map(({ id }) => id), next };
}

/** Asked first, to save passing over every image of a member who opted out. */
async function isListed(db: Database, viewer: Viewer, ownerId: string): Promise<boolean> {
  return (await sql`SELECT 1 WHERE ${listedFor(viewer, ownerId)}`.execute(db)).rows.length > 0;
}

/** Undefined for a text that nothing can match, such as punctuation alone. */
function tokensOf({ terms = [], text = '', ...filters }: GalleryFilters): string[] | undefined {
  const words = text.length > SEARCH_LIMITS.characters ? undefined : wordsOf(text);
  if (!words || words.length > SEARCH_LIMITS.words || terms.length > SEARCH_LIMITS.terms) {
    throw new UserError('invalid_request', phrase('gallery.tooMuch', SEARCH_LIMITS));
  }
  if (words.length === 0 && text.trim()) return undefined;
  return [
    ...terms.map(anyOf),
    ...words.map((word) => `"${word}"`),
    ...(filters.ownerId ? [TOKENS.owner(filters.ownerId)] : []),
    ...(filters.guildId ? [TOKENS.guild(filters.guildId)] : []),
    ...(filters.favouriteOf ? [TOKENS.fan(filters.favouriteOf)] : []),
    ...(filters.favourited ? [TOKENS.favourited] : []),
  ];
}

/** Accents are looked for in both forms, because an index may hold a name as its file spelled it. */
function anyOf(wanted: WantedTerm): string {
  const spellings = [wanted].flat().flatMap((term) => [term.normalize('NFC'), term.normalize('NFD')]);
  return `(${[...new Set(spellings)].map(TOKENS.term).join(' OR ')})`;
}

/** Positions rise with time, so dates and the cursor come down to one range of them. */
async function rangeOf(
  db: Database,
  { since, until, cursor }: GalleryQuery,
): Promise<{ first: number; last: number } | undefined> {
  if (cursor && !/^\d{1,15}$/.test(cursor)) throw new UserError('invalid_request', phrase('gallery.badCursor'));
  const edge = async (operator: '>=' | '<', time: number, order: 'asc' | 'desc'): Promise<number | undefined> => {
    const query = db.selectFrom('images').select('position').where('created_at', operator, time);
    return (await query.orderBy('created_at', order).orderBy('position', order).limit(1).executeTakeFirst())?.position;
  };
  const first = since === undefined ? 0 : await edge('>=', since, 'asc');
  const last = until === undefined ? Number.MAX_SAFE_INTEGER : await edge('<', until, 'desc');
  if (first === undefined || last === undefined) return undefined;
  return { first, last: cursor ? Math.min(last, Number(cursor) - 1) : last };
}
