import { isObject } from '../../base/common/loose.js';
import { withoutExtension } from '../../base/common/model-names.js';
import type { Move } from './move.js';

export const WEIGHTS = /(?::\s*[+-]?[\d.]+\s*){1,2}$/;
const JSON_MEMBER = /("(\w+)"\s*:\s*)("(?:[^"\\\n]|\\.)*")/g;
const GRAPH_INPUTS: Partial<Record<Move['from']['kind'], RegExp>> = {
  checkpoint: /^(?:ckpt|unet)_name$/,
  lora: /^lora(?:_name)?(?:_\d+)?$/,
};

/** Rewrites the `<lora:>` tags and `embedding:` words of prompt text. */
export function followInText(text: string, move: Move): string {
  const { from, to } = move;
  if (from.kind === 'lora') return text.replace(/(?<=<lora:)[^<>\n]*(?=>)/gi, (tag) => weighted(tag, move));
  if (from.kind !== 'embedding') return text;
  return text.replace(/(?<=\bembedding:)[^\s,:()|{}"]+/g, (name) =>
    from.isNamedBy(name) ? withoutExtension(to.id) : name,
  );
}

/** Rewrites every mention of a model in an entry's JSON, or in anything else with a selection's keys. */
export function followModel<T>(data: T, move: Move): T {
  function rewrite(text: string, keys: string[]): string {
    if (move.from.kind === 'checkpoint') return keys[0] === 'checkpoint' ? swap(text, move) : text;
    if (move.from.kind === 'lora' && keys.at(-1) === 'lora_name') return swap(text, move);
    const tagged = followInText(text, move);
    if (move.from.kind !== 'lora' || keys.join() !== 'lora') return tagged;
    // A name may have commas of its own.
    if (move.from.isNamedBy(tagged.replace(WEIGHTS, '').trim())) return weighted(tagged, move);
    return tagged.replace(/[^,]+/g, (item) => weighted(item, move));
  }

  function mapTexts(value: unknown, keys: string[]): unknown {
    if (typeof value === 'string') return rewrite(value, keys);
    if (Array.isArray(value)) return value.map((item) => mapTexts(item, keys));
    if (!isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapTexts(item, [...keys, key])]));
  }

  return mapTexts(data, []) as T;
}

/** Works on a workflow's text, because parsing it would round its seeds and lose its layout. */
export function followInGraph(json: string, move: Move): string {
  return json.replace(JSON_MEMBER, (member, lead: string, input: string, literal: string) => {
    const text = textIn(literal);
    const next = GRAPH_INPUTS[move.from.kind]?.test(input) ? swap(text, move) : followInText(text, move);
    return next === text ? member : lead + JSON.stringify(next);
  });
}

function swap(text: string, { from, to }: Move): string {
  const name = text.trim();
  return name && from.isNamedBy(name) ? text.replace(name, () => to.id) : text;
}

function weighted(text: string, move: Move): string {
  const name = text.replace(WEIGHTS, '');
  return swap(name, move) + text.slice(name.length);
}

function textIn(literal: string): string {
  try {
    return JSON.parse(literal);
  } catch {
    // Written by hand, with a single backslash between folders.
    return literal.slice(1, -1);
  }
}
