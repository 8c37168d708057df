import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { realComfyAvailable, startRealComfy, TINY_SIZE } from '../rig/comfy/real/server.js';
import { isFlat, pixelDifference } from '../rig/pixels.js';
import { describeOnBackends, sharedStage, stage } from '../rig/stage.js';
import { SLOW } from '../rig/tiers.js';

const MARA = { character: 'mara_voss', outfit: 'rain_coat' };

describeOnBackends('/imagine on the %s queue', (backend) => {
  it('shows its place and progress, then puts the image, caption and seed into the same message', async () => {
    const { discord, comfy } = await stage({ backend, child: true });
    comfy.hold();
    const first = discord.slash('imagine', { ...MARA, seed: '7', width: 64, height: 64 });
    const message = await first.reply(/Rendering · ▰*▱+ [1-9]\d*%/);
    const second = discord.slash('imagine', { prompt: 'a lighthouse', width: 64, height: 64 });
    await second.reply(/Queued at position 1/);

    comfy.release();
    const posted = await first.image();
    await second.image();
    expect(posted.message).toBe(message);
    expect(message.text).toMatch(/Mara Voss.*\n.*Seed 7 · 64×64 · alpha/);
    expect(message.attachments).toHaveLength(1);
    expect(discord.channel.messages).toHaveLength(2);
  });
});

describe.skipIf(!realComfyAvailable())('/imagine on a real ComfyUI', SLOW, () => {
  const parts = sharedStage(async () => ({ comfy: await startRealComfy(), library: TINY_SIZE }));
  afterAll(() => parts.comfy?.stop());
  const imagine = async (options) => {
    const small = { checkpoint: 'tiny', width: 64, height: 64, steps: 2 };
    return (await parts.discord.slash('imagine', { prompt: 'a lighthouse', ...small, ...options }).image()).bytes;
  };

  it('posts a PNG that is not flat, and changes with the seed and with the LoRA', async () => {
    const picture = await imagine({ lora: 'ink', seed: '1' });
    expect(await sharp(picture).metadata()).toMatchObject({ format: 'png', width: 64, height: 64 });
    expect(await isFlat(picture)).toBe(false);
    expect(await pixelDifference(picture, await imagine({ lora: 'ink', seed: '2' }))).toBeGreaterThan(2);
    expect(await pixelDifference(picture, await imagine({ seed: '1' }))).toBeGreaterThan(1);
    expect(await pixelDifference(picture, await imagine({ lora: 'ink', seed: '1' }))).toBe(0);
  });
});
