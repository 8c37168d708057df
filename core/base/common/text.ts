/** Lower case without accents, with every run of punctuation, underscores and spaces as one space. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** Drops NUL and replaces lone surrogates, both of which the embedded queue's Postgres rejects. */
export function wellFormed(text: string): string {
  return text.replaceAll('\0', '').toWellFormed();
}

/** Cuts to at most `limit` UTF-16 units, ending in an ellipsis, and never in the middle of an emoji. */
export function truncate(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}
