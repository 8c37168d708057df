import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { pixelDifference } from '../../../rig/pixels.js';
import { backends, sharedStage, stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { leftMask, pattern, sizeText } from './samples.js';

const image = await pattern(128, 64).png().toBuffer();
const mask = await leftMask(128, 64);
const prompt = 'a lighthouse';
const SMALL = { prompt, image, width: 128 };
const lastGraph = ({ submitted }) => submitted.at(-1).graph;

async function expectRefusal(interaction, sentence) {
  expect((await interaction.reply(sentence)).ephemeral).toBe(true);
}

describe('pictures from members', () => {
  const parts = sharedStage({ env: { TROUPE_ALLOW_ADULT: 'true' } });
  const slowDownload = () => parts.discord.intercept({ path: '/attachments/', hold: true });

  it('redraws an image at the strength given, in its shape at the area of the checkpoint', async () => {
    const { discord, comfy } = parts;
    const { bytes, message } = await discord.slash('imagine', { prompt, image, strength: 0.3 }).image();
    expect(await sizeText(bytes)).toBe('1448x728');
    expect(message.ephemeral).toBe(false);
    expect(lastGraph(comfy).sampler.inputs.denoise).toBe(0.3);
    expect(await pixelDifference(comfy.uploads.at(-1).bytes, image)).toBe(0);
  });

  it('sends the mask along', async () => {
    const { discord, comfy } = parts;
    await discord.slash('imagine', { ...SMALL, mask }).image();
    expect(lastGraph(comfy).mask.inputs.image).toBe(`troupe/${comfy.uploads.at(-1).name}`);
    expect(await pixelDifference(comfy.uploads.at(-1).bytes, mask)).toBe(0);
  });

  it.each([
    ['a mask without an image', { prompt, mask }, /needs a picture/],
    ['text named as a PNG', { prompt, image: Buffer.from('hello') }, /not a PNG/],
    ['a suggestive prompt', { image, prompt: 'sexy' }, /never allowed on an uploaded picture/],
  ])('refuses %s privately', (_, options, sentence) =>
    expectRefusal(parts.discord.slash('imagine', options), sentence),
  );

  it.each([false, true])('answers in time during a slow download, with private %s', async (isPrivate) => {
    const download = slowDownload();
    const asked = parts.discord.slash('imagine', { ...SMALL, private: isPrivate });
    const first = await asked.reply(/Fetching your picture/);
    download.release();
    expect((await asked.image()).message).toBe(first);
    expect(first.ephemeral).toBe(isPrivate);
  });

  it('takes its public answer back when a slow download ends in a refusal', async () => {
    const download = slowDownload();
    const asked = parts.discord.slash('imagine', { image, prompt: 'sexy' });
    const first = await asked.reply(/Fetching your picture/);
    download.release();
    await expectRefusal(asked, /uploaded picture/);
    expect(first.deleted).toBe(true);
    expect(first.history).toHaveLength(1);
  });

  /** A busy machine may be too slow for the form to be the first answer. */
  async function openRemix(message) {
    const menu = parts.discord.messageMenu('Remix', message);
    const isForm = (await menu.acknowledged()).type === 9;
    const opener = isForm ? menu : parts.discord.press(await menu.reply(/ready/), 'Remix');
    await opener.modal();
    return opener;
  }

  it('remixes the picture of an embed', async () => {
    const { discord, comfy } = parts;
    const [{ url }] = discord.post({ files: [mask] }).attachments;
    const message = Object.assign(discord.post({}), {
      embeds: [{ image: { url: 'attachment.invalid', proxy_url: url } }],
    });
    await discord.submitModal(await openRemix(message), { Prompt: prompt }).image();
    expect(await pixelDifference(comfy.uploads.at(-1).bytes, mask)).toBe(0);
  });

  it('keeps the remix of a private result private', async () => {
    const { discord } = parts;
    const { message } = await discord.slash('imagine', { ...SMALL, private: true }).image();
    const remixed = await discord.submitModal(await openRemix(message), { Prompt: prompt }).image();
    expect(remixed.message.ephemeral).toBe(true);
  });

  it('refuses a remix of no picture, at no strength, or with a suggestive prompt', async () => {
    const { discord } = parts;
    await expectRefusal(discord.messageMenu('Remix', discord.post({ content: 'hello' })), /no picture/);
    const form = await openRemix(discord.post({ files: [image] }));
    await expectRefusal(discord.submitModal(form, { Prompt: prompt, Strength: 'lots' }), /number from 0.05 to 1/);
    await expectRefusal(discord.submitModal(form, { Prompt: 'sexy' }), /uploaded picture/);
  });

  it('says so when the picture was deleted while the job waited', async () => {
    const { discord, comfy, troupe } = parts;
    comfy.hold();
    await discord.slash('imagine', { prompt, width: 64, height: 64, count: 2 }).reply(/Rendering/);
    const asked = discord.slash('imagine', SMALL);
    await asked.reply(/Queued/);
    rmSync(join(troupe.home, 'images', 'inputs'), { recursive: true });
    comfy.release();
    expect((await asked.reply(/has been deleted/)).attachments).toEqual([]);
  });

  it('offers a button after a slow download, which outlives the message and the process', async () => {
    const { discord, comfy, troupe } = parts;
    const download = slowDownload();
    const posted = discord.post({ files: [image] });
    const menu = discord.messageMenu('Remix', posted);
    await menu.acknowledged();
    download.release();
    const offer = await menu.reply(/ready to remix/);
    discord.deleteMessage(posted);
    await troupe.stop();
    await troupe.start();

    const form = discord.press(offer, 'Remix');
    await form.modal();
    const { message } = await discord.submitModal(form, { Prompt: prompt, Strength: '40%' }).image();
    expect([offer.ephemeral, message.ephemeral]).toEqual([true, false]);
    expect(lastGraph(comfy).sampler.inputs.denoise).toBe(0.4);
    expect(await pixelDifference(comfy.uploads.at(-1).bytes, image)).toBe(0);
  });
});

it.runIf(backends().includes('redis'))('gets picture and mask to a remote worker on every attempt', SLOW, async () => {
  const { discord, comfy, troupe } = await stage({ backend: 'redis', env: { COMFYUI_URL: 'none' } });
  const worker = troupe.spawn(['worker'], { COMFYUI_URL: comfy.url, TROUPE_HOME: join(troupe.folder, 'elsewhere') });
  onTestFinished(() => worker.signal('SIGKILL'));
  await worker.logged(/Taking jobs/);
  comfy.failNext('out_of_memory');
  await discord.slash('imagine', { ...SMALL, mask }).image();
  const sent = [image, mask, image, mask];
  expect(await Promise.all(comfy.uploads.map(({ bytes }, at) => pixelDifference(bytes, sent[at])))).toEqual([
    0, 0, 0, 0,
  ]);
});
