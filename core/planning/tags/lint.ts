import { fold } from '../../base/common/text.js';
import { MAX_VALIDATED, type TagLookup } from './shapes.js';
import { MAX_NAME_LENGTH, readingsOf } from './spelling.js';

const MAX_TAG_WORDS = 3;
const MIN_SLIP_LENGTH = 5;
/** A word of a tag this well used is an ordinary word, and no slip. */
const ORDINARY_POSTS = 200;

/** Checkpoints learn these from their trainers' captions, and not from Danbooru. */
const QUALITY = new RegExp(
  `^(?:${[
    '.*\\b(?:quality|aesthetic|detailed|details?|resolution|res|masterpiece)',
    '(?:score|source|rating|year) .*',
    'newest|recent|mid|early|old|oldest|general|sensitive|safe|sfw|nsfw|hd|uhd|hdr|hires|\\d+k|(?:very )?(?:awa|displeasing)',
  ].join('|')})$`,
);
const SENTENCE = /^(?:an?|the|and|but|while|who|she|he|they|it|his|her|their)\s|\s(?:an?|is|are|was|were)\s|[.!?]$/i;
/** A LoRA, an embedding, a wildcard or a choice. */
const SYNTAX = /<[^<>]*:[^<>]*>|embedding:\S+|__\S+?__|\{[^{}]*\|[^{}]*\}|\bBREAK\b/g;

export interface TagRemark {
  /** As written. */
  tag: string;
  type: 'deprecated' | 'misspelt' | 'unknown';
  replacement?: string;
}

/** What is off about the tags of a prompt. Prose, quality words and prompt syntax get no remark. */
export function lintPrompt(tags: TagLookup, prompt: string, most = MAX_VALIDATED): TagRemark[] {
  const pieces = prompt.replace(SYNTAX, ',').split(/[,\n]/).map(withoutGroup).filter(mayBeTag);
  const written = [...new Set(pieces)].slice(0, most);
  const { valid, deprecated, replacements } = tags.validate(written);
  const offered = new Map(Object.entries(replacements));
  return written.flatMap((tag): TagRemark[] => {
    const replacement = offered.get(tag);
    if (valid.includes(tag)) return [];
    if (deprecated.includes(tag)) return [{ tag, type: 'deprecated', replacement }];
    if (replacement && isSlip(tags, wordsOf(tag), replacement)) return [{ tag, type: 'misspelt', replacement }];
    return wordsOf(tag).length > MAX_TAG_WORDS ? [] : [{ tag, type: 'unknown' }];
  });
}

/** Splitting `(red scarf, smile:1.2)` at its comma leaves a bracket on each side. */
function withoutGroup(piece: string): string {
  let tag = piece.trim();
  if (tag.length > MAX_NAME_LENGTH) return '';
  const open = (): number => tag.split('(').length - tag.split(')').length;
  while (tag.startsWith('(') && open() > 0) tag = tag.slice(1);
  while (/\w.*\)$/.test(tag) && open() < 0) tag = tag.slice(0, -1).replace(/:\s*[\d.]+$/, '');
  return tag.trim();
}

function mayBeTag(piece: string): boolean {
  const words = wordsOf(piece).join(' ');
  return words !== '' && !QUALITY.test(words) && !SENTENCE.test(piece);
}

function wordsOf(tag: string): string[] {
  return fold(readingsOf(tag).at(-1) ?? '').split(' ');
}

/** `red boat` is one letter from `red_coat` and `serene` from a character's name, yet both are meant as written. */
function isSlip(tags: TagLookup, words: string[], replacement: string): boolean {
  const meant = fold(replacement).split(' ');
  if (words.join('') === meant.join('')) return true;
  if (words.join('').length < MIN_SLIP_LENGTH) return false;
  const [tag] = tags.search({ query: replacement, limit: 1 });
  if (words.length === 1 && tag?.category !== 'general' && tag?.category !== 'meta') return false;
  const postsWith = (word: string): number =>
    Math.max(0, ...tags.search({ query: `"${word}"`, limit: 2 }).map(({ post_count }) => post_count));
  return words.some((word) => !meant.includes(word) && postsWith(word) < ORDINARY_POSTS);
}
