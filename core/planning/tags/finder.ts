import { fold } from '../../base/common/text.js';
import type { Queries } from './queries.js';
import type { Category, Permits, Tag, Validation } from './shapes.js';
import { MAX_NAME_LENGTH, readingsOf } from './spelling.js';

const MAX_TERMS = 24;
const OPERATORS = new Set(['AND', 'OR', 'NOT']);
const MIN_TYPO_LENGTH = 3;
const MIN_WORD_TYPO_LENGTH = 4;
const MAX_WORD_LENGTH = 30;
const MAX_CORRECTED_WORDS = 3;

interface Wanted {
  limit: number;
  category?: Category | null;
  skipsDeprecated?: boolean;
}

/** Decides which tags answer a question, and in which order. */
export class Finder {
  readonly #queries: Queries;
  readonly #permits: Permits;

  constructor(queries: Queries, permits: Permits) {
    this.#queries = queries;
    this.#permits = permits;
  }

  search(query: string, wanted: Wanted): Tag[] {
    if (!hasSyntax(query)) return this.#find(query, matchExpression, wanted);
    const phrase = /^\s*"([^"]+)"\s*$/.exec(query)?.[1];
    const exact = this.#named(readingsOf(phrase ?? query));
    // `black AND white` asks for two words, and not for `black_and_white`.
    const isExact = exact && query.includes('"');
    return this.#take([isExact ? [exact] : [], this.#matching(matchExpression(query), wanted)], wanted);
  }

  suggest(partial: string, wanted: Wanted): Tag[] {
    return this.#find(partial, phraseOf, { ...wanted, skipsDeprecated: true });
  }

  validate(written: readonly string[]): Validation {
    const lists: Omit<Validation, 'replacements'> = { valid: [], deprecated: [], invalid: [] };
    const replacements = new Map<string, string>();
    for (const given of written) {
      const readings = readingsOf(given);
      const tag = this.#named(readings);
      if (tag && !tag.is_deprecated) {
        lists.valid.push(given);
        continue;
      }
      const target = this.#aliasTarget(readings);
      lists[tag || target ? 'deprecated' : 'invalid'].push(given);
      const offers = target ? [target] : tag ? [] : this.#near(readings.at(-1) ?? '');
      const [offer] = this.#take([offers], { limit: 1, skipsDeprecated: true });
      if (offer) replacements.set(given, offer.name);
    }
    return { ...lists, replacements: Object.fromEntries(replacements) };
  }

  /** A tag is hidden along with those it implies, which catches more than the words of its name do. */
  #isPermitted(name: string): boolean {
    return this.#permits(name) && this.#queries.impliedBy(name).every(this.#permits);
  }

  #find(text: string, express: (text: string) => string | undefined, wanted: Wanted): Tag[] {
    const readings = readingsOf(text);
    const [literal, name] = [readings[0], readings.at(-1)];
    if (!literal || !name) return [];
    const exact = this.#named(readings);
    const target = exact && !exact.is_deprecated ? undefined : this.#aliasTarget(readings);
    const first = [exact, target].filter((tag) => tag !== undefined);
    // An emoticon is all punctuation, which the index of words leaves out.
    const symbols = /^[^\p{L}\p{N}]/u.test(literal) ? [...this.#queries.startingWith(literal)] : [];
    const words = /^\s*[([{]/.test(text) ? name : text;
    const matches = symbols.length > 0 ? symbols : this.#matching(express(words), wanted);
    const found = this.#take([first, matches], wanted);
    if (found.length > 0 || first.length > 0) return found;
    const byAlias = name.length < MIN_TYPO_LENGTH ? [] : this.#queries.withAliasStarting(name);
    return this.#take([this.#near(name), byAlias, this.#withWordsCorrected(name, wanted)], wanted);
  }

  #named(readings: string[]): Tag | undefined {
    return readings.map(this.#queries.named).find(Boolean);
  }

  #aliasTarget(readings: string[]): Tag | undefined {
    return readings.map(this.#queries.aliasTarget).find(Boolean);
  }

  #matching(expression: string | undefined, { category }: Wanted): Iterable<Tag> {
    return expression ? this.#queries.matching(expression, category) : [];
  }

  #near(name: string): Iterable<Tag> {
    return name.length < MIN_TYPO_LENGTH || name.length > MAX_NAME_LENGTH ? [] : this.#queries.oneEditAway(name);
  }

  /** For an unfinished name, words in another order, and a slip in each of several words. */
  *#withWordsCorrected(name: string, wanted: Wanted): Iterable<Tag> {
    const words = [...new Set(fold(name).split(' '))].filter(Boolean);
    const unknown = words.filter((word) => !this.#queries.startsWord(word));
    const isHopeless = (word: string): boolean => word.length < MIN_WORD_TYPO_LENGTH || word.length > MAX_WORD_LENGTH;
    if (unknown.length > MAX_CORRECTED_WORDS || unknown.some(isHopeless)) return;
    const choices = words.map((word) => (unknown.includes(word) ? this.#queries.wordsNear(word) : [word]));
    if (choices.some((starts) => starts.length === 0)) return;
    const groups = choices.map((starts) => `(${starts.map((start) => phraseOf(start)).join(' OR ')})`);
    yield* this.#matching(groups.join(' AND '), wanted);
  }

  #take(sources: Iterable<Tag>[], { limit, category, skipsDeprecated }: Wanted): Tag[] {
    const taken = new Map<string, Tag>();
    for (const source of sources) {
      for (const tag of source) {
        if ((category && tag.category !== category) || (skipsDeprecated && tag.is_deprecated)) continue;
        if (this.#isPermitted(tag.name)) taken.set(tag.name, tag);
        if (taken.size === limit) return [...taken.values()];
      }
    }
    return [...taken.values()];
  }
}

/** Folded text holds only letters, digits and spaces, so nothing typed can leave the quotes. */
function phraseOf(text: string, isPrefix = true): string | undefined {
  const words = fold(text);
  return words ? `"${words}"${isPrefix ? '*' : ''}` : undefined;
}

function hasSyntax(query: string): boolean {
  return /"[^"]+"|\S\s+(?:AND|OR|NOT)\s+\S/.test(query);
}

/** An FTS5 expression for a query. An operator without a term on both sides is a word like any other. */
function matchExpression(query: string): string | undefined {
  const pieces = (query.match(/"[^"]+"\*?|\S+/g) ?? []).filter(fold).slice(0, MAX_TERMS);
  const parts: string[] = [];
  for (const [at, piece] of pieces.entries()) {
    const previous = parts.at(-1);
    const followsTerm = previous !== undefined && !OPERATORS.has(previous);
    const isJoining = OPERATORS.has(piece) && at < pieces.length - 1;
    if (isJoining && followsTerm) parts.push(piece);
    else if (isJoining && piece === 'NOT' && previous === 'AND') parts[parts.length - 1] = piece;
    else parts.push(...(followsTerm ? ['AND'] : []), phraseOf(piece, !/^".+"$/.test(piece)) ?? '');
  }
  return parts.join(' ') || undefined;
}
