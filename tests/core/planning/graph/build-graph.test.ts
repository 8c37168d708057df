import sharp from 'sharp';
import { expect, it } from 'vitest';
import { buildGraph } from '../../../../core/planning/graph/build-graph.js';
import { assertRenderable } from '../../../../core/planning/graph/needs.js';
import { describeOnBothServers } from '../../../rig/comfy/both.js';
import { connect, graphFor, render, startRun } from '../../../rig/comfy/client.js';
import { smallPlan } from '../../../rig/comfy/plans.js';
import { isFlat, pixelDifference } from '../../../rig/pixels.js';

/** Levels out of 255, on average. The same plan twice differs by 0. */
const VISIBLE = 2;
const ink = { name: 'ink.safetensors', weight: 1 };
const glow = { name: 'styles/glow.safetensors', weight: 0.8 };
// Of two steps the last is so small that all schedulers agree.
const ancestral = { sampler: 'euler_ancestral', steps: 3 };
const separateParts = {
  vae: 'tiny-vae.safetensors',
  textEncoders: { files: ['clip_l.safetensors'], type: 'stable_diffusion' },
};

describeOnBothServers('the built-in graph', (server, kind) => {
  async function renderAll(...variants) {
    const client = await connect(server);
    const pictures = [];
    for (const changes of variants) {
      assertRenderable(smallPlan(changes), [client.inventory], client.inventory);
      pictures.push(await render(client, graphFor(client, changes)));
      expect(await isFlat(pictures.at(-1))).toBe(false);
    }
    return pictures;
  }

  it.each([
    ['the seed', {}, { seed: '2' }],
    ['the last digit of a 64-bit seed', { seed: '18446744073709551614' }, { seed: '18446744073709551615' }],
    ['the prompt', {}, { positive: 'a red fox in snow' }],
    ['the negative prompt', {}, { negative: 'a red fox in snow' }],
    ['the sampler', {}, { sampler: 'heun' }],
    ['the scheduler', ancestral, { ...ancestral, scheduler: 'karras' }],
    ['an external VAE', {}, { vae: 'vivid.safetensors' }],
    ['clip skip', {}, { clipSkip: 2 }],
    ['v-prediction', {}, { vPrediction: true }],
    ['a LoRA', {}, { loras: [ink] }],
    ['the weight of a LoRA', { loras: [ink] }, { loras: [{ ...ink, weight: 0.3 }] }],
    ['the first LoRA of a chain', { loras: [glow] }, { loras: [ink, glow] }],
    ['the last LoRA of a chain', { loras: [ink] }, { loras: [ink, glow] }],
  ])('changes the picture with %s', async (_title, before, after) => {
    const [first, second] = await renderAll(before, after);
    expect(await pixelDifference(first, second)).toBeGreaterThan(VISIBLE);
  });

  it('runs the face pass and then the hand pass, as its stages say', async () => {
    const client = await connect(server);
    const plan = smallPlan({ face: 'freckles', hand: 'gloves', seed: '7' });
    const { graph, stages, notes } = buildGraph(plan, client.inventory, 'passes');
    const run = startRun(client, graph);
    expect(await isFlat(await client.api.download(await run.file))).toBe(false);
    expect(notes).toEqual([]);
    expect(stages).toEqual(['sampler', 'face_pass', 'hand_pass']);
    expect([...new Set(run.progress.map(({ node }) => node))]).toEqual(stages);
  });

  it.each([
    ['bare.safetensors', 'UNETLoader'],
    ['packed.gguf', 'UnetLoaderGGUF'],
  ])('loads %s through %s', async (checkpoint, loader) => {
    const changes = { checkpoint, ...separateParts };
    expect(graphFor(await connect(server), changes).checkpoint.class_type).toBe(loader);
    const [whole, assembled] = await renderAll({}, changes);
    // On the real server the separate files hold the same weights as the checkpoint.
    if (kind === 'real') expect(await pixelDifference(whole, assembled)).toBeLessThan(VISIBLE);
  });

  const itOnReal = it.runIf(kind === 'real');

  itOnReal('redraws the face and the hand where each detector found one, and nothing else', async () => {
    const pictures = await renderAll({}, { face: 'freckles', hand: 'gloves' });
    const quarter = (png, index) =>
      sharp(png)
        .extract({ left: 0, top: index * 16, width: 64, height: 16 })
        .toBuffer();
    const hasChanged = async (index) =>
      (await pixelDifference(...(await Promise.all(pictures.map((png) => quarter(png, index)))))) > 0;
    expect(await Promise.all([0, 1, 2, 3].map(hasChanged))).toEqual([true, false, true, false]);
  });

  itOnReal('explains a checkpoint without a text encoder, and renders it when given one', async () => {
    const client = await connect(server);
    const checkpoint = 'without-clip.safetensors';
    const { reason, message } = await startRun(client, graphFor(client, { checkpoint })).failure;
    expect(reason).toBe('node_error');
    expect(message).toMatch(/^ComfyUI failed in CLIPTextEncode: [^\n]*clip[^\n]*\.$/);
    await renderAll({ checkpoint, textEncoders: separateParts.textEncoders });
  });

  itOnReal('has an upscale model that doubles the size', async () => {
    const client = await connect(server);
    const graph = graphFor(client);
    graph.upscaler = { class_type: 'UpscaleModelLoader', inputs: { model_name: '2x-tiny.safetensors' } };
    graph.large = {
      class_type: 'ImageUpscaleWithModel',
      inputs: { upscale_model: ['upscaler', 0], image: ['decode', 0] },
    };
    graph.save.inputs.images = ['large', 0];
    const png = await render(client, graph);
    expect(await sharp(png).metadata()).toMatchObject({ width: 128, height: 128 });
    expect(await isFlat(png)).toBe(false);
  });
});
