import sharp from 'sharp';
import { expect, it } from 'vitest';
import { Uplink } from '../../core/rendering/gallery/uplink.js';
import { more } from '../rig/result-menu.js';
import { stage } from '../rig/stage.js';

const LARGE = 2_000_000;

it('posts a light copy with its transparency, keeps the original, and offers it', async () => {
  const noise = { type: 'gaussian', mean: 128, sigma: 4 };
  const picture = await sharp({ create: { width: 640, height: 640, channels: 3, background: 'teal', noise } })
    .ensureAlpha(0.5)
    .png()
    .toBuffer();
  const { discord } = await stage({ comfy: { picture } });
  const { message } = await discord.slash('imagine', { prompt: 'a mill' }).image();
  const [{ name, bytes }] = message.attachments;
  expect([name.endsWith('.webp'), bytes.length < picture.length / 3]).toEqual([true, true]);
  expect(await sharp(bytes).metadata()).toMatchObject({ width: 640, hasAlpha: true });
  const original = await more(discord, message, 'Get the original').image();
  expect([original.message.ephemeral, original.message.attachments[0].bytes.equals(picture)]).toEqual([true, true]);
});

it('takes the line for a slow one until an upload shows otherwise', async () => {
  const uplink = new Uplink();
  expect([uplink.prefersLight(LARGE), uplink.prefersLight(40_000)]).toEqual([true, false]);
  await uplink.carry(1e9, async () => undefined);
  expect(uplink.prefersLight(LARGE)).toBe(false);
});

it('sends large results one at a time and in order, with small ones beside them', async () => {
  const uplink = new Uplink();
  const started = new Map();
  const send = (name, bytes) =>
    uplink.carry(bytes, () => new Promise((resolve, reject) => started.set(name, { resolve, reject })));
  const uploads = [send('first', LARGE), send('second', LARGE), send('third', LARGE), send('small', 100_000)].map(
    (each) => each.catch(() => undefined),
  );
  await expect.poll(() => [...started.keys()]).toEqual(['first', 'small']);
  expect(uplink.isBusy).toBe(true);
  started.get('first').reject(new Error('cut off'));
  await expect.poll(() => [...started.keys()]).toEqual(['first', 'small', 'second']);
  for (const name of ['small', 'second', 'third']) {
    await expect.poll(() => started.has(name)).toBe(true);
    started.get(name).resolve();
  }
  await Promise.all(uploads);
  expect(uplink.isBusy).toBe(false);
});
