import { oneOf } from '../common/near-names.js';
import { ENGLISH } from './english/index.js';
import { fill, isPhraseKey, type PhraseKey, type PhraseValues } from './phrases.js';
import { type Recognised, recognise } from './recognise.js';

/** A failure may hold a refusal, which may hold advice. */
const MAX_NESTING = 3;

export interface Translation {
  phrases: Partial<Record<PhraseKey, string>>;
  /** The descriptions of commands and options, by their English text. */
  commands: ReadonlyMap<string, string>;
}

/** The catalogue in one language. */
export interface Voice {
  say(key: PhraseKey, values?: PhraseValues): string;
  /** Rewords a sentence that was made in English, such as a stored error. Any other text comes back as it is. */
  translate(sentence: string): string;
  /** Rewords the description of a command or an option. */
  describe(english: string): string;
}

export interface Phrasebook {
  /** `pt-BR` falls back to `pt`, and then to English, phrase by phrase. */
  voiceFor(locale: string): Voice;
  readonly translations: ReadonlyMap<string, Translation>;
}

/** `translations` is keyed by locale, in lower case. */
export function createPhrasebook(translations: ReadonlyMap<string, Translation>): Phrasebook {
  const english = createVoice('en', []);
  const voices = new Map(
    [...translations.keys()].map((locale) => {
      const chain = [locale, languageOf(locale)].flatMap((name) => translations.get(name) ?? []);
      return [locale, createVoice(languageOf(locale), chain)];
    }),
  );
  return {
    translations,
    voiceFor: (locale) => voices.get(locale.toLowerCase()) ?? voices.get(languageOf(locale)) ?? english,
  };
}

export function languageOf(locale: string): string {
  return locale.toLowerCase().replace(/-.*/, '');
}

/** The first translation in `chain` that has a phrase gives it. */
function createVoice(language: string, chain: readonly Translation[]): Voice {
  const templateOf = (key: PhraseKey): string | undefined => chain.find(({ phrases }) => phrases[key])?.phrases[key];
  const say: Voice['say'] = (key, values = {}) => fill(templateOf(key) ?? ENGLISH[key], values);

  function translate(text: string, depth: number): string {
    // Advice is filled in with the space that parts it from the sentence before.
    const sentence = text.trimStart();
    const found = chain.length > 0 && depth < MAX_NESTING ? recognise(sentence) : undefined;
    if (!found || !templateOf(found.key)) return text;
    const values = found.values.map((filled) => [filled.name, reword(found.key, filled, depth)]);
    return text.slice(0, text.length - sentence.length) + say(found.key, Object.fromEntries(values));
  }

  function reword(key: PhraseKey, { name, value, isQuoted }: Recognised['values'][number], depth: number): string {
    // What stands in quotes is a name, or the member's own words.
    if (isQuoted) return value;
    if (key === 'advice.didYouMean') return oneOf(value.slice(1, -1).split(/",? or "|", "/), language);
    const word = `${name === 'model' ? 'kind' : name}.${value}`;
    return /^kinds?\./.test(word) && isPhraseKey(word) ? say(word) : translate(value, depth + 1);
  }

  return {
    say,
    translate: (sentence) => translate(sentence, 0),
    describe: (text) => chain.find(({ commands }) => commands.has(text))?.commands.get(text) ?? text,
  };
}
