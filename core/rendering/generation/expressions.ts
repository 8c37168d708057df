import { readFileSync } from 'node:fs';
import { UserError } from '../../base/common/errors.js';
import { listOf } from '../../base/common/loose.js';
import { packagePath } from '../../base/common/package-path.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';

/** SillyTavern's 28, the usual few first, each with the words that ask for it. */
const WORDS = new Map<string, string>(
  Object.entries(JSON.parse(readFileSync(packagePath('data', 'prompt', 'expressions.json'), 'utf8'))),
);
const USUAL = 6;

/** `typed` is empty for the usual few, `all`, or a list of their names. */
export function expressionsIn(typed: string): { name: string; words: string }[] {
  const all = [...WORDS.keys()];
  const listed = [...new Set(listOf(typed.toLowerCase().split(/[\s,]+/)))];
  const names = listed.includes('all') ? all : listed.length > 0 ? listed : all.slice(0, USUAL);
  return names.map((name) => {
    const words = WORDS.get(name);
    if (words) return { name, words };
    throw new UserError(
      'invalid_request',
      phrase('step.unknownExpression', { name: truncate(name, 40), names: all.join(', ') }),
    );
  });
}
