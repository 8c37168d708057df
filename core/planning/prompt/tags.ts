import { wellFormed } from '../../base/common/text.js';
import { escapeBrackets } from './brackets.js';

/** The tags of one field, with brackets made safe. A weighted group is one tag, whatever commas it holds. */
export function tagsOf(text: string, onWeightLimited?: () => void): string[] {
  const tags: string[] = [];
  let tag = '';
  let depth = 0;
  for (const piece of escapeBrackets(forComfy(wellFormed(text)), onWeightLimited).split(/(\\[()]|[(),\n])/)) {
    if (piece === '(') depth++;
    if (piece === ')') depth--;
    if (depth === 0 && (piece === ',' || piece === '\n')) {
      tags.push(tag);
      tag = '';
    } else {
      tag += piece;
    }
  }
  return [...tags, tag].map((each) => each.replace(/\s+/g, ' ').trim()).filter(Boolean);
}

export function tagKey(tag: string): string {
  return tag.toLowerCase().replace(/[_ ]+/g, ' ');
}

/** Joins tags into a prompt, keeping the first of each. */
export function joinTags(tags: readonly string[]): string {
  const firsts = new Map<string, string>();
  for (const tag of tags) if (!firsts.has(tagKey(tag))) firsts.set(tagKey(tag), tag);
  return [...firsts.values()].join(', ');
}

/** The tags that occur more often here than on the opposite side, which cancels them one for one. */
export function outnumbering(tags: readonly string[], opposite: readonly string[]): string[] {
  const excess = new Map<string, number>();
  for (const key of tags.map(tagKey)) excess.set(key, (excess.get(key) ?? 0) + 1);
  for (const key of opposite.map(tagKey)) excess.set(key, (excess.get(key) ?? 0) - 1);
  return tags.filter((tag) => (excess.get(tagKey(tag)) ?? 0) > 0);
}

/** Rewrites the spellings of an embedding that ComfyUI trips over. */
function forComfy(text: string): string {
  return text
    .replace(/\bembedding:(?![^\s,):])/g, '')
    .replace(/,(?=embedding:)/g, ', ')
    .replace(/(\bembedding:[^\s,:]+),/g, '$1, ');
}
