import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { drawSheet } from '../../../../core/curation/sweeps/contact-sheet.js';
import { realComfyAvailable, startRealComfy, TINY_SIZE } from '../../../rig/comfy/real/server.js';
import { isFlat, pixelDifference } from '../../../rig/pixels.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { at, ended, inkOnDisk, LIBRARY, picture, SMALL } from '../sample-library.js';

/** Of a sheet with one row of small square cells. */
const cellOf = (sheet, index) =>
  sharp(sheet)
    .extract({ left: 12 + 332 * index, top: 64, width: 320, height: 320 })
    .toBuffer();
const labelOf = (sheet, index) =>
  sharp(sheet)
    .extract({ left: 12 + 332 * index, top: 384, width: 320, height: 52 })
    .toBuffer();

async function sweep(troupe, path, body) {
  const { result } = await ended(troupe, troupe.post(path, { ...body, selection: { ...SMALL, ...body.selection } }));
  return { ...(await troupe.get(result.sweep_url)).body, sheet: (await troupe.get(result.sheet_url)).bytes };
}

describe('a contact sheet', () => {
  it('tells every letter and digit apart, and takes any name', async () => {
    const signs = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789', '"/><image href="x"/>&', '墨'.repeat(300)];
    const read = () => picture('red');
    const labels = new Set();
    for (const label of signs) {
      const strip = await labelOf(await drawSheet(label, [{ label, read }], SMALL), 0);
      expect(await isFlat(strip), label).toBe(false);
      labels.add(strip.toString('base64'));
    }
    expect(labels.size).toBe(signs.length);
  });
});

describe('a sweep over HTTP', () => {
  const parts = sharedStage({ library: LIBRARY, discord: false });
  const inputsOf = (count, type) =>
    parts.comfy.submitted
      .slice(-count)
      .map(({ graph }) => Object.values(graph).find((node) => node.class_type === type).inputs);

  it("changes nothing but the weight of an entry's LoRA, and puts each image in its place", async () => {
    const { troupe } = parts;
    const { cells, sheet, seed } = await sweep(troupe, at('styles/ink/strengths'), { from: -0.5, to: 1, cells: 3 });
    expect(cells.map(({ value }) => value)).toEqual([-0.5, 0.25, 1]);
    expect(inputsOf(3, 'LoraLoader').map(({ strength_model }) => strength_model)).toEqual([-0.5, 0.25, 1]);
    expect(new Set(inputsOf(3, 'KSampler').map((inputs) => String(inputs.seed)))).toEqual(new Set([seed]));
    expect([...new Set(inputsOf(3, 'CLIPTextEncode').map(({ text }) => text))]).toEqual([
      expect.stringContaining('inky'),
    ]);
    for (const [index, { image_id }] of cells.entries()) {
      const { bytes } = await troupe.get(`/api/v1/job/${image_id}/image`);
      expect(await pixelDifference(await cellOf(sheet, index), await sharp(bytes).resize(320).toBuffer())).toBeLessThan(
        1,
      );
    }
  });

  it('compares checkpoints, and keeps the other cells when one fails', async () => {
    parts.comfy.failNext('node_error');
    const { cells, sheet } = await sweep(parts.troupe, '/api/v1/sweeps', { checkpoints: ['alpha', 'BETA'] });
    expect(cells.map(({ value }) => value)).toEqual(['alpha.safetensors', 'beta.safetensors']);
    expect(cells.map(({ status }) => status).sort()).toEqual(['done', 'failed']);
    expect((await sharp(sheet).metadata()).width).toBe(676);
  });

  it.each([
    [{}, 400, /exactly one/],
    [{ lora: 'ink', checkpoints: ['alpha', 'beta'] }, 400, /exactly one/],
    [{ lora: 'ink:0.5' }, 400, /without a weight/],
    [{ lora: 'imk' }, 400, /"ink/],
    [{ lora: 'ink', from: 1, to: 1 }, 400, /2 to 16 different/],
    [{ lora: 'ink', cells: 17 }, 400, /cells/],
    [{ checkpoints: ['alpha', 'alpha.safetensors'] }, 400, /2 to 16 different/],
    [{ checkpoints: ['alpha', 'beta'], from: 0 }, 400, /for a LoRA/],
    [{ lora: 'ink', selection: { character: 'vesper' } }, 422, /adult/i],
  ])('refuses %j at once', async (body, status, error) => {
    const refused = await parts.troupe.post('/api/v1/sweeps', body);
    expect([refused.status, refused.body.error]).toEqual([status, expect.stringMatching(error)]);
  });

  it('saves a range or a weight, and keeps the rest of the file', async () => {
    const save = (path, body) => parts.troupe.request('PUT', at(`${path}/lora-weight`), body);
    await save('styles/ink', { min: 0.4, max: 0.8 });
    expect(inkOnDisk(parts.troupe).lora).toMatchObject({ lora_weight_min: 0.4, lora_weight_max: 0.8 });
    await save('styles/ink', { weight: 0.6 });
    const original = LIBRARY['styles/ink.json'];
    expect(inkOnDisk(parts.troupe)).toEqual({ ...original, lora: { ...original.lora, lora_weight: 0.6 } });
    expect((await save('styles/ink', { min: 0.4 })).body.error).toMatch(/weight, or min and max/);
    expect((await save('outfits/coat', { weight: 1 })).body.error).toMatch(/has no LoRA/);
  });
});

describe.skipIf(!realComfyAvailable())('a sweep on a real ComfyUI', SLOW, () => {
  const parts = sharedStage(async () => ({
    library: { ...LIBRARY, ...TINY_SIZE },
    discord: false,
    comfy: await startRealComfy(),
  }));
  afterAll(() => parts.comfy?.stop());

  it('moves further from the plain picture as the weight grows', async () => {
    const selection = { prompt: 'a lighthouse', checkpoint: 'tiny', seed: '1' };
    const { sheet } = await sweep(parts.troupe, '/api/v1/sweeps', { lora: 'ink', weights: [0, 0.2, 1], selection });
    const [none, weak, strong] = await Promise.all([0, 1, 2].map((index) => cellOf(sheet, index)));
    expect(await isFlat(none)).toBe(false);
    expect(await pixelDifference(none, weak)).toBeGreaterThan(0);
    expect(await pixelDifference(none, strong)).toBeGreaterThan(await pixelDifference(none, weak));
  });
});
