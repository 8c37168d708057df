import { randomUUID } from 'node:crypto';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { Inventory } from '../../../../core/comfy/client/inventory.js';
import { buildGraph } from '../../../../core/planning/graph/build-graph.js';
import { withSource } from '../../../../core/planning/graph/with-source.js';
import { upscaleOf, variationOf } from '../../../../core/rendering/generation/derive.js';
import { marginsFor } from '../../../../core/rendering/generation/margins.js';
import { describeOnBothServers } from '../../../rig/comfy/both.js';
import { connect, graphFor, render } from '../../../rig/comfy/client.js';
import { smallPlan } from '../../../rig/comfy/plans.js';
import { isFlat, pixelDifference } from '../../../rig/pixels.js';
import { half, leftMask, pattern, sizeText } from './samples.js';

const stored = (width, height) => ({ file: 'parent.png', width, height, bytes: 1 });

async function renderFrom(client, plan, files, upscalers = client.inventory.capabilities.upscalers) {
  const uploads = {};
  for (const [part, bytes] of Object.entries(files)) uploads[part] = await client.api.upload(`${part}.png`, bytes);
  const inventory = new Inventory({ ...client.inventory.capabilities, upscalers });
  const { graph } = buildGraph(plan, inventory, randomUUID(), { pictures: [uploads.picture], mask: uploads.mask });
  return { graph, bytes: await render(client, graph) };
}

describeOnBothServers('Graphs that start from a picture', (server, kind) => {
  it.each([
    ['the least model that enlarges', ['1x_retouch.pth', '4x-big.pth', '2x-tiny.safetensors'], 'upscale'],
    ['a second pass', ['1x_retouch.pth'], 'sampler'],
  ])('doubles both sides with %s', async (_, upscalers, node) => {
    const client = await connect(server);
    const image = await pattern(70, 65).png().toBuffer();
    const { graph, bytes } = await renderFrom(
      client,
      upscaleOf(smallPlan(), stored(70, 65)),
      { picture: image },
      upscalers,
    );
    expect(['upscale', 'sampler'].filter((id) => graph[id])).toEqual([node]);
    expect(await sizeText(bytes)).toBe('140x130');
    expect(await isFlat(bytes)).toBe(false);
  });

  it.runIf(kind === 'real')('extends a picture to one side, and keeps every old pixel', async () => {
    const client = await connect(server);
    const picture = await pattern(64, 70).png().toBuffer();
    const source = { ...stored(64, 70), strength: 1, margins: marginsFor({ width: 64, height: 70 }, 'left') };
    const { bytes } = await renderFrom(client, withSource(smallPlan(), {}, source), { picture });
    const part = (left, width) => sharp(bytes).extract({ left, width, top: 0, height: 70 }).png().toBuffer();
    expect(await sizeText(bytes)).toBe('96x70');
    expect(await pixelDifference(await part(32, 64), picture)).toBe(0);
    expect(await isFlat(await part(0, 32))).toBe(false);
  });

  it.runIf(kind === 'real')('follows the control picture where that has an outline', async () => {
    const client = await connect(server);
    const bars = (from) =>
      [0, 24, 48, 72].map((x) => `<rect x="${from + x}" y="8" width="12" height="48" fill="#fff"/>`).join('');
    const drawn = async (shapes) => {
      const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="512" height="64"><rect width="512" height="64"/>${shapes}</svg>`;
      const pictures = [{ role: 'control', file: 'pose.png', strength: 1 }];
      const plan = smallPlan({ width: 512, pictures, controlNet: 'control_v11p_sd15_canny.safetensors' });
      return (await renderFrom(client, plan, { picture: await sharp(Buffer.from(svg)).png().toBuffer() })).bytes;
    };
    const blank = await drawn('');
    for (const [shapes, side, other] of [
      [bars(64), 'left', 'right'],
      [bars(340), 'right', 'left'],
    ]) {
      const posed = await drawn(shapes);
      const moved = async (which) => pixelDifference(await half(blank, which), await half(posed, which));
      expect((await moved(side)) / (await moved(other))).toBeGreaterThan(2);
    }
  });

  it.runIf(kind === 'real')('keeps every pixel outside the mask, at the size of the picture', async () => {
    const client = await connect(server);
    const files = { picture: await pattern(102, 75).png().toBuffer(), mask: await leftMask(102, 75) };
    const source = { ...stored(102, 75), mask: 'mask.png', strength: 1, uploaded: true };
    const { bytes } = await renderFrom(client, withSource(smallPlan({ face: 'a face' }), {}, source), files);
    const change = async (side) => pixelDifference(await half(bytes, side), await half(files.picture, side));
    expect(await change('right')).toBe(0);
    expect(await change('left')).toBeGreaterThan(10);
  });

  it.runIf(kind === 'real')('keeps a subtle variation closer to its parent than a strong one', async () => {
    const client = await connect(server);
    const image = await render(client, graphFor(client));
    const vary = async (degree, from = image) =>
      (await renderFrom(client, variationOf(smallPlan(), stored(64, 64), degree, '2'), { picture: from })).bytes;
    const subtle = await vary('subtle');
    expect(await pixelDifference(image, subtle)).toBeLessThan(await pixelDifference(image, await vary('strong')));
    const ofAnother = await vary('subtle', await sharp(image).negate().toBuffer());
    expect(await pixelDifference(subtle, ofAnother)).toBeGreaterThan(0);
  });
});

it('varies an image that was upscaled twice at the size that it was drawn at', () => {
  const once = upscaleOf(smallPlan({ width: 832, height: 1024 }), stored(832, 1024));
  const twice = upscaleOf(once, stored(1664, 2048));
  expect(variationOf(twice, stored(3328, 4096), 'subtle', '2')).toMatchObject({ width: 832, height: 1024 });
});

it('refuses to upscale past the size limit, and to start from a video', () => {
  expect(() => upscaleOf(smallPlan(), stored(1024, 2056))).toThrow(/2048×4112, and the limit is 4096/);
  expect(() => variationOf(smallPlan(), stored(0, 0), 'strong', '2')).toThrow(/A video cannot/);
});

it.each([
  [{}, undefined, [1184, 888]],
  [{ width: 400 }, undefined, [400, 304]],
  [{ height: 600 }, undefined, [800, 600]],
  [{ aspect: 'square' }, undefined, [1024, 1024]],
  [{ aspect: 'square' }, 'mask.png', [1184, 888]],
])('sizes a 4:3 picture under %j and the mask %s', (selection, mask, size) => {
  const source = { ...stored(2000, 1500), mask, strength: 0.5, uploaded: true };
  const { width, height } = withSource(smallPlan({ width: 1024, height: 1024 }), selection, source);
  expect([width, height]).toEqual(size);
});
