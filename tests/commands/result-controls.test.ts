import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { lastRender, SMALL } from '../rig/rendered.js';
import { deleteResult, more, swapPanel } from '../rig/result-menu.js';
import { sharedStage, stage } from '../rig/stage.js';

const MARA = { character: 'mara_voss', ...SMALL };
const storedIds = ({ home }) => readdirSync(join(home, 'images'), { recursive: true }).join();
const idOf = (attachment) => attachment.name.split('.')[0];
const optionsOf = (message, index) => message.selects[index].options.map(({ label }) => label);

describe('the controls of a result', () => {
  const parts = sharedStage();
  const imagine = async (options, who = {}) =>
    (await parts.discord.slash('imagine', { ...MARA, ...options }, who).image()).message;
  const press = async (message, label, who = {}) => (await parts.discord.press(message, label, who).image()).message;

  it('offers every button, and the outfits of the character first', async () => {
    const message = await imagine();
    expect(message.buttons.map(({ label }) => label)).toEqual(['Re-roll', 'Vary', 'Edit', 'Upscale', 'Favourite']);
    expect(optionsOf(message, 0)).toEqual(expect.arrayContaining(['Vary (strong)', 'Info', 'Report', 'Delete']));
    const panel = await swapPanel(parts.discord, message);
    expect([panel.ephemeral, optionsOf(panel, 0).slice(0, 2)]).toEqual([true, ['Pilot Jacket', 'Rain Coat']]);
    expect(optionsOf(panel, 1)).toEqual(['Storm Worn', 'Festival Night']);
  });

  it('still obeys the controls that the first release posted', async () => {
    const { discord, comfy } = parts;
    const message = await imagine({ seed: '9' });
    const target = message.buttons[0].custom_id.replace('reroll:', '');
    const row = (...components) => ({ type: 1, components });
    const buttons = ['strong', 'info', 'report', 'delete'].map((label) => ({
      type: 2,
      style: 2,
      label,
      custom_id: `${label}:${target}`,
    }));
    const [outfit] = (await swapPanel(discord, message)).selects;
    message.components = [row(...buttons), row({ ...outfit, custom_id: `swap:${target}:0` })];
    await discord.press(message, 'strong').image();
    await discord.press(message, 'info').reply('/imagine');
    await discord.press(message, 'report', { member: discord.addMember() }).modal();
    await discord.choose(message, `swap:${target}:0`, ['Rain Coat']).image();
    expect(lastRender(comfy).seed).toBe('9');
    discord.press(message, 'delete');
    await expect.poll(() => message.deleted).toBe(true);
  });

  it('re-rolls a re-roll with a new seed each time, and links each to its own parent', async () => {
    const first = await imagine({ prompt: 'holding a lantern', seed: '5' });
    const second = await press(first, 'Re-roll');
    const secondSeed = lastRender(parts.comfy).seed;
    const third = await press(second, 'Re-roll');
    expect(new Set(['5', secondSeed, lastRender(parts.comfy).seed]).size).toBe(3);
    expect(lastRender(parts.comfy).positive).toContain('holding a lantern');
    expect(second.text).toContain(`/${parts.discord.channel.id}/${first.id}`);
    expect(third.text).toContain(`/${second.id}`);
  });

  it('starts an edit of the third image of four from that seed', async () => {
    const { discord, comfy } = parts;
    const message = await imagine({ prompt: 'a kite', count: 4, seed: '100' });
    const which = await discord.press(message, 'Edit').reply('Which image?');
    expect(which.ephemeral).toBe(true);
    const editing = discord.press(which, '3');
    const values = (await editing.modal()).components.map(({ component }) => component.value);
    expect(values).toEqual(['a kite', undefined, 'Mara Voss', 'alpha.safetensors', '64x64, 25, 5, 102']);

    const edited = await discord.submitModal(editing, { Prompt: 'a drum', sizes: '128 x 64, 9, 3.5, 102' }).image();
    expect(lastRender(comfy)).toMatchObject({
      seed: '102',
      steps: 9,
      cfg: 3.5,
      positive: expect.stringContaining('a drum'),
    });
    expect(lastRender(comfy).positive).not.toContain('a kite');
    expect(edited.attachments).toHaveLength(1);
    expect(await sharp(edited.bytes).metadata()).toMatchObject({ width: 128, height: 64 });
  });

  it.each([
    [{ sizes: '64x64, many' }, /like this: 1024x1024/],
    [{ sizes: '64x64, 9, 3, abc' }, /seed: must be a whole number/],
    [{ Prompt: 'nsfw' }, /adult content/],
  ])('refuses the edit %j privately', async (values, sentence) => {
    const editing = parts.discord.press(await imagine(), 'Edit');
    await editing.modal();
    expect((await parts.discord.submitModal(editing, values).reply(sentence)).ephemeral).toBe(true);
  });

  it('swaps the scene and keeps the seed and the character that was drawn', async () => {
    const { discord, comfy } = parts;
    const message = await imagine({ character: 'random', count: 2, seed: '40' });
    const [name] = /mara voss|idris okonjo|senna takeda|tobias quill/.exec(lastRender(comfy).positive);
    const panel = await discord.press(await swapPanel(discord, message), '2').reply();
    const { message: swapped } = await discord.choose(panel, 'Change the scene', ['Harbour']).image();
    expect(lastRender(comfy)).toMatchObject({ seed: '41', positive: expect.stringContaining(name) });
    expect(swapped.text).toContain('Harbour');
  });

  it('shows the plan privately, with a command that makes the same image', async () => {
    const { discord, comfy } = parts;
    const message = await imagine({ scene: 'random', lora: 'ink:0.6' });
    const before = lastRender(comfy);
    const info = await more(discord, message, 'Info').reply('/imagine');
    expect(info.ephemeral).toBe(true);
    expect(JSON.parse(info.attachments[0].bytes)).toMatchObject({ positive: before.positive, seed: before.seed });

    const pasted = /\/imagine (.*)/
      .exec(info.text)[1]
      .split(' ')
      .map((option) => /^(\w+):(.*)$/.exec(option).slice(1));
    const numeric = ['width', 'height', 'steps', 'cfg'];
    await imagine(
      Object.fromEntries(pasted.map(([key, value]) => [key, numeric.includes(key) ? Number(value) : value])),
    );
    expect({ ...lastRender(comfy).graph, save: null }).toEqual({ ...before.graph, save: null });
  });

  it('keeps Info within one message for the longest prompt', async () => {
    const prompt = Array.from({ length: 600 }, (_, index) => `*w\`${index}`).join(', ');
    const info = await more(parts.discord, await imagine({ prompt }), 'Info').reply('attached file');
    expect(JSON.parse(info.attachments[0].bytes).command).toContain(prompt);
  });

  it('counts a favourite once for each member, and takes it back on a second press', async () => {
    const { discord } = parts;
    const message = await imagine();
    await discord.press(message, 'Favourite').reply('It has 1 now');
    await discord.press(message, 'Favourite', { member: discord.addMember() }).reply('It has 2 now');
    expect((await discord.press(message, 'Favourite').reply()).text).toMatch(/^Removed/);
  });

  it('lets anyone make a new image from a public one, and only its owner or a moderator cancel or delete', async () => {
    const { discord, comfy, troupe } = parts;
    const other = { member: discord.addMember() };
    const message = await imagine();
    expect((await press(message, 'Re-roll', other)).text).toContain(`<@${other.member.id}>`);
    expect((await more(discord, message, 'Delete', other).reply(/Only the member/)).ephemeral).toBe(true);

    comfy.hold();
    const running = discord.slash('imagine', MARA);
    const progress = await running.reply();
    await discord.press(progress, 'Cancel', other).reply(/Only the member/);
    discord.press(progress, 'Cancel');
    await running.reply('Cancelled');
    comfy.release();

    const id = idOf(message.attachments[0]);
    expect(storedIds(troupe)).toContain(id);
    await deleteResult(discord, message, { member: discord.addMember({ permissions: ['ManageMessages'] }) });
    await expect.poll(() => message.deleted).toBe(true);
    expect(storedIds(troupe)).not.toContain(id);
  });

  it('deletes one image of three from the message, and then the rest with the message', async () => {
    const { discord } = parts;
    const message = await imagine({ count: 3 });
    const [first, , third] = message.attachments.map(idOf);
    await (await deleteResult(discord, message, { which: '2' })).acknowledged();
    await expect.poll(() => message.attachments.map(idOf)).toEqual([first, third]);
    await (await deleteResult(discord, message, { which: 'All' })).acknowledged();
    await expect.poll(() => message.deleted).toBe(true);
  });

  it('keeps what is made from a private result private', async () => {
    const rerolled = await press(await imagine({ private: true }), 'Re-roll');
    expect(rerolled.ephemeral).toBe(true);
  });

  it('offers to try a failed render again', async () => {
    parts.comfy.failNext('node_error');
    const failed = await parts.discord.slash('imagine', MARA).reply('Failed');
    expect((await press(failed, 'Try again')).attachments).toHaveLength(1);
  });
});

