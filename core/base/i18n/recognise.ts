import { ENGLISH } from './english/index.js';
import { fixedLengthOf, isSentence, type PhraseKey, partsOf } from './phrases.js';

export interface Recognised {
  key: PhraseKey;
  values: { name: string; value: string; isQuoted: boolean }[];
}

/** Only sentences are ever stored, and a label such as "{name}" would match anything. The most specific come first. */
const TEMPLATES = (Object.keys(ENGLISH) as PhraseKey[])
  .filter((key) => isSentence(ENGLISH[key]))
  .sort((a, b) => fixedLengthOf(ENGLISH[b]) - fixedLengthOf(ENGLISH[a]))
  .map((key) => ({ key, parts: partsOf(ENGLISH[key]) }));

/** The phrase that an English sentence was made from, and what was filled in. */
export function recognise(sentence: string): Recognised | undefined {
  for (const { key, parts } of TEMPLATES) {
    const values = valuesIn(sentence, parts);
    if (values) return { key, values };
  }
  return undefined;
}

/** Linear, whatever a member has typed. */
function valuesIn(sentence: string, parts: string[]): Recognised['values'] | undefined {
  const [opening = ''] = parts;
  if (!sentence.startsWith(opening)) return undefined;
  const values: Recognised['values'] = [];
  let from = opening.length;
  for (let index = 1; index < parts.length; index += 2) {
    const fixed = parts[index + 1] ?? '';
    const isLast = index + 2 >= parts.length;
    const at = isLast ? sentence.length - fixed.length : sentence.indexOf(fixed, from);
    if (at < from || !sentence.startsWith(fixed, at)) return undefined;
    values.push({ name: parts[index] ?? '', value: sentence.slice(from, at), isQuoted: fixed.startsWith('"') });
    from = at + fixed.length;
  }
  return from === sentence.length ? values : undefined;
}
