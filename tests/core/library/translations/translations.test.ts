import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { suggest } from '../../../../core/base/common/near-names.js';
import { ENGLISH, phrase, readSentence, storeSentence } from '../../../../core/base/i18n/phrases.js';
import { readShipped } from '../../../../core/library/translations/shipped.js';
import { loadTranslations } from '../../../../core/library/translations/translations.js';
import { createPhrasebook } from '../../../../core/library/translations/voices.js';
import { parseSelection } from '../../../../core/planning/prompt/selection.js';
import { scratchFolder } from '../../../rig/scratch.js';

async function load(files) {
  const warnings = [];
  const translations = await loadTranslations(scratchFolder(files), { warn: (line) => warnings.push(line) });
  return { ...createPhrasebook(translations), warnings };
}

const CLEAN = '{\n"progress.cancel": "Arrêter",\n"progress.wait": "environ {time}"\n}';

it.each([
  ['locales/fr.json', Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
  ['locales/fr.json', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['locales/fr.json', iconv.encode(CLEAN, 'windows-1252')],
  ['Locales/FR.JSON', CLEAN.replace('progress.cancel', 'Progress.Cancel').replace('{time}', '{ Time }')],
  ['locales/fr.json.txt', `// mine\n${CLEAN.replace(/\n}/, ',}')}`],
])('reads %s as people save it (%#)', async (name, content) => {
  const { voiceFor, warnings } = await load({ [name]: content });
  const { say } = voiceFor('fr');
  expect([say('progress.cancel'), say('progress.wait', { time: '3 s' })]).toEqual(['Arrêter', 'environ 3 s']);
  expect(warnings).toEqual([]);
});

it.each([
  ['ru.json', '{\n"a": 1\n"b": 2}', /ru\.json:3: A comma is missing/],
  ['ru.json', '[]', /one object/],
  ['ru.json', iconv.encode('{"progress.cancel": "Отменить"}', 'windows-1251'), /Save it as UTF-8/],
  ['ru.json', ' '.repeat(2 ** 20 + 1), /over 1 MB/],
  ['russian.json', '{}', /Name it after its locale/],
])('logs a broken %s and keeps the other languages (%#)', async (name, content, cause) => {
  const { voiceFor, warnings } = await load({ [`locales/${name}`]: content, 'locales/fr.json': CLEAN });
  expect(warnings).toEqual([expect.stringMatching(cause)]);
  expect(['ru', 'fr'].map((locale) => voiceFor(locale).say('progress.cancel'))).toEqual(['Отмена', 'Arrêter']);
});

it.each([
  ['progress.wiat', 'etwa {time}', /no phrase/],
  ['constructor', 'x', /no phrase/],
  ['progress.wait', 'etwa {zeit}', /just \{time\}/],
  ['progress.wait', 'bald', /just \{time\}/],
  ['progress.wait', ['etwa {time}'], /must be a text/],
  ['progress.wait', `${'x'.repeat(101)}{time}`, /too long/],
])('logs %s: %s, and uses the rest of the file', async (key, text, cause) => {
  const { voiceFor, warnings } = await load({ 'locales/de.json': { [key]: text, 'progress.cancel': 'Halt' } });
  const { say } = voiceFor('de');
  expect([say('progress.wait', { time: '3 s' }), say('progress.cancel')]).toEqual(['etwa 3 s', 'Halt']);
  expect(warnings).toEqual([expect.stringMatching(cause)]);
});

it('falls back from a region to its language and then to what ships, phrase by phrase', async () => {
  const { voiceFor } = await load({
    'locales/pt_BR.json': { 'control.delete': 'Excluir', 'control.edit': 'Edit', 'control.next': '' },
    'locales/pt.json': { 'control.delete': 'Apagar', 'control.edit': 'Editar', 'control.next': 'Seguinte' },
  });
  const said = ['delete', 'edit', 'next', 'info'].map((name) => voiceFor('pt-BR').say(`control.${name}`));
  expect(said).toEqual(['Excluir', 'Editar', 'Seguinte', readShipped('pt-BR').phrases['control.info']]);
});

it('rewords kinds and advice inside a sentence, but not what the member typed', async () => {
  const { voiceFor } = await load({
    'locales/nl.json': {
      'plan.unknownEntry': '{kind} ‘{name}’ ontbreekt.{advice}',
      'advice.didYouMean': 'Misschien {names}?',
      'kind.scene': 'Scène',
      'result.cancelled': 'Geannuleerd.',
      'plan.badSeed': 'De seed gaat tot {most}.',
    },
  });
  const { translate } = voiceFor('nl');
  const advice = suggest(['a', 'b', 'c']);
  expect(translate(phrase('plan.unknownEntry', { kind: 'scene', name: 'Cancelled.', advice }))).toBe(
    'Scène ‘Cancelled.’ ontbreekt. Misschien "a", "b" of "c"?',
  );
  const untranslated = phrase('plan.unknownWildcard', { name: 'x', advice });
  expect(translate(untranslated)).toBe('There is no wildcard called "x". Did you mean "a", "b", or "c"?');
  const badSeed = expect.objectContaining({ phrase: phrase('plan.badSeed', { most: String(2n ** 64n - 1n) }) });
  expect(() => parseSelection({ seed: 'x' })).toThrow(badSeed);
});

it('words every phrase of the catalogue after it was stored, whatever is filled in', async () => {
  const marked = Object.entries(ENGLISH)
    .filter(([, text]) => !text.includes('plural'))
    .map(([key, text]) => [key, `» ${text}`]);
  const { translate } = createPhrasebook(new Map([['de', { phrases: Object.fromEntries(marked) }]])).voiceFor('de');
  fc.assert(
    fc.property(fc.stringMatching(/^[\w$&{}"é]{1,12}$/), (value) => {
      for (const [key, text] of marked) {
        const values = Object.fromEntries([...text.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, value]));
        const expected = text.replace(/\{(\w+)\}/g, (_, name) =>
          /^(advice|suggestion|retry)$/.test(name) ? ` ${value}` : value,
        );
        expect(translate(readSentence(storeSentence(phrase(key, values))))).toBe(expected);
      }
    }),
    { seed: 4, numRuns: 20 },
  );
});

it.each(['The GPU ran out of memory.', '{"key":"cut off'])('shows the stored text %s as it is', async (stored) => {
  const { translate } = (await load({ 'locales/de.json': { 'control.delete': 'Löschen' } })).voiceFor('de');
  expect(translate(readSentence(stored))).toBe(stored);
});
