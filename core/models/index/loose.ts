import { parsePythonJson } from '../../base/common/python-json.js';

// Sidecars and headers are written by many tools. A value of the wrong type counts as absent and spoils nothing else.

const MAX_WORDS = 200;
const MAX_WORD_LENGTH = 1000;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function objectOf(value: unknown): Record<string, unknown> {
  return isObject(value) ? value : {};
}

export function arrayOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string | undefined {
  return (typeof value === 'string' && value.trim()) || undefined;
}

export function numberOf(value: unknown): number | undefined {
  const number = typeof value === 'number' ? value : Number(textOf(value));
  return Number.isFinite(number) ? number : undefined;
}

export function booleanOf(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const spelled = typeof value === 'number' ? String(value) : textOf(value)?.toLowerCase();
  if (spelled === 'true' || spelled === '1') return true;
  return spelled === 'false' || spelled === '0' ? false : undefined;
}

/** Trimmed, each once. A single text is a list of one. */
export function wordsOf(value: unknown): string[] {
  const words = (Array.isArray(value) ? value : [value]).flatMap(
    (word) =>
      textOf(
        textOf(isObject(word) ? word.name : word)
          ?.slice(0, MAX_WORD_LENGTH)
          .replace(/^,+|,+$/g, ''),
      ) ?? [],
  );
  return [...new Set(words)].slice(0, MAX_WORDS);
}

/** The value of JSON that is held in a string. */
export function nestedJson(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  try {
    return parsePythonJson(value);
  } catch {
    return undefined;
  }
}

const DIGEST_OF_NOTHING = 'e3b0c44298fc';

export function sha256Of(value: unknown): string | undefined {
  return textOf(value)
    ?.toLowerCase()
    .match(/^[0-9a-f]{64}$/)?.[0];
}

export function autov3Of(value: unknown): string | undefined {
  const digits = textOf(value)
    ?.toLowerCase()
    .match(/^(?:0x)?([0-9a-f]{12})[0-9a-f]*$/)?.[1];
  return digits === DIGEST_OF_NOTHING ? undefined : digits;
}
