import { createHash } from 'node:crypto';
import type { Entry } from '../core/library/entries/entry.js';

const codes = new WeakMap<Entry, string>();

/** Stands for an entry in a custom id or a select's value, where its own id may not fit. It survives edits. */
export function entryCode(entry: Entry): string {
  const code = codes.get(entry) ?? createHash('sha1').update(entry.id).digest('hex').slice(0, 12);
  codes.set(entry, code);
  return code;
}
