import { createHash } from 'node:crypto';
import { fold } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { Flag } from '../../base/db/flag.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { readPlan } from '../../planning/prompt/read-plan.js';
import { termsOf } from './terms.js';

/** These scripts put no spaces between words, so each character counts as one. */
const UNSPACED = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}]/gu;

/**
 * Every filter is a token in the same FTS5 index as the prompt's words, so that any mix of filters is one intersection
 * of sorted lists. A word never holds an underscore, so no text can pose as one of these.
 */
export const TOKENS = {
  term: (term: string): string => token('t', term),
  guild: (guildId: string | null): string => token('g', guildId ?? ''),
  owner: (ownerId: string): string => token('o', ownerId),
  /** Who sees the image in its Discord server: everybody, or only `privateTo`. */
  audience: (guildId: string, privateTo: string | null, adult: Flag): string =>
    token('a', `${guildId}:${privateTo ?? ''}:${adult}`),
  /** One of 4,096 groups, so that the index does not name a member whose favourites were deleted. */
  fan: (userId: string): string => `f_${createHash('sha1').update(userId).digest('hex').slice(0, 3)}`,
  favourited: 'is_favourited',
  adult: 'is_adult',
};

/** Only letters and digits are left, so nothing in a word means anything to FTS5. */
export function wordsOf(text: string): string[] {
  return [...new Set(fold(text).replace(UNSPACED, ' $& ').split(' ').filter(Boolean))];
}

export async function indexImage(db: Database, id: string, plan: RenderPlan): Promise<void> {
  const image = await db.selectFrom('images').selectAll().where('id', '=', id).executeTakeFirstOrThrow();
  const fans = await db.selectFrom('favourites').select('user_id').where('image_id', '=', id).execute();
  const tokens = [
    TOKENS.guild(image.guild_id),
    TOKENS.owner(image.owner_id),
    image.guild_id && TOKENS.audience(image.guild_id, image.private ? image.owner_id : null, image.adult),
    image.adult && TOKENS.adult,
    fans.length > 0 && TOKENS.favourited,
    ...fans.map(({ user_id }) => TOKENS.fan(user_id)),
    ...termsOf(plan).map(TOKENS.term),
    ...wordsOf(plan.positive),
  ];
  await db
    .insertInto('image_search')
    .values({ rowid: image.position, tokens: tokens.filter(Boolean).join(' ') })
    .execute();
}

/** For when an image's favourites have changed. `db` is the transaction that changed them. */
export async function reindexImage(db: Database, id: string): Promise<void> {
  const { position, plan } = await db
    .selectFrom('images')
    .innerJoin('jobs', 'jobs.id', 'images.id')
    .select(['position', 'plan'])
    .where('images.id', '=', id)
    .executeTakeFirstOrThrow();
  await db.deleteFrom('image_search').where('rowid', '=', position).execute();
  await indexImage(db, id, readPlan(plan));
}

function token(prefix: string, value: string): string {
  return `${prefix}_${Buffer.from(value).toString('hex')}`;
}
