import { listIn } from './grammar.js';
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
  list(items: string[]): string;
}

export interface Phrasebook {
  /** Phrase by phrase: the operator's `pt-BR`, their `pt`, the language that ships with Troupe, and then English. */
  voiceFor(locale: string): Voice;
  /** As a voice's `describe`, without keeping the language in memory. */
  describerFor(locale: string): Voice['describe'];
  /** The operator's own. */
  readonly translations: ReadonlyMap<string, Translation>;
}

export function languageOf(locale: string): string {
  return locale.toLowerCase().replace(/-.*/, '');
}

/** The first translation in `chain` that has a phrase gives it. */
export function createVoice(code: string, chain: readonly Translation[]): Voice {
  const language: Language = { code, templateOf: (key) => chain.find(({ phrases }) => phrases[key])?.phrases[key] };
  return {
    say(key, values = {}): string {
      const template = language.templateOf(key);
      return template ? fill(template, values, language) : fill(ENGLISH[key], values, { ...language, code: 'en' });
    },
    translate: (message) => word(message, language),
    describe: (text) => chain.find(({ commands }) => commands.has(text))?.commands.get(text) ?? text,
    list: (items) => listIn(items, code),
  };
}
