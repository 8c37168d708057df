import { isObject, stringOf } from '../../base/common/loose.js';

const MAX_WORDS = 200;
const MAX_WORD_LENGTH = 1000;
const DIGEST_OF_NOTHING = 'e3b0c44298fc';

/** Trigger words or tags: trimmed, each once. A single text is a list of one. */
export function wordsOf(value: unknown): string[] {
  const words = new Set<string>();
  for (const item of Array.isArray(value) ? value : [value]) {
    const text = stringOf(isObject(item) ? item.name : item) ?? '';
    const word = stringOf(text.slice(0, MAX_WORD_LENGTH).replace(/^,+|,+$/g, ''));
    if (word) words.add(word);
  }
  return [...words].slice(0, MAX_WORDS);
}

export function sha256Of(value: unknown): string | undefined {
  return /^[0-9a-f]{64}$/i.exec(stringOf(value) ?? '')?.[0].toLowerCase();
}

export function autov3Of(value: unknown): string | undefined {
  const digits = /^(?:0x)?([0-9a-f]{12})[0-9a-f]*$/i.exec(stringOf(value) ?? '')?.[1]?.toLowerCase();
  return digits === DIGEST_OF_NOTHING ? undefined : digits;
}
