import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { commandTexts } from '../../../../bot/localise-commands.js';
import { englishCommands } from '../../../../commands/index.js';
import { packagePath } from '../../../../core/base/common/package-path.js';
import { withPlurals } from '../../../../core/base/i18n/grammar.js';
import { ENGLISH, phrase } from '../../../../core/base/i18n/phrases.js';
import { checkTranslation } from '../../../../core/library/translations/check-translation.js';
import { SHIPPED_LOCALES } from '../../../../core/library/translations/shipped.js';
import { createPhrasebook } from '../../../../core/library/translations/voices.js';

const idle = new Proxy(() => idle, { get: () => idle });
const COMMANDS = englishCommands(idle);
const { voiceFor } = createPhrasebook(new Map());

describe.each(SHIPPED_LOCALES)('%s', (locale) => {
  const file = JSON.parse(readFileSync(packagePath('data', 'locales', `${locale}.json`), 'utf8'));
  const { commands, ...phrases } = file;

  it('has every phrase and every text of a command, and no other', () => {
    expect(Object.keys(phrases).sort()).toEqual(Object.keys(ENGLISH).sort());
    expect(Object.keys(commands).sort()).toEqual(commandTexts(COMMANDS).sort());
  });

  it('keeps the placeholders and fits where Discord shows it', () => {
    expect(checkTranslation(file).faults).toEqual([]);
    const menus = COMMANDS.filter(({ definition }) => !definition.description);
    expect(menus.length).toBeGreaterThan(0);
    for (const { definition } of menus) expect(commands[definition.name].length).toBeLessThanOrEqual(32);
  });

  it('leaves no sentence in English', () => {
    const isProse = (key) => !key.startsWith('help.example') && /\p{L}+ \p{L}+ \p{L}+/u.test(ENGLISH[key]);
    expect(Object.keys(phrases).filter((key) => isProse(key) && phrases[key] === ENGLISH[key])).toEqual([]);
  });

  it('has a plural form for every whole number', () => {
    const rules = new Intl.PluralRules(locale);
    const needed = [...new Set(Array.from({ length: 200 }, (_, count) => rules.select(count)))];
    const lacking = Object.keys(phrases).filter((key) => {
      const written = [];
      withPlurals(phrases[key], (_, forms) => void written.push(forms));
      return written.some((forms) => needed.some((category) => !(category in forms)));
    });
    expect(lacking).toEqual([]);
  });
});

it.each([
  ['ru', 1, 'Повторите через 1 секунду.'],
  ['ru', 3, 'Повторите через 3 секунды.'],
  ['ru', 11, 'Повторите через 11 секунд.'],
  ['ru', 21, 'Повторите через 21 секунду.'],
  ['de', 1, 'Versuch es in 1 Sekunde wieder.'],
  ['de', 86_400, 'Versuch es in 86.400 Sekunden wieder.'],
  ['en-GB', 1, 'Try again in 1 second.'],
  ['tr', 2, 'Try again in 2 seconds.'],
])('counts in %s: %d', (locale, count, said) => {
  expect(voiceFor(locale).translate(phrase('admit.retrySeconds', { count }))).toBe(said);
});

it('serves every region of a language, and tells the two Chinese scripts apart', () => {
  const label = (locale) => voiceFor(locale).say('control.delete');
  expect(['es-ES', 'es-419', 'zh-CN', 'zh-TW'].map(label)).toEqual(['Borrar', 'Borrar', '删除', '刪除']);
});

it('joins lists as the language does', () => {
  const listed = (locale) => voiceFor(locale).list(['a', 'b', 'c']);
  expect(['de', 'ja'].map(listed)).toEqual(['a, b und c', 'a、b、c']);
});
