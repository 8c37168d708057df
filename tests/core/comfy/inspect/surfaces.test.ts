import { existsSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inspect } from '../../../../core/comfy/inspect/inspect.js';
import { fitInto } from '../../../../core/rendering/gallery/fit.js';
import { cleanGraphIn } from '../../../../core/rendering/gallery/metadata/png.js';
import { a1111Png, pngWith } from '../../../rig/recipe-pictures.js';
import { lastRender } from '../../../rig/rendered.js';
import { writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { Troupe } from '../../../rig/troupe.js';
import { BIG_SEED } from './samples.js';

const PICTURE = a1111Png('a kite <lora:ink:0.7>\n\x1b[2Jat sea', 'rain', { Sampler: undefined, 'Clip skip': 2 });
const SUMMARY = {
  ...{ generator: 'a1111', positive: 'a kite <lora:ink:0.7>\n\x1b[2Jat sea', negative: 'rain', seed: '1234' },
  ...{ steps: 20, cfg: 6.5, model: 'harbour', loras: [{ name: 'ink', weight: 0.7 }] },
};

describe('troupe inspect', SLOW, () => {
  async function run(...args) {
    const troupe = new Troupe({ cold: true, env: { TROUPE_PORT: 'not even valid' } });
    writeFiles(troupe.folder, {
      'kite.jpg': PICTURE,
      'bare.png': pngWith({}),
      'notes.png': 'words',
      'huge.png': PICTURE,
    });
    if (args.includes('huge.png')) truncateSync(join(troupe.folder, 'huge.png'), 100 * 2 ** 20 + 1);
    const result = await troupe.run(['inspect', ...args]);
    expect(existsSync(troupe.home)).toBe(false);
    return result;
  }

  it.each([
    ['kite.jpg', SUMMARY],
    ['bare.png', { generator: null }],
  ])('prints the JSON of %s', async (file, summary) => {
    const { code, stdout } = await run(file, '--json');
    expect([code, JSON.parse(stdout)]).toEqual([0, summary]);
  });

  it('shows people more, and no control characters', async () => {
    const { stdout } = await run('kite.jpg');
    expect(stdout).toMatch(/\n +\[2Jat sea\n.*Size +512x768\nClip skip +2\n.*LoRA +ink at 0.7\n$/s);
  });

  it.each([
    ['gone.png', 'no such file'],
    ['.', 'it is a folder'],
    ['notes.png', 'not a PNG, JPEG or WebP'],
    ['huge.png', 'limit for a picture is 100 MB'],
  ])('refuses %s', async (file, cause) => {
    expect(await run(file, '--json')).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(cause) });
  });
});

describe('POST /api/v1/inspect', () => {
  const parts = sharedStage({ discord: false });
  const post = (bytes, headers = {}) =>
    parts.troupe.post('/api/v1/inspect', bytes, { 'content-type': 'image/png', ...headers });

  it('answers as the command does', async () => {
    expect((await post(PICTURE)).body).toEqual(SUMMARY);
    expect((await post(pngWith({}))).body).toEqual({ generator: null });
    expect(await post(Buffer.from('words'))).toMatchObject({ status: 400, body: { code: 'invalid_request' } });
    expect((await post(PICTURE, { 'x-api-key': undefined })).status).toBe(401);
  });

  it("reads Troupe's own render, and the WebP that it makes to fit an upload limit", async () => {
    const { troupe, comfy } = parts;
    const [id] = await troupe.generate({
      prompt: 'a kite, 凧',
      lora: 'ink:0.65',
      seed: BIG_SEED,
      width: 1024,
      height: 768,
    });
    const { bytes } = await troupe.get(new URL((await troupe.job(id)).result.image_url, troupe.url).pathname);
    const { positive, negative, steps, cfg, graph } = lastRender(comfy);
    expect((await post(bytes)).body).toEqual({
      ...{ generator: 'troupe', positive, negative, steps, cfg, seed: BIG_SEED },
      ...{ sampler: graph.sampler.inputs.sampler_name, model: graph.checkpoint.inputs.ckpt_name },
      loras: [{ name: 'ink.safetensors', weight: 0.65 }],
    });
    const webp = await fitInto({ bytes, extension: 'png' }, bytes.length - 1, cleanGraphIn(bytes));
    expect(await inspect(webp.bytes)).toEqual({ ...(await inspect(bytes)), width: 1024, height: 768 });
  });
});
