import { UserError } from '../../base/common/errors.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import { WILDCARD } from '../../library/entries/wildcard-names.js';
import type { Resolution } from './context.js';
import type { Random } from './random.js';

const MAX_DEPTH = 10;
const MAX_WILDCARDS = 200;
const MAX_LENGTH = 12_000;
const MAX_REDRAWS = 500;

const TOO_DEEP = phrase('plan.tooDeep', { limit: MAX_DEPTH });
const TOO_MANY = phrase('plan.tooManyWildcards', { limit: MAX_WILDCARDS });
const TOO_LONG = phrase('plan.tooLong', { limit: MAX_LENGTH });

export interface TextSource {
  /** Names the random stream. */
  purpose: string;
  /** Whether the person asking wrote the text, and so can correct a mistake in it. */
  typed: boolean;
}

/** Replaces every `{a|b}` and `__wildcard__` with a draw. */
export function expandText(text: string, source: TextSource, resolution: Resolution): string {
  const { context, warnings } = resolution;
  const random = resolution.random(source.purpose);
  const verdicts = new Map<string, boolean>();
  let wildcardsLeft = MAX_WILDCARDS;
  let redrawsLeft = MAX_REDRAWS;

  function leaveOut(warning: Sentence): string {
    warnings.add(warning);
    return '';
  }

  function permits(line: string): boolean {
    const verdict = verdicts.get(line) ?? context.permitsText(line);
    verdicts.set(line, verdict);
    return verdict;
  }

  function fill(name: string, depth: number): string {
    if (depth >= MAX_DEPTH) return leaveOut(TOO_DEEP);
    if (wildcardsLeft-- <= 0) return leaveOut(TOO_MANY);
    const lines = context.catalogue.wildcard(name);
    if (!lines && source.typed && depth === 0) {
      const near = nearNames(name, context.catalogue.wildcardNames()).filter(permits);
      const advice = suggest(near) ?? phrase('advice.addWildcard', { name });
      throw new UserError('unknown_entry', phrase('plan.unknownWildcard', { name, advice }));
    }
    if (!lines) return leaveOut(phrase('plan.wildcardGone', { name }));
    const line = drawLine(lines);
    if (line === undefined) return leaveOut(phrase('plan.wildcardEmpty', { name }));
    return expand(line, depth + 1);
  }

  /** Judging every line of a long list would hold up everybody else, so it is drawn from again instead. */
  function drawLine(lines: readonly string[]): string | undefined {
    if (lines.length <= MAX_REDRAWS) return random.pick(lines, permits);
    do {
      const line = random.pick(lines) as string;
      if (permits(line)) return line;
    } while (redrawsLeft-- > 0);
    return undefined;
  }

  function shorten(long: string): string {
    if (long.length > MAX_LENGTH) warnings.add(TOO_LONG);
    return long.slice(0, MAX_LENGTH);
  }

  function expand(part: string, depth: number): string {
    const chosen = makeChoices(shorten(part), random, () => leaveOut(TOO_DEEP));
    return shorten(chosen.replace(WILDCARD, (whole, name?: string) => (name ? fill(name, depth) : whole)));
  }

  return expand(text, 0);
}

/** Braces without a partner, or without a bar between them, are plain text. */
function makeChoices(text: string, random: Random, tooDeep: () => string): string {
  const open: { before: string; options: string[] }[] = [];
  let current = '';
  for (const piece of text.split(/([{|}])/)) {
    const group = open.at(-1);
    if (piece === '{') {
      open.push({ before: current, options: [] });
      current = '';
    } else if (group && piece === '|') {
      group.options.push(current);
      current = '';
    } else if (group && piece === '}') {
      if (group.options.length === 0) current = `{${current}}`;
      else current = open.length > MAX_DEPTH ? tooDeep() : (random.pick([...group.options, current]) ?? '');
      current = group.before + current;
      open.pop();
    } else {
      current += piece;
    }
  }
  return open.map(({ before, options }) => `${before}{${[...options, ''].join('|')}`).join('') + current;
}
