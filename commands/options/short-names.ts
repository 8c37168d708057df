import { createHash } from 'node:crypto';

/** Discord's limit on a choice's name and value. */
export const CHOICE_LIMIT = 100;
const CODE_LENGTH = 8;
const SHORTENED = /…[^,:#]*#([0-9a-f]{8})/g;

const codes = new WeakMap<readonly unknown[], Map<string, string>>();

/**
 * The name itself if it fits in `room`, else its end and a code that `expandNames` understands.
 * The code is part of what is shown, because Discord hands the shown text back once a member types on.
 */
export function shortName(name: string, room: number = CHOICE_LIMIT): string {
  if (name.length <= room) return name;
  const tailLength = Math.max(0, room - CODE_LENGTH - 2);
  const tail = name.slice(name.length - tailLength).replace(/[,:#]|\p{Cs}/gu, '');
  return `…${tail}#${codeOf(name)}`;
}

export function expandNames<Item>(text: string, items: readonly Item[], nameOf: (item: Item) => string): string {
  return text.replace(SHORTENED, (short, code: string) => {
    const known = codes.get(items) ?? new Map(items.map((item) => [codeOf(nameOf(item)), nameOf(item)]));
    codes.set(items, known);
    return known.get(code) ?? short;
  });
}

function codeOf(name: string): string {
  return createHash('sha1').update(name).digest('hex').slice(0, CODE_LENGTH);
}
