// Readers for JSON that people and other programs wrote. A value of the wrong type counts as absent.
import { parsePythonJson } from './python-json.js';
import { wellFormed } from './text.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const TRUE_WORDS = new Set(['true', 'yes', 'on', '1']);
const FALSE_WORDS = new Set(['false', 'no', 'off', '0']);

/** The trimmed, non-empty texts of a string or a list. A string is one item, whatever commas it holds. */
export function listOf(value: unknown): string[] {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  return items
    .filter((item) => typeof item === 'string' || typeof item === 'number')
    .map((item) => wellFormed(String(item)).trim())
    .filter(Boolean);
}

/** A string, or a list of strings joined by commas. Anything else is empty. */
export function textOf(value: unknown): string {
  return listOf(value).join(', ');
}

/** A trimmed string that is not empty. Unlike `textOf`, it takes no list or number. */
export function stringOf(value: unknown): string | undefined {
  return (typeof value === 'string' && value.trim()) || undefined;
}

export function numberOf(value: unknown): number | undefined {
  const number = typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

export function booleanOf(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const word = Array.isArray(value) ? '' : textOf(value).toLowerCase();
  if (TRUE_WORDS.has(word)) return true;
  return FALSE_WORDS.has(word) ? false : undefined;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The object itself, or an empty one for anything else. */
export function objectOf(value: unknown): Record<string, unknown> {
  return isObject(value) ? value : {};
}

export function arrayOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A lookup by a name from outside, which `constructor` and `__proto__` do not fool. */
export function ownValue<T>(record: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Parses a string of JSON, and gives undefined when it is broken. Any other value is taken as parsed already. */
export function jsonIn(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  try {
    return parsePythonJson(value);
  } catch {
    return undefined;
  }
}

export function withoutUndefined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}
