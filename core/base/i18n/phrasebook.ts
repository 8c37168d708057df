import { ENGLISH, fill, type Language, type PhraseKey, type PhraseValues, type Sentence, word } from './phrases.js';

export interface Translation {
  phrases: Partial<Record<PhraseKey, string>>;
  /** The descriptions of commands and options, by their English text. */
  commands: ReadonlyMap<string, string>;
}

/** The catalogue in one language. */
export interface Voice {
  say(key: PhraseKey, values?: PhraseValues): string;
  /** Words an error or a warning. */
  translate(message: Sentence): string;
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
function createVoice(code: string, chain: readonly Translation[]): Voice {
  const language: Language = { code, templateOf: (key) => chain.find(({ phrases }) => phrases[key])?.phrases[key] };
  return {
    say: (key, values = {}) => fill(language.templateOf(key) ?? ENGLISH[key], values, language),
    translate: (message) => word(message, language),
    describe: (text) => chain.find(({ commands }) => commands.has(text))?.commands.get(text) ?? text,
  };
}
