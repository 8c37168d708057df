import { wellFormed } from '../../base/common/text.js';

/** Danbooru's own limit. */
export const MAX_NAME_LENGTH = 170;

const ALPHABET = [..."abcdefghijklmnopqrstuvwxyz0123456789_-()'.:!/&"];
const WEIGHT = /\s*:\s*[+-]?(?:\d+\.?\d*|\.\d+)$/;
const MAX_NESTING = 12;

/** As Danbooru writes a name: lower case, with underscores. */
export function asName(text: string): string {
  return wellFormed(text).trim().toLowerCase().replace(/\s+/g, '_');
}

/**
 * The names that a prompt's tag may stand for, from the literal one to the barest.
 * Each is worth trying, since `:)`, `16:9` and `\(^o^)/` only look like prompt syntax.
 */
export function readingsOf(written: string): string[] {
  let text = written
    .normalize('NFKC')
    .trim()
    .replaceAll('’', "'")
    .replace(/\\+([()[\]])/g, '$1');
  const readings = [written, text];
  for (let depth = 0; depth < MAX_NESTING && /^(?:\(.+\)|\[.+\]|\{.+\})$/.test(text); depth++) {
    text = text.slice(1, -1).trim();
    readings.push(text);
    // After a bracket, a colon can only start a weight.
    if (/[)\]}]\s*:[^:]*$/.test(text)) text = text.replace(WEIGHT, '');
  }
  const bare = asName(text.replace(WEIGHT, '') || text);
  const tidy = bare.replace(/_+/g, '_').replace(/^_|[_,]+$/g, '');
  return [...new Set([...readings.map(asName), bare, tidy])].filter(Boolean);
}

/** Every text that one wrong, missing, extra or swapped character turns into `text`, up to the place `last`. */
export function oneEditFrom(text: string, last = text.length): string[] {
  const edits: string[] = [];
  for (let at = 0; at <= last; at++) {
    const [head, tail, rest] = [text.slice(0, at), text.slice(at), text.slice(at + 1)];
    if (tail) edits.push(head + rest);
    if (rest) edits.push(head + rest.charAt(0) + tail.charAt(0) + rest.slice(1));
    for (const character of ALPHABET) {
      edits.push(head + character + tail);
      if (tail) edits.push(head + character + rest);
    }
  }
  return edits;
}

export function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** As a prompt wants a name: spaces for underscores, except in emoticons, and brackets escaped. */
export function forPrompt(name: string): string {
  return (/[a-z\d]{2}/.test(name) ? name.replaceAll('_', ' ') : name).replace(/[()]/g, '\\$&');
}
