import { randomUUID } from 'node:crypto';
import { expect, it, onTestFinished, vi } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { systemClock } from '../../../../core/base/common/clock.js';
import { inEnglish } from '../../../../core/base/i18n/phrases.js';
import { createCatalogue } from '../../../../core/library/entries/catalogue.js';
import { loadContentRules } from '../../../../core/planning/policy/content-rules.js';
import { createImageStore } from '../../../../core/rendering/gallery/image-store.js';
import { upscaleOf, variationOf } from '../../../../core/rendering/generation/derive.js';
import { createPlanner } from '../../../../core/rendering/generation/planner.js';
import { answerSource } from '../../../../core/rendering/queue/workers/answer-source.js';
import { RenderWorker } from '../../../../core/rendering/queue/workers/render-worker.js';
import { TEST_MODELS } from '../../../rig/comfy/both.js';
import { textToImage } from '../../../rig/comfy/graphs.js';
import { smallPlan } from '../../../rig/comfy/plans.js';
import { startSimulatedComfy } from '../../../rig/comfy/simulated/server.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { pattern, sizeText } from './samples.js';

const images = createImageStore(scratchFolder());
const parent = await images.saveInput('7', await pattern(64, 64).png().toBuffer());
const CANVAS = { canvas: { latent: { node: 'sampler', input: 'latent_image' }, vae: ['checkpoint', 2] } };

function customPlan(bindings, nodes = {}) {
  const graph = { ...textToImage({ checkpoint: 'tiny.safetensors' }), ...nodes };
  return smallPlan({
    workflow: 'poster',
    customWorkflow: { graph, bindings: { output: 'save', stages: [], ...bindings } },
  });
}

/** A worker's last word on one task. */
async function work(plan, upscaleModels = []) {
  const comfy = await startSimulatedComfy({ ...TEST_MODELS, upscaleModels });
  const task = { promptId: randomUUID(), plan };
  const reports = [];
  const report = async (_, news) =>
    news.type === 'source' ? worker.obey(await answerSource(news, [task], images)) : reports.push(news);
  const broker = { work: (_name, _concurrency, take) => take(task) };
  const log = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const worker = new RenderWorker({
    url: comfy.url,
    timeoutMs: 60_000,
    clock: systemClock,
    broker,
    link: { report },
    log,
  });
  onTestFinished(() => worker.close().then(() => comfy.close()));
  await worker.start();
  return reports.findLast(({ promptId }) => promptId);
}

const RESIZING = (side) => ({
  shrink: {
    class_type: 'ImageScale',
    inputs: { image: ['decode', 0], upscale_method: 'area', width: side, height: side, crop: 'disabled' },
  },
  save: { class_type: 'SaveImage', inputs: { images: ['shrink', 0], filename_prefix: 'poster' } },
});

it('upscales the image of a custom workflow with a model, or else with the workflow', async () => {
  expect(await sizeText((await work(upscaleOf(customPlan({}), parent), ['4x-big.pth'])).bytes)).toBe('128x128');
  expect(await sizeText((await work(upscaleOf(customPlan(CANVAS), parent))).bytes)).toBe('128x128');
  expect(inEnglish((await work(upscaleOf(customPlan({}), parent))).message)).toMatch(/"poster" need an upscale model/);
});

it('fails an upscale that comes back the same size', async () => {
  const { type, message } = await work(upscaleOf(customPlan(CANVAS, RESIZING(64)), parent));
  expect([type, inEnglish(message)]).toEqual(['failed', expect.stringMatching(/64×64, which is no larger/)]);
});

it('varies an upscaled image at its first size in a workflow that loads the picture itself', async () => {
  const plan = customPlan(
    {},
    {
      load: { class_type: 'LoadImage', inputs: { image: '{{INPUT_IMAGE}}' } },
      canvas: { class_type: 'VAEEncode', inputs: { pixels: ['load', 0], vae: ['checkpoint', 2] } },
    },
  );
  const large = await images.saveInput('7', await pattern(128, 128).png().toBuffer());
  expect(await sizeText((await work(variationOf(upscaleOf(plan, parent), large, 'subtle', '2'))).bytes)).toBe('64x64');
});

it("gives a worker nothing of another server's task", async () => {
  const assigned = [{ promptId: 'ours', plan: upscaleOf(smallPlan(), parent) }];
  const request = { type: 'source', promptId: 'theirs', part: 0 };
  expect(await answerSource(request, assigned, images)).toEqual({ ...request, lack: 'unassigned' });
});

it('refuses sexual content on an uploaded picture after a variation and an upscale', () => {
  const planner = createPlanner({
    catalogue: () => createCatalogue({ entries: [] }),
    models: () => undefined,
    rules: loadContentRules(),
    settings: { TROUPE_ALLOW_ADULT: true },
  });
  const judge = (uploaded) => {
    const first = smallPlan({
      positive: 'sexy',
      pictures: [{ role: 'start', file: parent.file, strength: 0.5, uploaded }],
    });
    return planner.plan(OPERATOR, {}, { plans: [upscaleOf(variationOf(first, parent, 'strong', '2'), parent)] });
  };
  expect(judge(false).plans).toHaveLength(1);
  expect(() => judge(true)).toThrow(/uploaded picture/);
});
