import { readFileSync } from 'node:fs';
import { packagePath } from '../../base/common/package-path.js';

/** Lettering that the picture is to show, and the names of files. */
const NOT_DESCRIPTION = /"[^"]*"|“[^”]*”|<[^<>]*>|__\S+__|embedding:\S+/g;
/** Two letters in a row, since faces such as `(>ω<)` are tags. */
const OTHER_SCRIPT = /(?:(?![\p{sc=Latin}\p{sc=Common}])\p{L}){2}|\p{sc=Han}/u;
const ENGLISH = new Set('the of and with in on at is are her his wearing from by to an'.split(' '));

let foreign: Set<string> | undefined;

/**
 * Whether a prompt seems not to be English. Detectors that count letters take lists of tags for any language, so this
 * goes by the script, and else by the commonest words of the languages that Troupe speaks.
 */
export function isForeign(prompt: string): boolean {
  const text = prompt.replace(NOT_DESCRIPTION, ' ').normalize('NFC').toLowerCase();
  if (OTHER_SCRIPT.test(text)) return true;
  foreign ??= new Set(
    readFileSync(packagePath('data', 'prompt', 'foreign-words.txt'), 'utf8')
      .replace(/^#.*/gm, '')
      .match(/\S+/g),
  );
  const words = text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const signs = new Set(words.filter((word) => foreign?.has(word))).size;
  // One such word may be part of a name, unless there is little else.
  return signs > words.filter((word) => ENGLISH.has(word)).length && (signs > 1 || words.length <= 4);
}
