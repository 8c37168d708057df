import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { inspect } from '../../../../core/comfy/inspect/inspect.js';
import {
  a1111Png,
  EXIF_TAGS,
  exifBlock,
  jpegWith,
  parametersText,
  pngChunk,
  pngWith,
  stealthPicture,
  webpWith,
} from '../../../rig/recipe-pictures.js';
import { graphWith, SAMPLES } from './samples.js';

it.each(Object.keys(SAMPLES))('reads %s', async (tool) => {
  const [texts, { loras = [], ...rest }] = SAMPLES[tool];
  const recipe = await inspect(pngWith(texts));
  expect(recipe).toMatchObject(rest);
  expect(recipe.loras).toStrictEqual(loras);
});

describe('containers', () => {
  const positive = '灯台一つ, café 🌊\nat dusk';
  const parameters = parametersText(positive, 'blurry', { Seed: 0 });
  const recipe = {
    ...{ generator: 'a1111', positive, negative: 'blurry', seed: '0', steps: 20, cfg: 6.5, sampler: 'Euler a' },
    ...{ width: 512, height: 768, model: { name: 'harbour' }, loras: [] },
  };

  it.each(['tEXt', 'zTXt', 'iTXt', 'compressed iTXt', 'comf'] as const)('reads %s, with CRLF too', async (type) => {
    expect(await inspect(pngWith({ parameters }, { type }))).toStrictEqual(recipe);
    const saved = { Parameters: `\ufeff${parameters.replaceAll('\n', '\r\n')}\r\n` };
    expect(await inspect(pngWith(saved, { type, afterPixels: true }))).toStrictEqual(recipe);
  });

  it.each(['UTF-16BE', 'UTF-16LE', 'ASCII', 'unlabelled'] as const)('reads a user comment in %s', async (encoding) => {
    for (const order of ['BE', 'LE'] as const) {
      const exif = { comment: parameters, encoding, order };
      const png = pngWith({});
      const pictures = [
        await jpegWith(exif),
        await webpWith(exif),
        await webpWith(exif, { prefix: 'Exif\0\0' }),
        Buffer.concat([png.subarray(0, -12), pngChunk('eXIf', exifBlock(exif)), png.subarray(-12)]),
      ];
      for (const picture of pictures) expect(await inspect(picture)).toStrictEqual(recipe);
    }
  });

  it('reads a JPEG comment, marked UTF-16 and Latin-1', async () => {
    expect(await inspect(pngWith({ parameters: Buffer.from(`\ufeff${parameters}`, 'utf16le') }))).toStrictEqual(recipe);
    expect(await inspect(await jpegWith(parameters))).toStrictEqual(recipe);
    const latin = Buffer.from(parametersText('café'), 'latin1');
    expect(await inspect(pngWith({ parameters: latin }))).toMatchObject({ positive: 'café' });
  });

  it.each([
    { tags: { [EXIF_TAGS.model]: `prompt:${JSON.stringify(graphWith())}`, [EXIF_TAGS.make]: 'workflow:{"nodes":[]}' } },
    { tags: { [EXIF_TAGS.make]: `Prompt: ${JSON.stringify(graphWith())}` } },
    { comment: JSON.stringify({ prompt: graphWith(), workflow: {} }) },
  ])('finds a graph in EXIF, form %#', async (exif) => {
    expect(await inspect(await webpWith(exif))).toMatchObject({ generator: 'comfyui', positive: 'a kite' });
  });

  it.each([
    {},
    { compressed: true },
    { inAlpha: false },
    { inAlpha: false, compressed: true, width: 20, height: 300 },
    { format: 'webp' as const, compressed: true },
  ])('reads text hidden in the pixels: %o', async (options) => {
    expect(await inspect(await stealthPicture(parameters, options))).toStrictEqual(recipe);
  });

  it.each([true, false])('finds it in noise, whichever way the rows are stored (alpha: %s)', async (inAlpha) => {
    const flat = sharp(await stealthPicture(parameters, { inAlpha })).raw();
    const { data, info } = await flat.toBuffer({ resolveWithObject: true });
    for (const options of [{}, { adaptiveFiltering: true }, { progressive: true }, { compressionLevel: 0 }]) {
      const noisy = data.map((level, at) => (level & 1) | ((Math.imul(at * at, 2654435761) >>> 24) & 0xfe));
      expect(await inspect(await sharp(noisy, { raw: info }).png(options).toBuffer())).toStrictEqual(recipe);
    }
  });

  it("reads NovelAI's hidden JSON", async () => {
    const hidden = JSON.stringify({ Software: 'NovelAI', Comment: JSON.stringify({ prompt: 'a kite', seed: 3 }) });
    const picture = await stealthPicture(hidden, { compressed: true });
    expect(await inspect(picture)).toMatchObject({ generator: 'novelai', positive: 'a kite', seed: '3' });
  });

  it('finds nothing in ordinary pictures and other files', async () => {
    const files = [
      pngWith({ Comment: 'Model: Jane, Size: M', Description: 'a holiday', Software: 'Paint' }),
      pngWith({ parameters: { exposure: 2 }, prompt: '{}' }),
      await jpegWith({ comment: '', tags: { [EXIF_TAGS.make]: 'Pinhole' } }),
      a1111Png('unknown', 'unknown', { Seed: 0, Version: 'ComfyUI' }),
      await stealthPicture('hello'),
      Buffer.from(parameters),
      Buffer.alloc(0),
    ];
    for (const file of files) expect(await inspect(file)).toBeUndefined();
  });
});

