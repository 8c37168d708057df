import { wellFormed } from '../common/text.js';

/** Danbooru's own limit. */
export const MAX_NAME_LENGTH = 170;

const ALPHABET = [..."abcdefghijklmnopqrstuvwxyz0123456789_-()'.:!/&"];
const WEIGHT = /_?:_?[+-]?(?:\d+\.?\d*|\.\d+)$/;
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
  const literal = asName(written);
  let name = asName(literal.normalize('NFKC'))
    .replaceAll('’', "'")
    .replace(/\\+([()[\]])/g, '$1');
  const readings = [literal, name];
  for (let depth = 0; depth < MAX_NESTING && /^(?:\(.+\)|\[.+\]|\{.+\})$/.test(name); depth++) {
    name = name.slice(1, -1);
    readings.push(name);
    // Only the innermost colon can belong to the name.
    if (/[)\]}]_?:[^:]*$/.test(name)) name = name.replace(WEIGHT, '');
  }
  const bare = name.replace(WEIGHT, '') || name;
  return [...new Set([...readings, bare, bare.replace(/_+/g, '_').replace(/^_|[_,]+$/g, '')])].filter(Boolean);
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
