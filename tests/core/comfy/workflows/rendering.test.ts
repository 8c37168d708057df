import { randomUUID } from 'node:crypto';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { buildCustomGraph } from '../../../../core/planning/graph/custom/build-custom-graph.js';
import { assertRenderable } from '../../../../core/planning/graph/needs.js';
import { describeOnBothServers } from '../../../rig/comfy/both.js';
import { connect, render } from '../../../rig/comfy/client.js';
import { isFlat, pixelDifference } from '../../../rig/pixels.js';
import { exported, node, planWith, withOwnLora, withPlaceholders } from './fixtures.js';

const VISIBLE = 1;
const SMALL = { checkpoint: 'tiny.safetensors', width: 64, height: 128, steps: 2 };

describeOnBothServers('a custom workflow', (server, kind) => {
  async function draw(plan, uploads = {}) {
    const client = await connect(server);
    assertRenderable(plan, [client.inventory], client.inventory);
    return render(client, buildCustomGraph(plan, client.inventory, randomUUID(), uploads).graph);
  }

  async function upload(image) {
    const body = new FormData();
    body.set('image', new Blob([await image.png().toBuffer()]), `${randomUUID()}.png`);
    return (await (await fetch(`${server.url}/upload/image`, { method: 'POST', body })).json()).name;
  }

  it.each([
    ['walked', withOwnLora],
    ['with placeholders', withPlaceholders],
  ])('%s follows the size, prompts, seed and LoRAs', async (_title, change) => {
    const plan = { ...(await planWith(exported(change), SMALL)), samplePixels: undefined };
    const picture = await draw(plan);
    expect(await sharp(picture).metadata()).toMatchObject({ width: 64, height: 128 });
    expect(await isFlat(picture)).toBe(false);
    expect(await pixelDifference(picture, await draw(plan))).toBe(0);
    const loras = [{ name: 'ink.safetensors', weight: 1 }];
    for (const changes of [{ positive: 'a harbour' }, { negative: 'a red fox in snow' }, { seed: '8' }, { loras }]) {
      expect(await pixelDifference(picture, await draw({ ...plan, ...changes }))).toBeGreaterThan(VISIBLE);
    }
  });

  it('that only previews is saved, and one that animates gives every frame', async () => {
    const previewing = exported((graph) => {
      graph.save = node('PreviewImage', { images: ['decode', 0] });
    });
    expect(await isFlat(await draw(await planWith(previewing)))).toBe(false);
    const animating = exported((graph) => {
      graph.canvas.inputs.batch_size = 3;
      const settings = { fps: 6, lossless: false, quality: 80, method: 'default' };
      graph.film = node('SaveAnimatedWEBP', { ...graph.save.inputs, ...settings });
    });
    expect(await sharp(await draw(await planWith(animating))).metadata()).toMatchObject({ format: 'webp', pages: 3 });
  });

  it('that loads no picture can still enlarge one, and redraw a part of it', async () => {
    const plan = await planWith(exported());
    const original = await draw(plan);
    const picture = await upload(sharp(original));
    const source = { role: 'start', file: 'a.png', strength: 0.9, uploaded: false };
    const large = await draw(
      { ...plan, width: 256, height: 128, pictures: [{ ...source, upscale: true }] },
      { pictures: [picture] },
    );
    expect(await sharp(large).metadata()).toMatchObject({ width: 256, height: 128 });

    const white = sharp({ create: { width: 64, height: 64, channels: 3, background: 'white' } });
    const mask = await upload(white.extend({ right: 64, background: 'black' }));
    const redrawn = await draw(
      { ...plan, seed: '8', pictures: [{ ...source, mask: 'm.png' }] },
      { pictures: [picture], mask },
    );
    const half = (png, left) => sharp(png).extract({ left, top: 0, width: 64, height: 64 }).toBuffer();
    const change = async (left) => pixelDifference(await half(original, left), await half(redrawn, left));
    expect(await change(0)).toBeGreaterThan(VISIBLE);
    if (kind === 'real') expect(await change(64)).toBeLessThan(VISIBLE);
  });
});
