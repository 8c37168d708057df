import { simplify } from './letters.js';
import { createTermMatcher, type TermMatcher } from './term-matcher.js';

export type BlockedTermFinder = (text: string, terms: readonly string[] | undefined) => string | undefined;

/** Finds the first of a server's own terms in a text. A list is compiled once for as long as it is the same array. */
export function createBlockedTermFinder(): BlockedTermFinder {
  const matchers = new WeakMap<readonly string[], TermMatcher<null>>();
  return (text, terms) => {
    if (!terms?.length) return undefined;
    const match = matchers.get(terms) ?? createTermMatcher(terms.map((term) => [term, null] as const));
    matchers.set(terms, match);
    return match(simplify(text))[0]?.term;
  };
}
