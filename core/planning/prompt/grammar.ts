import { WORDS } from './word-lists.js';

const HEAD_COUNT = /^\d+\+? ?(?:girl|boy|other)s?$/i;
const SCORE = /^(?:score \d|rating (?:safe|general|questionable|explicit)$|source (?:anime|pony|cartoon|furry)$)/i;
const WEIGHT = /:\s*[+-]?[\d.]+\s*\)/g;
/** A weight of nought or less asks for the opposite, which prose cannot. */
const UNWANTED_GROUP = /\([^()]*:\s*(?:-[\d.]+|0*\.?0+)\s*\)/g;
/** Such as `:d` and `^_^`. */
const EMOTICON = /^(?!\p{L}+$)(?!.*[\p{L}\p{N}]{2}).{1,5}$/u;
const PARTICIPLE = /^(?:[a-z]{3,}ed|up|down|open|shut|apart|bent|drawn|undone)$/;
const HANDLING = /^(?:holding|wearing|carrying|wielding|hugging|touching|adjusting|eating|drinking|playing|using)$/;

/** Without weights, brackets and escapes. A weighted group comes apart into its tags. */
export function unweighted(tag: string): string[] {
  const text = tag
    .replace(UNWANTED_GROUP, '')
    .replace(WEIGHT, '')
    .replace(/\\?[()]|[[\]]/g, ' ');
  const pieces = text.split(',').map((piece) => piece.replace(/\s+/g, ' ').trim());
  return pieces.filter((piece) => piece !== '' && !EMOTICON.test(piece));
}

/** As `unweighted`, and also without underscores, head counts and scores. */
export function withoutMarkup(tag: string): string[] {
  return unweighted(tag)
    .map((piece) => (isEmbedding(piece) ? piece : piece.replace(/_+/g, ' ').trim()))
    .filter((piece) => !HEAD_COUNT.test(piece) && !SCORE.test(piece));
}

/** What a tag says of the picture, in ordinary words. */
export function plainTags(tag: string): string[] {
  return withoutMarkup(tag).filter((piece) => !WORDS.qualityTags.has(piece.toLowerCase()));
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

export function capitalised(text: string): string {
  return isEmbedding(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

/** `a single braid`, but `grey eyes` and `auburn hair`. */
export function withArticle(phrase: string): string {
  const [first = ''] = wordsIn(phrase);
  const noun = headNoun(phrase);
  const isPlural = /[^su]s$/.test(noun) && !/^(?:canvas|atlas|iris|lens|oasis|trellis)$/.test(noun);
  const isName = /^[^a-z]/.test(phrase) || isEmbedding(phrase);
  const isOpened = WORDS.determiners.has(first) || WORDS.prepositions.has(first);
  if (isPlural || isName || isOpened || WORDS.uncountable.has(noun)) return phrase;
  return `${/^(?!uni|use|uk|eu)[aeiou]|^hour/.test(phrase) ? 'an' : 'a'} ${phrase}`;
}

export function isPerson(phrase: string): boolean {
  return WORDS.people.has(headNoun(phrase));
}

/** `tall`, `very tall` and `blue-eyed`, which follow `is`. */
export function isAdjective(phrase: string): boolean {
  const [first = '', second] = wordsIn(phrase.replace(/^(?:very|slightly|quite) /i, ''));
  const isKnown = WORDS.adjectives.has(first) || WORDS.expressions.has(first);
  return second === undefined && (isKnown || /[a-z-]{3}(?:ed|ous|ful|less|ish)$/.test(first));
}

/** `sitting`, `looking down` and `on one knee`, but not `rising steam`. */
export function isDoing(phrase: string): boolean {
  const [first = '', second] = wordsIn(phrase);
  if (WORDS.prepositions.has(first) || first === 'mid' || HANDLING.test(first)) return true;
  if (!/^[a-z]{2,}ing$/.test(first)) return false;
  return (
    second === undefined || second.endsWith('ly') || WORDS.prepositions.has(second) || WORDS.determiners.has(second)
  );
}

/** `arms crossed` and `hand on hip`, which want a `her` or a `his`. */
export function startsWithBodyPart(phrase: string): boolean {
  const [first = '', second = ''] = wordsIn(phrase);
  return (
    WORDS.bodyParts.has(first) && (PARTICIPLE.test(second) || WORDS.prepositions.has(second) || /ing$/.test(second))
  );
}

/** `compass` of `brass compass on a cord`, and `sleeves` of `sleeves rolled up`. */
function headNoun(phrase: string): string {
  const words = wordsIn(phrase);
  const end = words.findIndex((word, at) => at > 0 && WORDS.prepositions.has(word));
  const start = end > 0 ? words.slice(0, end) : words;
  return start.findLast((word) => !PARTICIPLE.test(word)) ?? start.at(-1) ?? '';
}

function wordsIn(phrase: string): string[] {
  return phrase.toLowerCase().split(' ');
}

function isEmbedding(phrase: string): boolean {
  return phrase.includes('embedding:');
}
