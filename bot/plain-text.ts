import { truncate } from '../core/base/common/text.js';

/**
 * Makes any text show as typed, on one line and in at most `limit` characters: no formatting, mention or link.
 * discord.js's own escaping leaves mentions, links and unpaired markers alone.
 */
export function plain(text: string, limit = 1800): string {
  const escaped = text
    .replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ')
    .trim()
    .replace(/[\\*_~|`<>[\]]|:(?=\/\/)|^[#-]|(?<=^\d+)\.(?= )/g, '\\$&')
    .replace(/@(?=everyone|here)/g, '@\u200b')
    // Discord makes a link of an invitation even without https://.
    .replace(/\b(discord(?:app)?)(?=\.(?:gg|com)\/)/gi, '$1\u200b');
  // A cut between a backslash and what it escapes would leave the backslash showing.
  return truncate(escaped, limit).replace(/\\./g, (pair) => (pair === '\\…' ? '…' : pair));
}
