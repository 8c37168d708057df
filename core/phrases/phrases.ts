import { ENGLISH } from './english/index.js';

export type PhraseKey = keyof typeof ENGLISH;
export type PhraseValues = Record<string, string | number>;

/** A sentence of the catalogue in English, which is how sentences are stored, logged and sent over HTTP. */
export function phrase(key: PhraseKey, values: PhraseValues = {}): string {
  return fill(ENGLISH[key], values);
}

export function fill(template: string, values: PhraseValues): string {
  return template.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(values[name] ?? placeholder));
}
