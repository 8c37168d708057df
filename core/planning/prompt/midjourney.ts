import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import { parseSelection, type Selection } from './selection.js';

/** Phones turn two hyphens into a long dash. Prose has long dashes too, so after one only a known name is a flag. */
const KNOWN = 'ar|aspect|no|seed|v|version|niji|s|stylize|q|quality|c|chaos|w|weird|iw|sref|cref|oref|style|raw|tile';
const FLAG = new RegExp(`(?<=^|[\\s,])(?:--(?=[a-z])|[—–](?=(?:${KNOWN})(?:\\s|$)))`, 'i');
const MAX_NAMED = 5;

/** Flags end a prompt, so all that follows the first belongs to them. */
export function splitFlags(prompt: string): { words: string; flags: string } {
  const start = prompt.search(FLAG);
  return start < 0
    ? { words: prompt, flags: '' }
    : { words: prompt.slice(0, start).replace(/[\s,]+$/, ''), flags: prompt.slice(start) };
}

/** Turns Midjourney's flags into the keys that mean the same here. They win over options. */
export function withFlagsRead(selection: Selection): { selection: Selection; notes: Sentence[] } {
  const { words, flags } = splitFlags(selection.prompt ?? '');
  if (!flags) return { selection, notes: [] };
  const read: Selection = { ...selection, prompt: words || undefined };
  const dropped = new Set<string>();
  for (const flag of flags.split(FLAG).slice(1)) {
    const [, written = '', value = ''] = /^(\S*)\s*(.*)$/s.exec(flag.trimEnd()) ?? [];
    const name = written.toLowerCase();
    const [first = '', ...surplus] = value.split(/[\s,]+/).filter(Boolean);
    if (name === 'no') read.negative = [read.negative, value].filter(Boolean).join(', ');
    else if (name === 'ar' || name === 'aspect')
      Object.assign(read, { aspect: first, width: undefined, height: undefined });
    else if (name === 'seed') read.seed = first;
    else dropped.add(`--${name.slice(0, 20)}`);
    // Somebody who goes on writing after a value still means those words.
    if (['ar', 'aspect', 'seed'].includes(name) && surplus.length > 0) {
      read.prompt = [read.prompt, value.slice(value.indexOf(first) + first.length).replace(/^[\s,]+/, '')]
        .filter(Boolean)
        .join(', ');
    }
  }
  const names = [...dropped].slice(0, MAX_NAMED).join(', ');
  return { selection: parseSelection(read), notes: names ? [phrase('plan.flagsDropped', { names })] : [] };
}
