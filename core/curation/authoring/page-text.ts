const HIDDEN = /^(?:script|style|noscript|template|svg|nav|footer)$/;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' };

/** The words that a page shows, in one pass however it is malformed. */
export function pageText(html: string): string {
  const markup = /<(?:!--|\/?([a-z][a-z\d]*)|[!?])/gi;
  const words: string[] = [];
  let at = 0;
  for (let found = markup.exec(html); found; found = markup.exec(html)) {
    const name = found[1]?.toLowerCase() ?? '';
    words.push(html.slice(at, found.index));
    at = endOf(html, found[0] === '<!--' ? /-->/g : />/g, markup.lastIndex);
    const opensHidden = HIDDEN.test(name) && found[0][1] !== '/' && html[at - 2] !== '/';
    if (opensHidden) at = endOf(html, />/g, endOf(html, new RegExp(`</${name}`, 'gi'), at));
    markup.lastIndex = at;
  }
  return [...words, html.slice(at)]
    .join(' ')
    .replace(/&(?:#x([\da-f]{1,6})|#(\d{1,7})|([a-z]{2,6}));/gi, decodeEntity)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .toWellFormed()
    .trim();
}

function endOf(html: string, pattern: RegExp, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(html) ? pattern.lastIndex : html.length;
}

function decodeEntity(whole: string, hex?: string, decimal?: string, name?: string): string {
  if (name) return ENTITIES[name.toLowerCase()] ?? whole;
  const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
  return code <= 0x10ffff ? String.fromCodePoint(code) : ' ';
}
