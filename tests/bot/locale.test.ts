import { expect, it } from 'vitest';
import { ENGLISH } from '../../core/base/i18n/english/index.js';
import { fixedLengthOf, limitOf } from '../../core/library/translations/check-translation.js';
import { readShipped } from '../../core/library/translations/shipped.js';
import { writeFiles } from '../rig/scratch.js';
import { sharedStage } from '../rig/stage.js';
import { SLOW } from '../rig/tiers.js';

const SMALL = { prompt: 'a lighthouse', width: 64, height: 64 };
const SPOKEN = ['de', 'es-419', 'es-ES', 'fr', 'ja', 'ko', 'pt-BR', 'ru', 'zh-CN', 'zh-TW'];
const GERMAN = {
  'plan.unknownEntry': '{kind} „{name}“ gibt es nicht.{advice}',
  'advice.didYouMean': 'Meintest du {names}?',
  'kind.character': 'Figur',
  'content.adult': '„{term}“ ist hier nicht erlaubt.',
  'progress.rendering': 'Wird gezeichnet',
  'progress.cancel': 'Abbrechen '.repeat(10),
  'result.failed': 'Fehlgeschlagen: {reason}',
  'render.outOfMemory': 'Der Grafikspeicher ist voll.',
  commands: { 'Make a picture': 'Ein Bild machen', 'Who is in the picture': 'Wer zu sehen ist', Gone: 'Weg' },
};
const longest = Object.entries(ENGLISH).map(([key, text]) => [
  key,
  text + 'é'.repeat(limitOf(text) - fixedLengthOf(text)),
]);
const parts = sharedStage({
  library: {
    'characters/mara.json': { character_name: 'Mara', identity: { hair: 'auburn hair' } },
    'styles/ink.json': { style: { artistic_style: 'ink drawing' } },
    'locales/de.json': GERMAN,
    'locales/de-DE.json': {},
    'locales/fr.json': Object.fromEntries(longest),
  },
});
const speaking = (locale) => ({ member: parts.discord.addMember({ locale }) });

it('refuses in the operator’s words, else in those that ship, else in English', async () => {
  const refusal = async (options, locale) =>
    (await parts.discord.slash('imagine', options, speaking(locale)).reply()).text;
  expect(await refusal({ character: 'marra' }, 'de')).toBe('Figur „marra“ gibt es nicht. Meintest du "Mara"?');
  expect(await refusal({ prompt: 'nsfw' }, 'de')).toBe('„nsfw“ ist hier nicht erlaubt.');
  expect(await refusal({ character: 'marra' }, 'ja')).toMatch(/^「marra」というキャラクターはありません。/);
  expect(await refusal({ character: 'marra' }, 'tr')).toBe(
    'There is no character called "marra". Did you mean "Mara"?',
  );
});

it('shows progress in that language, with the shipped label for one that is too long', async () => {
  const { discord, comfy, troupe } = parts;
  comfy.hold();
  const asked = discord.slash('imagine', SMALL, speaking('de'));
  expect((await asked.reply('Wird gezeichnet')).buttons.map(({ label }) => label)).toEqual(['Abbrechen']);
  comfy.release();
  await asked.image();
  await troupe.program.logged(/progress\.cancel.* is too long/);
});

it('words a stored failure in that language', async () => {
  const { discord, comfy } = parts;
  comfy.failNext('out_of_memory', 3);
  const { text } = await discord.slash('imagine', SMALL, speaking('de')).reply('Fehlgeschlagen');
  expect(text).toContain('Fehlgeschlagen: Der Grafikspeicher ist voll.');
});

it('registers translated descriptions, uses them in /help, and reports what goes unused', async () => {
  const { discord, troupe } = parts;
  const imagine = discord.commands.find(({ name }) => name === 'imagine');
  expect(imagine.description_localizations).toMatchObject({ de: 'Ein Bild machen', ru: 'Создать картинку' });
  expect(Object.keys(imagine.description_localizations).sort()).toEqual([...SPOKEN].sort());
  const character = imagine.options.find(({ name }) => name === 'character');
  expect(character.description_localizations.de).toBe('Wer zu sehen ist');
  expect((await discord.slash('help', {}, speaking('de')).reply()).text).toContain('**/imagine**: Ein Bild machen');
  await troupe.program.logged(/no command says.*Gone/);
  await troupe.program.logged(/Discord has no locale .*de-de/);
});

it('sends nothing that Discord refuses when every phrase is as long as it may be', async () => {
  const { discord } = parts;
  const who = speaking('fr');
  const { message } = await discord.slash('imagine', { ...SMALL, character: 'mara' }, who).image();
  await discord.press(message, /^Edit/).modal();
  const pick = (value) => discord.choose(message, message.selects[0].custom_id, [value]);
  for (const value of ['info', 'swaps']) await pick(value).reply('éé');
  for (const value of ['extend', 'expressions', 'characterSave', 'askDelete']) await pick(value).modal();
  await discord.messageMenu('Remix', message, who).modal();
  const shelf = await discord.slash('browse', {}, who).reply('éé');
  await discord.press(shelf, /^Search/).modal();
  for (const line of ['history', 'help', 'prefs show', 'queue status']) await discord.slash(line, {}, who).reply('éé');
  expect(message.text).toContain('éé');
  expect(discord.violations).toEqual([]);
});

it.each(SPOKEN.filter((locale) => !/^(de|fr|es-419)/.test(locale)))(
  'goes from /imagine to a picture in %s',
  async (locale) => {
    const { discord } = parts;
    const { phrases } = readShipped(locale);
    const who = speaking(locale);
    const { message } = await discord.slash('imagine', { ...SMALL, character: 'mara' }, who).image();
    expect(message.buttons.map(({ label }) => label)).toContain(phrases['control.edit']);
    await discord.press(message, phrases['control.edit']).modal();
    expect((await discord.slash('help', {}, who).reply()).text).not.toContain('Make a picture');
    expect(discord.violations).toEqual([]);
  },
);

it('prints a shipped language to correct, and names the others for one that it lacks', SLOW, async () => {
  const { stdout } = await parts.troupe.run(['locale', 'pt_br']);
  expect(JSON.parse(stdout)).toMatchObject(readShipped('pt-BR').phrases);
  expect(await parts.troupe.run(['locale', 'tr'])).toMatchObject({ stderr: expect.stringContaining('ships de, es') });
});

it('prints a file to translate, which is accepted as it stands and with every description changed', SLOW, async () => {
  const { discord, troupe } = parts;
  const { code, stdout } = await troupe.run(['locale']);
  const { commands, ...phrases } = JSON.parse(stdout);
  expect([code, phrases]).toEqual([0, ENGLISH]);

  const reworded = Object.keys(commands).map((text) => [text, '¡'.repeat(100)]);
  writeFiles(troupe.library, { 'locales/es.json': { ...phrases, commands: Object.fromEntries(reworded) } });
  await troupe.stop();
  await troupe.start();
  expect(troupe.program.stderr).not.toMatch(/es\.json|"es\\"/);
  const described = (item) => [item, ...(item.options ?? []).flatMap(described)].filter((part) => part.description);
  for (const { description_localizations } of discord.commands.flatMap(described)) {
    expect(Object.keys(description_localizations)).toEqual(expect.arrayContaining(['es-ES', 'es-419']));
  }
});
