import { listOf } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';

const DAMPING = 1.1;
const MAX_NESTING = 10;
const STEP = /^\s*(?:\d+(?:\.\d*)?|\.\d+)\s*$/;
/** A weight after a part of a prompt that is joined with AND. */
const PART_WEIGHT = /:\s*(-?(?:\d+(?:\.\d*)?|\.\d+))$/;

export interface Reading {
  /** Brackets are punctuation in prose, so only what can be nothing but syntax is read there. */
  isProse?: boolean;
  /** Is told of each piece that ComfyUI has only something near to. */
  note?(sentence: Sentence): void;
}

/** Rewrites A1111's prompt syntax, which ComfyUI would draw as words, into the nearest of ComfyUI's own. */
export function fromA1111(text: string, reading: Reading = {}): string {
  const { isProse, note } = reading;
  const read = readBrackets(text, reading);
  const chunks = (isProse ? read : joinParts(read, note)).split(/\bBREAK\b/);
  if (chunks.length === 1) return chunks.join('');
  note?.(phrase('syntax.break'));
  return listOf(chunks).join(isProse ? '\n' : ', ');
}

function joinParts(text: string, note: Reading['note']): string {
  const parts = text.split(/\bAND\b/);
  if (parts.length === 1) return text;
  note?.(phrase('syntax.and'));
  return listOf(parts)
    .map((part) => (PART_WEIGHT.test(part) ? `(${part})` : part))
    .join(', ');
}

/** Text, with the weight that square brackets have given it. */
type Run = { text: string; weight: number };

function readBrackets(text: string, reading: Reading): string {
  const open: Run[][] = [];
  let runs: Run[] = [];
  for (const piece of text.split(/(\\[[\]]|[[\]])/)) {
    const outer = piece === ']' ? open.pop() : undefined;
    if (outer) {
      outer.push(...readGroup(runs, reading));
      runs = outer;
    } else if (piece === '[' && open.length < MAX_NESTING) {
      open.push(runs);
      runs = [];
    } else if (piece) runs.push({ text: reading.isProse ? piece : piece.replace(/^\\(?=[[\]]$)/, ''), weight: 1 });
  }
  return [...open, runs].map(written).join('[');
}

function readGroup(runs: Run[], { isProse, note }: Reading): Run[] {
  const inside = written(runs);
  const plain = (text: string): Run[] => [{ text, weight: 1 }];
  const stages = outsideRoundBrackets(inside, ':');
  const [first = '', second = ''] = stages;
  const isSchedule = STEP.test(stages.at(-1) ?? '') && (stages.length === 3 || (stages.length === 2 && !isProse));
  if (isSchedule && /\p{L}/u.test(inside)) {
    const kept = (stages.length === 3 && second.trim() ? second : first).trim();
    note?.(phrase('syntax.schedule', { kept: truncate(kept, 60) }));
    return plain(kept);
  }
  const turns = outsideRoundBrackets(inside, '|');
  if (turns.length > 1) {
    note?.(phrase('syntax.alternation'));
    return plain(listOf(turns).join(isProse ? ' and ' : ' '));
  }
  if (isProse || !inside.trim()) return plain(`[${inside}]`);
  return runs.map(({ text, weight }) => ({ text, weight: weight / DAMPING }));
}

/** In ComfyUI a weight inside another replaces it, so each run gets its own. */
function written(runs: Run[]): string {
  const weighed = ({ text, weight }: Run): string => {
    const words = text.trim();
    const hasWeight = weight !== 1 && /[\p{L}\p{N}]/u.test(words);
    return hasWeight ? text.replace(words, () => `(${words}:${Number(weight.toFixed(2))})`) : text;
  };
  return runs.map(weighed).join('');
}

function outsideRoundBrackets(text: string, mark: string): string[] {
  const pieces = [''];
  let depth = 0;
  for (const letter of text) {
    depth = Math.max(depth + Number(letter === '(') - Number(letter === ')'), 0);
    if (letter === mark && depth === 0) pieces.push('');
    else pieces[pieces.length - 1] += letter;
  }
  return pieces;
}
