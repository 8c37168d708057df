import { isObject } from '../../base/common/loose.js';
import { withPlurals } from '../../base/i18n/grammar.js';
import type { Translation } from '../../base/i18n/phrasebook.js';
import { ENGLISH, type PhraseKey } from '../../base/i18n/phrases.js';

/** Discord's room for a form's title or field, the tightest of its labels. */
const LABEL_LIMIT = 45;
/** Its room for a description, or an option of a menu. */
const DESCRIPTION_LIMIT = 100;
const LEAST_SENTENCE_LIMIT = 200;

const PLACEHOLDER = /\{\w+\}/g;
const KEYS = new Map(Object.keys(ENGLISH).map((key) => [key.toLowerCase(), key as PhraseKey]));

/** Keeps what can be used of a translation file, and says what is wrong with the rest. */
export function checkTranslation(file: Record<string, unknown>): Translation & { faults: string[] } {
  const phrases: Translation['phrases'] = {};
  const commands = new Map<string, string>();
  const faults: string[] = [];

  /** What was left empty or in English is not translated yet, so a more general language may still supply it. */
  function textOf(name: string, value: unknown, english: string, limit: number): string | undefined {
    const text = typeof value === 'string' ? value.trim().toWellFormed() : undefined;
    if (value === null || text === '' || text === english) return undefined;
    if (text === undefined) faults.push(`"${name}" must be a text in double quotes.`);
    else if (fixedLengthOf(text) > limit)
      faults.push(`"${name}" is too long for Discord. Keep it to ${limit} characters.`);
    else return text;
    return undefined;
  }

  function readPhrase(name: string, value: unknown): void {
    const key = KEYS.get(name.trim().toLowerCase());
    if (!key) {
      faults.push(`"${name}" is no phrase of Troupe's. "troupe locale" lists them.`);
      return;
    }
    const text = textOf(name, value, ENGLISH[key], limitOf(ENGLISH[key]));
    if (!text) return;
    const wanted = placeholdersOf(ENGLISH[key]);
    const spelled = text.replace(
      /\{\s*(\w+)\s*\}/g,
      (written, inside: string) => wanted.find((own) => own.toLowerCase() === `{${inside.toLowerCase()}}`) ?? written,
    );
    if (placeholdersOf(spelled).join() === wanted.join()) phrases[key] = spelled;
    else
      faults.push(
        `"${name}" must have ${wanted.length > 0 ? `just ${wanted.join(' ')} in braces` : 'nothing in braces'}.`,
      );
  }

  function readCommand(english: string, value: unknown): void {
    const text = textOf(english, value, english, DESCRIPTION_LIMIT);
    if (text) commands.set(english, text);
  }

  for (const [name, value] of Object.entries(file)) {
    if (name.trim().toLowerCase() !== 'commands' || !isObject(value)) readPhrase(name, value);
    else for (const [english, text] of Object.entries(value)) readCommand(english, text);
  }
  return { phrases, commands, faults };
}

/** A phrase does not know where it will stand, so the limit is that of the tightest place where its English could. */
export function limitOf(english: string): number {
  const length = fixedLengthOf(english);
  if (isSentence(english) || length > DESCRIPTION_LIMIT) return Math.max(LEAST_SENTENCE_LIMIT, 2 * length);
  const isPieceOfLine = /^\p{Ll}.* /u.test(english);
  return length > LABEL_LIMIT || isPieceOfLine ? DESCRIPTION_LIMIT : LABEL_LIMIT;
}

function placeholdersOf(template: string): string[] {
  return [...new Set(withLongestForms(template).match(/\{[^{}]*,[^{}]*\{|\{\w+\}/g))].sort();
}

export function fixedLengthOf(template: string): number {
  return withLongestForms(template).replace(PLACEHOLDER, '').length;
}

/** A plural without `other` stays as it is, and so counts as a wrong placeholder. */
function withLongestForms(template: string): string {
  const longest = (forms: (string | undefined)[]): string =>
    forms.reduce<string>((a, b = '') => (b.length > a.length ? b : a), '');
  return withPlurals(template, (_, forms) =>
    forms.other === undefined ? undefined : `#${longest(Object.values(forms))}`,
  );
}

/** As opposed to a label, or a piece of a line. */
function isSentence(template: string): boolean {
  return /[.?]( ?\{\w+\})?$/.test(template);
}
