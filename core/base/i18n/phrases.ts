import { ENGLISH } from './english/index.js';

export { ENGLISH };

export type PhraseKey = keyof typeof ENGLISH;
export type PhraseValues = Record<string, string | number>;

/** A sentence of the catalogue in English, which is how sentences are stored, logged and sent over HTTP. */
export function phrase(key: PhraseKey, values: PhraseValues = {}): string {
  return fill(ENGLISH[key], values);
}

export function fill(template: string, values: PhraseValues): string {
  return template.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(values[name] ?? placeholder));
}

export function isPhraseKey(key: string): key is PhraseKey {
  return Object.hasOwn(ENGLISH, key);
}

/** Fixed text at the even places, and the names of placeholders at the odd ones. */
export function partsOf(template: string): string[] {
  return template.split(/\{(\w+)\}/);
}

export function fixedLengthOf(template: string): number {
  return template.replace(/\{\w+\}/g, '').length;
}

/** As opposed to a label, or a piece of a line. */
export function isSentence(template: string): boolean {
  return /[.?](\{\w+\})?$/.test(template);
}
