const HIDDEN = /<!--[\s\S]*?(?:-->|$)|<(script|style)\b[\s\S]*?(?:<\/\1\s*>|$)/gi;
const BREAK = /<(?:br|hr|\/(?:p|div|h\d|ul|ol|tr|pre|blockquote))\b[^<>]*>/gi;

/** The words of Civitai's HTML, to be shown as text. No tag reaches the parser, which only decodes the entities. */
export function plainDescription(html: string): string {
  const text = html
    .replace(HIDDEN, '')
    .replace(/<li\b[^<>]*>/gi, '\n• ')
    .replace(BREAK, '\n')
    .replace(/<\/?[a-z][^<>]*>/gi, '')
    .replaceAll('<', '&lt;');
  const decoded = new DOMParser().parseFromString(text, 'text/html').body.textContent ?? '';
  return decoded.replace(/\n{3,}/g, '\n\n').trim();
}
