export const MAX_WEIGHT = 3;
/** Each pair multiplies by 1.1, so this many come to about the same limit. */
const MAX_NESTING = 12;

/** An escaped bracket, or one that is the mouth of an emoticon, is matched whole and so never gets a partner. */
const BRACKET = /(\\[()]|[:;]-?[()]|[()])/;
/** What Python's `float` reads after a group's last colon. */
const WEIGHT = /:\s*([+-]?(?:nan|inf|infinity|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?))\s*$/i;
/** As in `3:2`, `16:9` or `12:30`. No ratio looks like `android 18:2`, which is a weight. */
const RATIO = /\b(?:\d:\d+|\d+:(?:[4-9]|\d\d+))\s*$/;
/** Nobody means this as a weight, so after words it ends a qualifier, as in `vertin (reverse:1999)`. */
const LONG_NUMBER = /:\d\d+\s*$/;

/**
 * Makes text safe for ComfyUI's parser, where every bare bracket is a weight and a stray one spoils what follows.
 * Weights stay, within limits; other brackets are escaped. Doing it twice changes nothing more.
 */
export function escapeBrackets(text: string, onLimited?: () => void): string {
  // Plain text sits at the even places and brackets at the odd ones.
  const pieces = text.split(BRACKET);
  const partners = pairUp(pieces);
  const openWeights: number[] = [];
  let followsWords = false;

  for (const [at, piece] of pieces.entries()) {
    const partner = partners.get(at);
    if (at % 2 === 0) {
      followsWords = endsInWords(piece, followsWords);
    } else if (at === openWeights.at(-1)) {
      openWeights.pop();
      pieces[at - 1] = clampWeight(pieces[at - 1] ?? '', onLimited);
      followsWords = false;
    } else if (partner && openWeights.length < MAX_NESTING && isWeight(pieces.slice(at + 1, partner), followsWords)) {
      openWeights.push(partner);
      followsWords = false;
    } else {
      pieces[at] = piece.replace(/\\?([()])/, '\\$1');
      followsWords = true;
    }
  }
  return pieces.join('');
}

/** The place of the closing bracket for each opening one that has it. */
function pairUp(pieces: string[]): Map<number, number> {
  const partners = new Map<number, number>();
  const open: number[] = [];
  for (const [at, piece] of pieces.entries()) {
    if (piece === '(') open.push(at);
    const start = piece === ')' ? open.pop() : undefined;
    if (start !== undefined) partners.set(start, at);
  }
  return partners;
}

function endsInWords(text: string, before: boolean): boolean {
  const tagStart = Math.max(text.lastIndexOf(','), text.lastIndexOf('\n')) + 1;
  return text.slice(tagStart).trim() !== '' || (tagStart === 0 && before);
}

function isWeight(inside: string[], followsWords: boolean): boolean {
  const ending = inside.at(-1) ?? '';
  if (RATIO.test(ending) || (followsWords && LONG_NUMBER.test(ending))) return false;
  if (!followsWords || WEIGHT.test(ending)) return true;
  // What qualifies a tag is one plain name, so doubled brackets or a list are meant as emphasis.
  return /^\\?\(|,/.test(inside.join(''));
}

function clampWeight(ending: string, onLimited?: () => void): string {
  return ending.replace(WEIGHT, (whole, written: string) => {
    const weight = Number(written.replaceAll('_', '').replace(/inf.*/i, 'Infinity'));
    if (weight >= 0 && weight <= MAX_WEIGHT) return whole;
    onLimited?.();
    return `:${(Number.isNaN(weight) ? 1 : Math.min(Math.max(weight, 0), MAX_WEIGHT)).toFixed(1)}`;
  });
}
