import type { Graph } from '../client/graph.js';
import { classAt, inputsAt, isLink } from './links.js';
import { mark, marksIn } from './placeholders.js';
import { resolve } from './trace.js';

/** A stretch of a text that nodes put together. */
interface Piece {
  text: string;
  /** `fixed` is known to be the workflow's own, and `slot` to be meant for the prompt. */
  kind: 'fixed' | 'slot' | 'open';
  /** It has a node of its own, as the part that people are meant to change usually has. */
  standsAlone?: boolean;
}

/** Bounds the work on a graph that runs in a circle or doubles a text again and again. */
const LIMITS = { steps: 200, pieces: 200, length: 100_000 };
const PLAIN_TEXT_NODE = /^(?:CR |easy |ttN )?(?:text|string|prompt|positive|negative)(?!.*(?:random|file|wildcard))/i;
const PROMPT_SLOT = /prompt|caption|subject|input|text/i;
/** Lumina's models read an instruction first, and then the prompt. */
const SYSTEM_PREFIX = /^.*<Prompt Start>\s*/s;
const LEADS_OR_TRAILS = /^\s*You are an? |[,:>，：]\s*$|^\s*[,，]/;
const ABOUT_LOOKS = /masterpiece|quality|\bstyle\b|score_\d/i;

/** The text that reaches an input, if it can be known without running the graph. */
export function textAt(graph: Graph, value: unknown): string | undefined {
  return piecesOf(graph, value)
    ?.map(({ text }) => text)
    .join('');
}

/** The part of a text that is the prompt, without what the workflow puts round it. */
export function subjectOf(graph: Graph, value: unknown): string {
  const pieces = piecesOf(graph, value) ?? [];
  const marked = pieces.flatMap(({ text }) => marksIn(text)).find((name) => /_PROMPT$/i.test(name));
  return marked ? `{{${marked}}}` : (promptsAmong(pieces)[0]?.text ?? '');
}

/** The text with a placeholder where its sample prompt was. What may be part of the sample is dropped. */
export function framedPrompt(graph: Graph, value: unknown): string {
  const placeholder = mark('POSITIVE_PROMPT');
  const pieces = piecesOf(graph, value) ?? [];
  const prompts = promptsAmong(pieces);
  if (prompts.length === 0) return placeholder;
  const worded = pieces.map((piece) => {
    if (!prompts.includes(piece)) return piece.text;
    if (piece !== prompts[0] && piece.kind !== 'slot') return '';
    return `${SYSTEM_PREFIX.exec(piece.text)?.[0] ?? ''}${placeholder}`;
  });
  return worded.join('');
}

/** Narrows the pieces down by one sign after another, passing over a sign that would leave none. */
function promptsAmong(pieces: Piece[]): Piece[] {
  const slots = pieces.filter(({ kind }) => kind === 'slot');
  if (slots.length > 0) return slots;
  const signs: ((piece: Piece) => boolean)[] = [
    ({ text }) => !LEADS_OR_TRAILS.test(text),
    ({ text }) => text.trim() !== '',
    ({ standsAlone }) => standsAlone === true,
    ({ text }) => !ABOUT_LOOKS.test(text),
  ];
  const open = pieces.filter(({ kind }) => kind === 'open');
  return signs.reduce((left, sign) => (left.some(sign) ? left.filter(sign) : left), open);
}

function piecesOf(graph: Graph, start: unknown): Piece[] | undefined {
  let steps = 0;
  function read(given: unknown): Piece[] | undefined {
    const value = resolve(graph, given);
    if (typeof value === 'number') return [{ text: String(value), kind: 'fixed' }];
    if (typeof value === 'string') return [{ text: value, kind: 'open', standsAlone: isLink(given) }];
    if (!isLink(value) || steps++ > LIMITS.steps) return undefined;
    const nodeClass = classAt(graph, value[0]);
    const inputs = inputsAt(graph, value[0]);
    if (nodeClass === 'StringConcatenate') {
      return joined(read(inputs.string_a), resolve(graph, inputs.delimiter ?? ''), read(inputs.string_b));
    }
    if (nodeClass === 'StringReplace') {
      return replaced(read(inputs.string), resolve(graph, inputs.find), read(inputs.replace));
    }
    // Every pack of custom nodes has a text box of its own.
    const [only, ...others] = Object.values(inputs);
    const isTextBox = PLAIN_TEXT_NODE.test(nodeClass) && others.length === 0 && typeof only === 'string';
    return isTextBox ? [{ text: only, kind: 'open', standsAlone: true }] : undefined;
  }
  return read(start);
}

function joined(first: Piece[] | undefined, delimiter: unknown, second: Piece[] | undefined): Piece[] | undefined {
  if (!first || !second || typeof delimiter !== 'string') return undefined;
  return [...first, { text: delimiter, kind: 'fixed' }, ...second];
}

function replaced(whole: Piece[] | undefined, find: unknown, insert: Piece[] | undefined): Piece[] | undefined {
  if (!whole || !insert || typeof find !== 'string') return undefined;
  if (find === '') return whole;
  const isSlot = PROMPT_SLOT.test(find);
  const inserted = insert.map(({ text }) => text).join('');
  const pieces = whole.flatMap((piece): Piece[] => {
    const parts = piece.text.split(find, LIMITS.pieces + 1);
    if (parts.length === 1) return [piece];
    if (!isSlot) return [{ ...piece, text: parts.join(inserted) }];
    return parts.flatMap((text, index): Piece[] => {
      const around: Piece = { text, kind: 'fixed' };
      return index === 0 ? [around] : [{ text: inserted, kind: 'slot' }, around];
    });
  });
  const length = pieces.reduce((sum, { text }) => sum + text.length, 0);
  return pieces.length > LIMITS.pieces || length > LIMITS.length ? undefined : pieces;
}