it('works on an old message after a restart, when its entries and wildcard have left the library', async () => {
  const { discord, comfy, troupe } = await stage();
  const asked = discord.slash('imagine', { ...MARA, seed: '9' });
  const { message } = await asked.image();
  const wild = (await discord.slash('imagine', { ...SMALL, prompt: 'a field, __weather__' }).image()).message;
  const drawn = lastRender(comfy).positive;
  const panel = await swapPanel(discord, message);
  asked.expireToken();
  await troupe.stop();
  for (const path of ['characters', 'wildcards', 'actions']) rmSync(join(troupe.library, path), { recursive: true });
  await troupe.start();

  await discord.press(message, 'Re-roll').image();
  expect(lastRender(comfy).positive).toContain('auburn hair');
  await discord.choose(panel, 'Change the outfit', ['Tweed Suit']).image();
  expect(lastRender(comfy)).toMatchObject({ seed: '9', positive: expect.stringMatching(/auburn hair.*tweed/) });
  await discord.choose(panel, 'Change the action', ['Waving']).reply('left the library');
  await discord.press(wild, 'Re-roll').image();
  expect(lastRender(comfy).positive).toBe(drawn);
  await deleteResult(discord, message);
  await expect.poll(() => message.deleted).toBe(true);
  expect(wild.deleted).toBe(false);
});

