import { expect, it } from 'vitest';
import { a1111Png, pngWith } from '../../../rig/recipe-pictures.js';
import { sharedStage } from '../../../rig/stage.js';
import { TINY } from './scene.js';

const parts = sharedStage();
const ask = (message, who = {}) => parts.discord.messageMenu('Get recipe', message, who);
const post = (...files) => parts.discord.post({ files });
const sampler = () => parts.comfy.submitted.at(-1).graph.sampler.inputs;

it('shows the first recipe of a message privately and as plain text, however long it is', async () => {
  const loras = Array.from({ length: 30 }, (_, at) => `<lora:lost_${at}:1>`).join(' ');
  const picture = a1111Png(`@everyone **a kite** ${'far away, '.repeat(200)} ${loras}`, 'blurry '.repeat(99), TINY);
  const answer = await ask(post(pngWith({}), picture)).reply(/a kite/);
  expect([answer.ephemeral, answer.pinged]).toEqual([true, []]);
  expect(answer.content).toContain('\\*\\*a kite\\*\\*');
  expect(answer.content).toContain('lost\\_0:1 (missing)');
  expect(JSON.parse(answer.attachments[0].bytes).loras).toHaveLength(30);
});

it.each([
  ['no picture', [], /no picture/],
  ['no recipe', [pngWith({})], /no recipe/],
  ['an adult prompt', [a1111Png('nude')], /not shown/],
  ['an adult name of a missing LoRA', [a1111Png('a kite', '', { 'Lora hashes': '"nude: 0123456789ab"' })], /not shown/],
])('refuses %s', async (_, files, sentence) => {
  const answer = await ask(post(...files)).reply(sentence);
  expect([answer.ephemeral, answer.attachments, answer.content.includes('nude')]).toEqual([true, [], false]);
});

it("reads Troupe's own posts from their plans, and keeps a private one private", async () => {
  const { discord } = parts;
  const order = { prompt: 'a paper heron', seed: '41', width: 64, height: 64 };
  const { message } = await discord.slash('imagine', { ...order, count: 2 }).image();
  const other = { member: discord.addMember() };
  const shown = await discord.press(await ask(message, other).reply(/Which/), '2', other).reply(/a paper heron/);
  await discord.press(shown, 'Remake', other).image();
  expect(sampler().seed).toBe(42);

  const hidden = (await discord.slash('imagine', { ...order, private: true }).image()).message;
  const remade = await discord.press(await ask(hidden).reply(/a paper heron/), 'Remake').image();
  expect(remade.message.ephemeral).toBe(true);
});

it('keeps the sampler, scheduler and clip skip of a remake through Re-roll and Edit', async () => {
  const { discord, comfy } = parts;
  const picture = a1111Png('a brass kettle', '', { ...TINY, Sampler: 'DPM++ SDE Karras', 'Clip skip': 3 });
  const remade = await discord.press(await ask(post(picture)).reply(/a brass kettle/), 'Remake').image();
  const expectKept = () => {
    expect(sampler()).toMatchObject({ sampler_name: 'dpmpp_sde', scheduler: 'karras' });
    expect(JSON.stringify(comfy.submitted.at(-1).graph)).toContain('"stop_at_clip_layer":-3');
  };
  const rerolled = await discord.press(remade.message, 'Re-roll').image();
  expectKept();
  const editing = discord.press(rerolled.message, 'Edit');
  await editing.modal();
  await discord.submitModal(editing, { Prompt: 'a copper pot' }).image();
  expectKept();
});

it("lowers a recipe to the server's caps", async () => {
  const { discord, troupe } = parts;
  await troupe.request('PATCH', `/api/v1/settings/${discord.guild.id}`, { max_steps: 30 });
  const shown = await ask(post(a1111Png('a slow kite', '', { ...TINY, Steps: 150 }))).reply(/steps as 150/);
  await discord.press(shown, 'Remake').image();
  expect(sampler().steps).toBe(30);
});

it('remakes after a restart for whoever presses, until they delete their data', async () => {
  const { discord, troupe } = parts;
  const who = { member: discord.addMember() };
  const posted = post(a1111Png('a tin robot <lora:lost:1>', '', { ...TINY, Sampler: 'DPM++ SDE Karras' }));
  const shown = await ask(posted, who).reply(/a tin robot/);
  discord.deleteMessage(posted);
  await troupe.stop();
  await troupe.start();

  const { message } = await discord.press(shown, 'Remake', who).image();
  expect(message.content).toMatch(/"lost" is not available/);
  expect(sampler()).toMatchObject({ seed: 1234, sampler_name: 'dpmpp_sde', scheduler: 'karras' });
  const path = `/api/v1/members/${who.member.id}`;
  const { data } = (await troupe.get(path)).body;
  expect([data.requests.length, data.shown_recipes[0].value.seed]).toEqual([1, '1234']);
  await troupe.request('DELETE', path);
  await discord.press(shown, 'Remake', who).reply(/no longer kept/);
});
