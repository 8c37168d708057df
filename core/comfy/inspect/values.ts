import { wellFormed } from '../../base/common/text.js';

export type Fields = Record<string, unknown>;

const BEYOND_JSON = /[:,[]\s{0,16}(?:\d{16}|NaN|-?Infinity)/;
/** The closing quote is optional, so that a string that never ends is scanned only once. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity|-?\d[\d.eE+-]*/gs;
const MAX_NAME_LENGTH = 1000;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Parses an object or a list as Python writes it, keeping long integers as strings. Undefined for any other text. */
export function jsonIn(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (!/^\s*[{[]/.test(value)) return undefined;
  try {
    return JSON.parse(BEYOND_JSON.test(value) ? value.replace(TOKEN, asLosslessJson) : value);
  } catch {
    return undefined;
  }
}

function asLosslessJson(token: string): string {
  if (/^\d{16,}$/.test(token)) return `"${token}"`;
  return /^(?:NaN|-?Infinity)$/.test(token) ? 'null' : token;
}

/** An object, whether it is given as one or as JSON text. Anything else has no fields. */
export function fieldsOf(value: unknown): Fields {
  const parsed = jsonIn(value);
  return typeof parsed === 'object' && parsed !== null && !Array.isArray(parsed) ? (parsed as Fields) : {};
}

export function listOf(value: unknown): unknown[] {
  const parsed = jsonIn(value);
  return Array.isArray(parsed) ? parsed : [];
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? wellFormed(value).replace(/\r\n?/g, '\n').trim() : undefined;
}

function shortTextOf(value: unknown): string | undefined {
  return typeof value === 'string' && value.length <= MAX_NAME_LENGTH ? textOf(value) : undefined;
}

/** Tools write these words where they have no name to give. */
export function nameOf(value: unknown): string | undefined {
  const name = shortTextOf(value);
  return name && !/^(?:none|undefined|unknown)$/i.test(name) ? name : undefined;
}

export function numberOf(value: unknown): number | undefined {
  const number = DECIMAL.test(shortTextOf(value) ?? '') ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

/** A whole number above zero: steps, pixels or an id. */
export function countOf(value: unknown): number | undefined {
  const number = numberOf(value);
  return number !== undefined && Number.isSafeInteger(number) && number > 0 ? number : undefined;
}

/** -1 asks for a random seed, so it records none. */
export function seedOf(value: unknown): string | undefined {
  const digits = typeof value === 'number' ? String(value) : textOf(value);
  return digits !== undefined && /^\d{1,20}$/.test(digits) ? digits : undefined;
}

export function hashOf(value: unknown): string | undefined {
  return /^(?:0x|sha256:|blake3:)?([\da-f]{8,64})$/.exec(textOf(value)?.toLowerCase() ?? '')?.[1];
}

/** Reads `832x1216` and `(832, 1216)`. */
export function sizeOf(value: unknown): { width?: number; height?: number } {
  const [, width, height] = /^\(?(\d+) ?[x×,] ?(\d+)/.exec(textOf(value) ?? '') ?? [];
  return { width: countOf(width), height: countOf(height) };
}

export function withoutUndefined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}
