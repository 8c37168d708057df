import { arrayOf, jsonIn, numberOf, objectOf } from '../../base/common/loose.js';
import { wellFormed } from '../../base/common/text.js';

export type Fields = Record<string, unknown>;

const BEYOND_JSON = /[:,[]\s{0,16}(?:\d{16}|NaN|-?Infinity)/;
/** The closing quote is optional, so that a string that never ends is scanned only once. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity|-?\d[\d.eE+-]*/gs;
const MAX_NAME_LENGTH = 1000;

/** Parses an object or a list as Python writes it, keeping long integers as strings. Undefined for any other text. */
function losslessJsonIn(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (!/^\s*[{[]/.test(value)) return undefined;
  return jsonIn(BEYOND_JSON.test(value) ? value.replace(TOKEN, asLosslessJson) : value);
}

function asLosslessJson(token: string): string {
  if (/^\d{16,}$/.test(token)) return `"${token}"`;
  return /^(?:NaN|-?Infinity)$/.test(token) ? 'null' : token;
}

/** An object, whether it is given as one or as JSON text. Anything else has no fields. */
export function fieldsOf(value: unknown): Fields {
  return objectOf(losslessJsonIn(value));
}

/** A list, whether it is given as one or as JSON text. */
export function itemsOf(value: unknown): unknown[] {
  return arrayOf(losslessJsonIn(value));
}

/** An empty string is kept, because an empty prompt is not a missing one. */
export function cleanTextOf(value: unknown): string | undefined {
  return typeof value === 'string' ? wellFormed(value).replace(/\r\n?/g, '\n').trim() : undefined;
}

/** Tools write these words where they have no name to give. */
export function nameOf(value: unknown): string | undefined {
  const name = typeof value === 'string' && value.length <= MAX_NAME_LENGTH ? cleanTextOf(value) : undefined;
  return name && !/^(?:none|undefined|unknown)$/i.test(name) ? name : undefined;
}

/** A whole number above zero: steps, pixels or an id. */
export function countOf(value: unknown): number | undefined {
  const number = numberOf(value);
  return number !== undefined && Number.isSafeInteger(number) && number > 0 ? number : undefined;
}

/** -1 asks for a random seed, so it records none. */
export function seedOf(value: unknown): string | undefined {
  const digits = typeof value === 'number' ? String(value) : cleanTextOf(value);
  return digits !== undefined && /^\d{1,20}$/.test(digits) ? digits : undefined;
}

export function hashOf(value: unknown): string | undefined {
  return /^(?:0x|sha256:|blake3:)?([\da-f]{8,64})$/.exec(cleanTextOf(value)?.toLowerCase() ?? '')?.[1];
}

/** Reads `832x1216` and `(832, 1216)`. */
export function sizeOf(value: unknown): { width?: number; height?: number } {
  const [, width, height] = /^\(?(\d+) ?[x×,] ?(\d+)/.exec(cleanTextOf(value) ?? '') ?? [];
  return { width: countOf(width), height: countOf(height) };
}
