import { ENGLISH } from './english/index.js';
import { fill, type PhraseKey, type PhraseValues } from './phrases.js';

export type Translation = Partial<Record<PhraseKey, string>>;

/** The catalogue in one language. */
export interface Voice {
  say(key: PhraseKey, values?: PhraseValues): string;
  /** Rewords a sentence that was made in English, such as a stored error. Any other text comes back as it is. */
  translate(sentence: string): string;
}

export interface Phrasebook {
  /** `pt-BR` falls back to `pt`, and then, phrase by phrase, to English. */
  voiceFor(locale: string): Voice;
}

/** `translations` is keyed by locale, in lower case. */
export function createPhrasebook(translations: ReadonlyMap<string, Translation>): Phrasebook {
  const english = createVoice({});
  const voices = new Map([...translations].map(([locale, translation]) => [locale, createVoice(translation)]));
  return {
    voiceFor(locale): Voice {
      const exact = locale.toLowerCase();
      return voices.get(exact) ?? voices.get(exact.split('-')[0] ?? '') ?? english;
    },
  };
}

function createVoice(translation: Translation): Voice {
  const say: Voice['say'] = (key, values = {}) => fill(translation[key] ?? ENGLISH[key], values);
  const recognisers = (Object.keys(translation) as PhraseKey[])
    .map((key) => ({ key, parts: ENGLISH[key].split(/\{(\w+)\}/) }))
    // Only whole sentences are ever stored, and a label such as "{name}" would match anything.
    .filter(({ key }) => /[.?](\{\w+\})?$/.test(ENGLISH[key]))
    .sort((a, b) => ENGLISH[b.key].length - ENGLISH[a.key].length);

  function translate(sentence: string): string {
    for (const { key, parts } of recognisers) {
      const values = valuesIn(sentence, parts);
      if (values) return say(key, Object.fromEntries(values.map(([name, value]) => [name, translate(value)])));
    }
    return sentence;
  }
  return { say, translate };
}

/** `parts` alternates between fixed text and the name of a placeholder. Linear, whatever a member has typed. */
function valuesIn(sentence: string, parts: string[]): [string, string][] | undefined {
  const [opening = ''] = parts;
  if (!sentence.startsWith(opening)) return undefined;
  const values: [string, string][] = [];
  let from = opening.length;
  for (let index = 1; index < parts.length; index += 2) {
    const fixed = parts[index + 1] ?? '';
    const isLast = index + 2 >= parts.length;
    const at = isLast ? sentence.length - fixed.length : sentence.indexOf(fixed, from);
    if (at < from || !sentence.startsWith(fixed, at)) return undefined;
    values.push([parts[index] ?? '', sentence.slice(from, at)]);
    from = at + fixed.length;
  }
  return from === sentence.length ? values : undefined;
}
