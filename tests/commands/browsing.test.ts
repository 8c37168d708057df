import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { without } from '../rig/discord/server.js';
import { sharedStage } from '../rig/stage.js';

const LONG_ID = `a:${'very_'.repeat(30)}long`;
const scene = (id, name, extra = {}) => ({ scene_id: id, scene_name: name, scene: { background: 'water' }, ...extra });
const library = {
  'characters/mara.json': { character_name: 'Mara', identity: { hair: 'auburn hair' } },
  'clothing/coat.json': { outfit_name: 'Coat', wardrobe: { top: 'yellow coat' } },
  'styles/ink.json': { style_name: 'Ink', style: { artistic_style: 'ink drawing' } },
  'styles/long.json': { style_id: LONG_ID, style_name: '*Long* @everyone', style: { artistic_style: 'pastel' } },
  'presets/card.json': { preset_name: 'Card', scene: 'bay_1', style: 'ink', width: 64, height: 128 },
  'checkpoints/alpha.json': { checkpoint_path: 'alpha.safetensors', width: 64, height: 64 },
  'scenes/hidden.json': scene('hidden', 'Hidden', { nsfw: true }),
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((n) => [`scenes/bay_${n}.json`, scene(`bay_${n}`, `Bay ${n}`)])),
  'scenes/quay.json': scene('quay', 'Quây'),
};
const parts = sharedStage({ library });
const namesOn = ({ text }) => [...text.matchAll(/^\*\*(.*)\*\*$/gm)].map(([, name]) => name);

describe('/preset', () => {
  it('renders the preset, with what was typed in place of its choices', async () => {
    const { message } = await parts.discord.slash('preset', { preset: 'card', scene: 'quay' }).image();
    expect(message.text).toMatch(/Quây · Ink · Card.*\n.*64×128/);
  });

  it('offers presets, and refuses an unknown one privately', async () => {
    const choices = await parts.discord.autocomplete('preset', { preset: 'car' }).choices();
    expect(choices).toEqual([{ name: 'Card', value: 'card' }]);
    const refusal = await parts.discord.slash('preset', { preset: 'cart' }).reply();
    expect(refusal).toMatchObject({ ephemeral: true, text: 'There is no preset called "cart". Did you mean "Card"?' });
  });
});

it('/random draws what is left open, and is silent about a kind that the library lacks', async () => {
  const { message } = await parts.discord.slash('random', { style: 'ink' }).image();
  expect(message.text).toMatch(/Mara · Coat · (Bay \d|Quây) · Ink/);
  expect(message.text).not.toMatch(/no action/);
});

it('/help names every command that the member may use, and explains the buttons', async () => {
  const message = await parts.discord.slash('help').reply();
  expect(message.ephemeral).toBe(true);
  const forStaff = ['admin', 'moderate', 'schedule', 'contest', 'library', 'draft', 'Set as cover'];
  for (const name of forStaff) expect(message.text).not.toContain(`${name}**`);
  for (const { name, description } of parts.discord.commands.filter((each) => !forStaff.includes(each.name))) {
    expect(message.text.split('\n').find((line) => line.includes(`${name}**`))).toContain(description);
  }
  expect(message.text).toMatch(/Re-roll.*new seed/);
});

describe('/browse', () => {
  it('pages through a kind privately, without what the place forbids', async () => {
    const { discord } = parts;
    const message = await discord.slash('browse', { kind: 'scene' }).reply('scenes (8)');
    expect(message.ephemeral).toBe(true);
    expect(namesOn(message)).toEqual(['Bay 1', 'Bay 2', 'Bay 3', 'Bay 4', 'Bay 5']);
    await discord.press(message, 'Next').reply('Page 2 of 2');
    expect(namesOn(message)).toEqual(['Bay 6', 'Bay 7', 'Quây']);
    expect(() => discord.press(message, 'Next')).toThrow(/disabled/);
    await discord.press(message, 'Previous').reply('Page 1 of 2');
    await discord.choose(message, 'Another kind', 'actions').reply('none to show');
    expect(message.attachments).toEqual([]);
  });

  it('searches through a form, whatever is typed', async () => {
    const { discord } = parts;
    const message = await discord.slash('browse', { kind: 'scene', search: '🎨:'.repeat(20) }).reply('Matching');
    const search = async (query, wanted) => {
      const pressed = discord.press(message, 'Search');
      await pressed.modal();
      return namesOn(await discord.submitModal(pressed, { query }).reply(wanted));
    };
    expect(await search('QUAY', '(1)')).toEqual(['Quây']);
    expect(await search('hidden', 'Nothing matches')).toEqual([]);
    expect(await search('', '(8)')).toHaveLength(5);
  });

  it('generates from a card in public, and then shows that picture as its cover', async () => {
    const { discord } = parts;
    const open = (who) => discord.slash('browse', { kind: 'style', search: 'long' }, who).reply('(1)');
    const bare = await open();
    expect(bare.attachments).toEqual([]);
    expect(bare.pinged).toEqual([]);
    const { message } = await discord.press(bare, 'Generate').image();
    expect(message.ephemeral).toBe(false);
    expect(message.text).toMatch(/Mara.*Long/);
    expect((await open()).attachments.map(({ name }) => name)).toEqual(['card-1.webp']);

    const channel = discord.addChannel({ botPermissions: without('AttachFiles') });
    expect((await open({ channel })).attachments).toEqual([]);
  });

  it('keeps its search and its place over a restart, and copes with a library that shrank', async () => {
    const { discord, troupe } = parts;
    const message = await discord.slash('browse', { kind: 'scene', search: 'bay' }).reply('(7)');
    await troupe.stop();
    rmSync(join(troupe.library, 'scenes', 'bay_1.json'));
    await troupe.start();
    await discord.press(message, 'Generate').reply('There is no scene called "bay\\_1"');
    expect(namesOn(await discord.press(message, 'Next').reply('(6)'))).toEqual(['Bay 7']);
  });
});
