import { createHash } from 'node:crypto';
import { fold } from '../../base/common/text.js';
import type { Flag } from '../../base/db/flag.js';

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

function token(prefix: string, value: string): string {
  return `${prefix}_${Buffer.from(value).toString('hex')}`;
}
