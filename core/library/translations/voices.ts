import { createVoice, languageOf, type Phrasebook, type Translation, type Voice } from '../../base/i18n/phrasebook.js';
import { readShipped } from './shipped.js';

/** `translations` is keyed by locale, in lower case. */
export function createPhrasebook(translations: ReadonlyMap<string, Translation>): Phrasebook {
  const voices = new Map<string, Voice>();

  function load(locale: string): Voice {
    const own = [locale.toLowerCase(), languageOf(locale)].flatMap((name) => translations.get(name) ?? []);
    const shipped = readShipped(locale);
    const chain = shipped ? [...own, shipped] : own;
    return createVoice(chain.length > 0 ? locale.toLowerCase() : 'en', chain);
  }

  return {
    translations,
    describerFor: (locale) => load(locale).describe,
    voiceFor(locale): Voice {
      const voice = voices.get(locale) ?? load(locale);
      voices.set(locale, voice);
      return voice;
    },
  };
}
