import { tagKey } from './tags.js';
import { WORDS } from './word-lists.js';

/** After these, the word before is still said of the character: `angry face`, `sitting quietly`. */
const SAID_OF_SUBJECT = /^(?:and|but|or|while|as|when|because|face|look|eyes|still|alone|upright|fast|[a-z]{3,}ly)$/;

/** The tags of a prompt that say how the character looks or stands. */
export function ownManner(tags: readonly string[]): { expression: string[]; pose: string[] } {
  return {
    expression: tags.filter((tag) => mentions(tag, WORDS.expressions, WORDS.expressionNouns)),
    pose: tags.filter((tag) => mentions(tag, WORDS.poses, WORDS.poseNouns)),
  };
}

function mentions(tag: string, adjectives: ReadonlySet<string>, nouns: ReadonlySet<string>): boolean {
  if (nouns.has(tag.toLowerCase())) return true;
  const clauses = tagKey(tag).split(/[.,;:!?()]/);
  return clauses.some((clause) => {
    const words = clause.match(/[a-z]+/g) ?? [];
    const spaced = ` ${words.join(' ')} `;
    const hasNoun = [...nouns].some((noun) => spaced.includes(` ${noun} `));
    return hasNoun || words.some((word, at) => adjectives.has(word) && !isThing(words[at + 1]));
  });
}

/** `angry sea` and `standing stones` leave the character as it is. */
function isThing(word: string | undefined): boolean {
  if (word === undefined || SAID_OF_SUBJECT.test(word)) return false;
  return ![WORDS.prepositions, WORDS.determiners, WORDS.people].some((list) => list.has(word));
}
