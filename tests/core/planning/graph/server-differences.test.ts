import { describe, expect, it, onTestFinished } from 'vitest';
import { Inventory } from '../../../../core/comfy/client/inventory.js';
import { buildGraph } from '../../../../core/planning/graph/build-graph.js';
import { assertRenderable } from '../../../../core/planning/graph/needs.js';
import { TEST_MODELS } from '../../../rig/comfy/both.js';
import { connect, startRun } from '../../../rig/comfy/client.js';
import { smallPlan } from '../../../rig/comfy/plans.js';
import { startSimulatedComfy } from '../../../rig/comfy/simulated/server.js';

async function serverWith(settings = {}) {
  const comfy = await startSimulatedComfy({ ...TEST_MODELS, ...settings });
  onTestFinished(() => comfy.close());
  return connect(comfy);
}

/** Builds the graph and has the server run it, which proves that it is valid. */
async function build(changes, settings = {}) {
  const client = await serverWith(settings);
  const built = buildGraph(smallPlan(changes), client.inventory, 'test');
  await startRun(client, built.graph).file;
  return built;
}

async function check(changes, ...servers) {
  const inventories = (await Promise.all(servers.map(serverWith))).map(({ inventory }) => inventory);
  assertRenderable(smallPlan(changes), inventories, Inventory.merge(inventories));
}

const lora = (name) => ({ name, weight: 1 });
const passes = { face: 'freckles', hand: 'gloves' };

describe('face and hand passes', () => {
  it('are skipped with one note on a server without FaceDetailer', async () => {
    expect(await build(passes, { detectors: [] })).toMatchObject({
      stages: ['sampler'],
      notes: [{ key: 'render.noDetailer' }],
    });
  });

  it('leave no note when none was asked for', async () => {
    expect((await build({}, { detectors: [] })).notes).toEqual([]);
  });

  it('skip only the pass without a detector, and prefer a box detector', async () => {
    const { graph, stages, notes } = await build(passes, { detectors: ['segm/face-a.pt', 'bbox/Face-b.pt'] });
    expect(stages).toEqual(['sampler', 'face_pass']);
    expect(notes).toEqual([{ key: 'render.noDetector.hand' }]);
    expect(graph.face_detector.inputs.model_name).toBe('bbox/Face-b.pt');
  });

  it('draw on the end of a long LoRA chain, after clip skip and v-prediction', async () => {
    const loras = Array(30).fill(lora('ink.safetensors'));
    const { graph } = await build({ ...passes, loras, clipSkip: 2, vPrediction: true });
    expect(graph.clip_skip.inputs.stop_at_clip_layer).toBe(-2);
    expect(graph.lora_1.inputs).toMatchObject({ model: ['rescale_cfg', 0], clip: ['clip_skip', 0] });
    for (const id of ['sampler', 'face_pass', 'hand_pass']) expect(graph[id].inputs.model).toEqual(['lora_30', 0]);
    for (const id of ['positive', 'negative', 'face_prompt']) expect(graph[id].inputs.clip).toEqual(['lora_30', 1]);
  });
});

it.each([
  [['l.safetensors', 'g.safetensors'], 'sdxl', 'DualCLIPLoader'],
  [['l.safetensors', 't5.gguf'], 'flux', 'DualCLIPLoaderGGUF'],
  [['t5.gguf'], 'chroma', 'CLIPLoaderGGUF'],
])('loads the text encoders %j for %s through %s', async (files, type, loader) => {
  const changes = { checkpoint: 'bare.safetensors', vae: 'vivid.safetensors', textEncoders: { files, type } };
  expect((await build(changes, { textEncoders: files })).graph.text_encoders.class_type).toBe(loader);
});

describe('before queueing', () => {
  it.each([
    [{ checkpoint: 'tini.safetensors' }, /the checkpoint "tini.safetensors". Did you mean "tiny.safetensors"/],
    [{ loras: [lora('glow')] }, /the LoRA "glow". Did you mean "styles\/glow.safetensors"\?$/],
    [{ vae: 'vivd' }, /the VAE "vivd". Did you mean "vivid.safetensors"\?$/],
    [{ sampler: 'eular' }, /the sampler "eular". Did you mean "euler"/],
    [{ scheduler: 'zzzzzz' }, /the scheduler "zzzzzz"\.$/],
    [{ checkpoint: null }, /has no checkpoint yet/],
    [{ checkpoint: 'bare.safetensors' }, /name "text_encoders" and a "vae"/],
  ])('%j is refused', async (changes, message) => {
    await expect(check(changes, { windows: true })).rejects.toThrow(message);
  });

  it('a GGUF text encoder is refused where its loader is absent', async () => {
    const textEncoders = { files: ['t5.gguf'], type: 'chroma' };
    await expect(check({ textEncoders }, { ggufModels: [] })).rejects.toMatchObject({ code: 'missing_node' });
  });

  it('one server must have everything', async () => {
    const servers = [{ loras: [] }, { checkpoints: ['twin.safetensors'] }];
    const loras = [lora('ink.safetensors')];
    await expect(check({ loras }, ...servers)).rejects.toThrow(/No single ComfyUI server/);
    await expect(check({ loras, checkpoint: 'twin.safetensors' }, ...servers)).resolves.toBeUndefined();
  });
});
