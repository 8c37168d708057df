import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { deleteResult } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { inkOnDisk, LIBRARY, OPERATOR_ID } from '../sample-library.js';

const library = {
  ...LIBRARY,
  'checkpoints/alpha.json': { checkpoint_path: 'alpha.safetensors', width: 64, height: 64 },
};

describe('/strengths', () => {
  const parts = sharedStage({ library, env: { TROUPE_OPERATOR_IDS: OPERATOR_ID } });

  it('gives any member one sheet, from which only an operator saves or takes a cover', async () => {
    const { discord, troupe } = parts;
    const choices = await discord.autocomplete('strengths', { entry: 'wash' }).choices();
    expect(choices.map(({ name }) => name)).toEqual(['Ink *Wash* (style)']);
    const { message, attachments } = await discord.slash('strengths', { entry: choices[0].value, seed: '7' }).image();
    expect(message.text).toMatch(/Strengths of Ink \\\*Wash.*\n.*Seed 7 .*0\.2 · 0\.4 · 0\.6 · 0\.8 · 1 · 1\.2$/s);
    expect(attachments).toHaveLength(1);
    expect(await sharp(attachments[0].bytes).metadata()).toMatchObject({ width: 1008, height: 808 });

    await discord.choose(message, /save one weight/, '0.40').reply(/Only .*operator/);
    expect(inkOnDisk(troupe)).toEqual(LIBRARY['styles/ink.json']);
    const operator = { member: discord.addMember({ id: OPERATOR_ID, name: 'opal' }) };
    await discord.choose(message, /save one weight/, ['0.80', '0.40'], operator).reply('from 0.4 to 0.8');
    expect(inkOnDisk(troupe).lora).toMatchObject({ lora_weight_min: 0.4, lora_weight_max: 0.8 });
    expect((await discord.messageMenu('Set as cover', message, operator).reply('Which image?')).buttons).toHaveLength(
      6,
    );
  });

  it('delivers the sheet after a crash, with its token expired', SLOW, async () => {
    await parts.troupe.restart({ child: true });
    const { discord, troupe, comfy } = parts;
    comfy.hold();
    const asked = discord.slash('strengths', { lora: 'glow', prompt: 'a kite', cells: 2 });
    await asked.reply(/Rendering.*[1-9]\d*%/);
    await troupe.kill();
    asked.expireToken();
    await troupe.start();
    comfy.release();
    const { message, attachments } = await asked.image();
    expect([message, attachments.length, message.selects]).toEqual([asked.message, 1, []]);
  });

  it('completes and compares a list of checkpoints, and deletes the sheet with its cells', async () => {
    const { discord } = parts;
    const [choice] = await discord.autocomplete('strengths', { checkpoints: 'alpha,be' }).choices();
    const { message } = await discord.slash('strengths', { checkpoints: choice.value }).image();
    expect(message.text).toContain('1: alpha · 2: beta');
    await (await deleteResult(discord, message, { which: 'All' })).acknowledged();
    await expect.poll(() => message.deleted).toBe(true);
  });

  it.each([
    [{ entry: 'coat' }, /has no LoRA/],
    [{ entry: 'nobody' }, /No entry with a LoRA/],
    [{ lora: 'ink', character: 'vesper' }, /adult/i],
    [{ lora: 'ink', cells: 10 }, /2 to 9 different/],
  ])('refuses %j in private', async (options, sentence) => {
    expect((await parts.discord.slash('strengths', options, { force: true }).reply(sentence)).ephemeral).toBe(true);
  });
});