it('pages through a kind that a select cannot hold, leaving out what the place forbids', async () => {
  const actions = Array.from({ length: 40 }, (_, n) => [
    `actions/a${String(n).padStart(2, '0')}.json`,
    { action_name: `Pose ${n}`, action: { full_body: `pose number ${n}` }, nsfw: n === 1 },
  ]);
  const { discord, comfy } = await stage({ library: Object.fromEntries(actions) });
  const { message } = await discord.slash('imagine', { prompt: 'a dancer', ...SMALL }).image();
  const panel = await swapPanel(discord, message);
  expect(optionsOf(panel, 0).slice(0, 2)).toEqual(['Pose 0', 'Pose 2']);
  const pages = await discord.choose(panel, 'Change the action', ['More: action…']).reply('Page 1 of 2');
  await discord.press(pages, 'Next').reply('Page 2 of 2');
  await discord.choose(pages, 'Change the action', ['Pose 39']).image();
  expect(lastRender(comfy).positive).toBe('pose number 39, a dancer');
});

it('re-encodes an image over the upload limit, and keeps the original', async () => {
  const { discord, troupe } = await stage({ comfy: { imageBytes: 600_000 }, discord: { uploadLimit: 200_000 } });
  const { bytes, name } = await discord.slash('imagine', { ...MARA, width: 512, height: 512 }).image();
  expect(bytes.length).toBeLessThan(200_000);
  expect(await sharp(bytes).metadata()).toMatchObject({ format: 'webp', width: 512 });
  expect((await troupe.get(`/api/v1/job/${idOf({ name })}/image`)).bytes.length).toBeGreaterThan(500_000);
});

it('shows live previews, and replaces them with the result', async () => {
  const { discord, comfy } = await stage();
  comfy.hold();
  const asked = discord.slash('imagine', MARA);
  const message = await asked.reply(({ attachments }) => attachments.length > 0);
  expect(message.attachments[0].name).toMatch(/^preview\./);
  comfy.release();
  await asked.image();
  expect(message.attachments.map(({ name }) => name)).toEqual([expect.stringMatching(/^\w{20}\.png$/)]);
});