describe("A1111's text", () => {
  const read = (parameters) => inspect(pngWith({ parameters }));
  const spread = (positive, hashes, resources) =>
    inspect(a1111Png(positive, '', { Hashes: JSON.stringify(hashes), 'Civitai resources': JSON.stringify(resources) }));

  it.each(['ink', '水墨'])('merges a LoRA with so short a name as %s', async (name) => {
    const resources = [name, 'Pink Haze'].map((modelName) => ({ type: 'lora', modelName, weight: 0.8 }));
    const { loras } = await spread(`<lora:${name}:0.5>`, {}, resources);
    expect(loras).toEqual([
      { name, title: name, weight: 0.5 },
      { title: 'Pink Haze', weight: 0.8 },
    ]);
  });

  it("merges LoRAs from the prompt, Hashes and Civitai resources, with the prompt's weights", async () => {
    const { loras } = await spread(
      '<lora:wet_ink_v2:0.7>',
      { 'LORA:wet_ink_v2': 'aa11aa11aa', 'lora:glow': 'bb22bb22bb' },
      [
        { type: 'lora', modelName: 'Wet Ink', modelVersionId: 1, weight: 1 },
        { type: 'lora', modelName: 'Chalk', modelVersionId: 2, weight: 0.3 },
      ],
    );
    expect(loras).toEqual([
      { name: 'wet_ink_v2', weight: 0.7, hash: 'aa11aa11aa', versionId: 1, title: 'Wet Ink' },
      { name: 'glow', weight: 1, hash: 'bb22bb22bb' },
      { title: 'Chalk', weight: 0.3, versionId: 2 },
    ]);
  });

  it('pairs a resource by its weight only where that leaves no doubt', async () => {
    const resources = (...weights) => weights.map((weight, at) => ({ type: 'lora', modelVersionId: at + 1, weight }));
    const ids = async (...parts) => (await spread(...parts)).loras.map(({ versionId }) => versionId);
    expect(await ids('<lora:a:0.5><lora:b:0.8>', {}, resources(0.8, 0.5))).toEqual([2, 1]);
    expect(await ids('<lora:a:1><lora:b:1>', {}, resources(1, 1))).toEqual([undefined, undefined, 1, 2]);
  });

  it.each(['my lora', 'Wan2.2 ink.v1', 'a (b) [c]', 'Bob "B"', '50%20off'])('keeps the LoRA name %s', async (name) => {
    const picture = a1111Png(`<lora:${name}:0.45>`, '', { 'Lora hashes': JSON.stringify(`${name}: 0123456789ab`) });
    expect((await inspect(picture)).loras).toEqual([{ name, weight: 0.45, hash: '0123456789ab' }]);
  });

  it.each([
    ['a kite\nSteps: 9, Seed: -1', { positive: 'a kite', steps: 9 }],
    ['a kite\nNegative prompt: rain', { positive: 'a kite', negative: 'rain' }],
    [
      'Steps: 3 of stone\nModel: [x, Seed: 4\nTemplate: __stairs__',
      { positive: 'Steps: 3 of stone', seed: '4', model: { name: '[x' } },
    ],
    ['Seed: 1, Hires steps: 5, Denoising strength: 0.3', { positive: '', seed: '1', denoise: 0.3 }],
  ])('takes %j for a partial recipe', async (text, known) => {
    expect(await read(text)).toStrictEqual({ generator: 'a1111', loras: [], ...known });
  });
});
