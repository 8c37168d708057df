import { describe, expect, it } from 'vitest';
import { Inventory } from '../../../../core/comfy/client/inventory.js';
import { buildCustomGraph } from '../../../../core/planning/graph/custom/build-custom-graph.js';
import { assertRenderable } from '../../../../core/planning/graph/needs.js';
import { loadContentRules } from '../../../../core/planning/policy/content-rules.js';
import { exported, inventoryOf, node, planWith, withOwnLora, withOwnPicture, withPlaceholders } from './fixtures.js';

const LISTS = {
  checkpoints: ['tiny.safetensors', 'xl\\Twin.safetensors'],
  diffusionModels: ['bare.safetensors'],
  loras: ['ink.safetensors', 'styles\\glow.safetensors'],
  samplers: ['euler', 'heun'],
  schedulers: ['normal'],
  nodes: [...Object.values(exported()).map(({ class_type }) => class_type), 'LoraLoader', 'LoadImage', 'VAEEncode'],
};
const server = inventoryOf(LISTS);
const build = (plan, uploads = {}) => buildCustomGraph(JSON.parse(JSON.stringify(plan)), server, 'run', uploads).graph;
const source = { role: 'start', file: 'a.png', strength: 0.4, uploaded: true };

describe('walking', () => {
  it('fills in prompt and seed, and keeps what nobody chose', async () => {
    const plan = await planWith(exported());
    expect(plan).toMatchObject({ checkpoint: 'tiny.safetensors', width: 128, height: 64, steps: 3, sampler: 'euler' });
    const expected = exported((graph) => {
      graph.positive.inputs.text = 'a red fox';
      graph.negative.inputs.text = 'blurry, ';
      graph.sampler.inputs.seed = 7;
      graph.save.inputs.filename_prefix = 'troupe/%year%-%month%-%day%/run';
    });
    expect(build(plan)).toEqual(expected);
  });

  it("takes the member's and the checkpoint entry's settings, in the server's spelling", async () => {
    const entry = { checkpoint_path: 'xl/twin.safetensors', workflow: 'mine', sampler_name: 'heun', cfg: 2 };
    const selection = { preset: undefined, checkpoint: 'xl/twin.safetensors', steps: 9, width: 256 };
    const graph = build(await planWith(exported(), selection, { files: { 'checkpoints/twin.json': entry } }));
    expect(graph.checkpoint.inputs.ckpt_name).toBe('xl\\Twin.safetensors');
    expect(graph.sampler.inputs).toMatchObject({ steps: 9, cfg: 2, sampler_name: 'heun' });
    expect(graph.canvas.inputs).toMatchObject({ width: 256, height: 64 });
  });

  it("chains the plan's LoRAs before the workflow's own", async () => {
    const graph = build(await planWith(exported(withOwnLora), { lora: 'ink.safetensors:0.5' }));
    expect(graph.troupe_1.inputs).toMatchObject({ model: ['checkpoint', 0], strength_clip: 0.5 });
    expect(graph.own.inputs).toMatchObject({
      model: ['troupe_1', 0],
      clip: ['troupe_1', 1],
      lora_name: 'styles\\glow.safetensors',
    });
  });

  it('leaves the steps of a sampler that hands over to a refiner, and says so', async () => {
    const split = exported(({ sampler }) => Object.assign(sampler.inputs, { end_at_step: 2 }));
    const plan = await planWith(split, { steps: 30 });
    expect([plan.steps, build(plan).sampler.inputs.steps]).toEqual([3, 3]);
    expect(plan.warnings).toEqual(['The workflow "mine" has no place for "steps", so that was passed over.']);
  });

  it('does not put the negative prompt into an encoder that serves both sides', async () => {
    const shared = exported(({ sampler }) => Object.assign(sampler.inputs, { negative: ['positive', 0] }));
    expect(build(await planWith(shared, { negative: 'fog' })).positive.inputs.text).toBe('a red fox');
  });

  it("gives the negative prompt to an encoder that is also a dual guider's baseline", async () => {
    const editing = exported((graph) => {
      const { model, positive, negative, latent_image } = graph.sampler.inputs;
      graph.guider = node('DualCFGGuider', { model, cond1: positive, cond2: negative, negative });
      graph.sampler = node('SamplerCustomAdvanced', { guider: ['guider', 0], latent_image });
    });
    const { positive, negative } = build(await planWith(editing, { negative: 'fog' }));
    expect([positive.inputs.text, negative.inputs.text]).toEqual(['a red fox', 'blurry, fog']);
  });

  it("replaces the workflow's own picture only when the plan has one", async () => {
    const plan = await planWith(exported(withOwnPicture));
    expect(build(plan).load.inputs.image).toBe('example.png');
    const graph = build({ ...plan, pictures: [source] }, { pictures: ['up.png'] });
    expect([graph.load.inputs.image, graph.sampler.inputs.denoise]).toEqual(['up.png', 0.4]);
  });

  it('needs no checkpoint on the server', async () => {
    const flux = exported((graph) => {
      graph.checkpoint = node('SomeoneElsesLoader', { repository: 'flux' });
    });
    const plan = await planWith(flux, {}, { context: { models: { checkpoints: [], loras: [] } } });
    const bare = inventoryOf({ ...LISTS, checkpoints: [], nodes: [...LISTS.nodes, 'SomeoneElsesLoader'] });
    expect(plan.checkpoint).toBeNull();
    expect(() => assertRenderable(plan, [bare], bare)).not.toThrow();
  });
});

describe('placeholders', () => {
  const checkpoint = 'tiny.safetensors';

  it("become numbers where they stand alone, and leave a member's text as it is", async () => {
    const plan = await planWith(exported(withPlaceholders), { checkpoint }, { seed: '18446744073709551615' });
    const positive = '"}, $& \\ {{NEGATIVE_PROMPT}} {{SEED}}';
    const graph = build({ ...plan, positive, negative: '{{STEPS}}' });
    expect(graph.positive.inputs.text).toBe(`woodcut, ${positive}`);
    expect(graph.negative.inputs.text).toBe('{{STEPS}}');
    expect(graph.sampler.inputs).toMatchObject({ seed: '18446744073709551615', steps: 25, cfg: 5 });
  });

  it('carry the face and hand prompts', async () => {
    const detailed = exported((graph) => {
      graph.face = node('CLIPTextEncode', { text: '{{FACE_PROMPT}}, {{HAND_PROMPT}}', clip: ['checkpoint', 1] });
      graph.second = node('KSampler', { ...graph.sampler.inputs, positive: ['face', 0], latent_image: ['sampler', 0] });
      graph.decode.inputs.samples = ['second', 0];
    });
    const graph = build({ ...(await planWith(detailed)), face: 'freckles', hand: 'gloves' });
    expect([graph.positive.inputs.text, graph.face.inputs.text]).toEqual(['a red fox', 'freckles, gloves']);
  });
});

describe('before queueing', () => {
  const needsPicture = (graph) => withOwnPicture(graph, '{{INPUT_IMAGE}}');
  it.each([
    [(graph) => Object.assign(graph.decode, { class_type: 'FancyDecode' }), {}, /has the node "FancyDecode"/],
    [(graph) => withOwnLora(graph, 'gone.safetensors'), {}, /has the LoRA "gone.safetensors"/],
    [undefined, { checkpoint: 'bare.safetensors' }, /"mine" cannot load "bare.safetensors"/],
    [undefined, { customWorkflow: undefined }, /"mine" is missing or broken/],
    [needsPicture, {}, /starts from a picture/],
    [needsPicture, { pictures: [{ ...source, mask: 'm.png' }] }, /no place for a mask/],
    [needsPicture, { pictures: [{ ...source, upscale: true }] }, /cannot enlarge/],
    [(graph) => delete graph.sampler.inputs.denoise, { pictures: [source] }, /cannot start from a picture/],
  ])('misfit %# is refused', async (change, changes, message) => {
    const plan = { ...(await planWith(exported(change))), ...changes };
    expect(() => assertRenderable(plan, [server], server)).toThrow(message);
  });

  it('a workflow that cannot enlarge a picture leaves that to an upscale model', async () => {
    const plan = { ...(await planWith(exported(needsPicture))), pictures: [{ ...source, upscale: true }] };
    const able = inventoryOf({ ...LISTS, upscalers: ['2x.pth'] });
    expect(() => assertRenderable(plan, [able], able)).not.toThrow();
  });

  it("the workflow's upscale model must be on a server", async () => {
    const enlarging = exported((graph) => {
      graph.model = node('UpscaleModelLoader', { model_name: '4x.pth' });
      graph.large = node('ImageUpscaleWithModel', { upscale_model: ['model', 0], image: ['decode', 0] });
      graph.save.inputs.images = ['large', 0];
    });
    const plan = await planWith(enlarging);
    const lacking = inventoryOf({ ...LISTS, nodes: [...LISTS.nodes, 'UpscaleModelLoader', 'ImageUpscaleWithModel'] });
    expect(() => assertRenderable(plan, [lacking], lacking)).toThrow(/has the upscale model "4x.pth"/);
  });

  it('one server must have the nodes and the models', async () => {
    const plan = await planWith(exported(withOwnLora));
    const servers = [inventoryOf({ ...LISTS, loras: [] }), inventoryOf({ ...LISTS, nodes: [] })];
    expect(() => assertRenderable(plan, servers, Inventory.merge(servers))).toThrow(/No single.*workflow "mine"/);
  });
});

describe('the content rules', () => {
  const rules = loadContentRules();
  const judge = async (change, selection = {}, context = {}) =>
    rules.judge(await planWith(exported(change), selection), { adultAllowed: false, ...context });
  const write = (id, text) => (graph) => Object.assign(graph[id].inputs, { text });
  const stack = (on) => (graph) => {
    graph.stack = node('Power Lora Loader (rgthree)', {
      model: ['checkpoint', 0],
      lora_1: { on, lora: 'nude.safetensors', strength: 1 },
    });
    graph.sampler.inputs.model = ['stack', 0];
  };

  it.each([
    ['fixed text', write('positive', 'nude, {{POSITIVE_PROMPT}}')],
    ['a LoRA', (graph) => withOwnLora(graph, 'nude.safetensors')],
    ['a LoRA in a stack', stack(true)],
    ['a negative with a weight below zero', write('negative', '(nude:-1)')],
    [
      'text behind a link',
      (graph) => {
        graph.joined = node('StringConcatenate', { string_a: '{{POSITIVE_PROMPT}}', string_b: 'nude' });
        graph.positive.inputs.text = ['joined', 0];
      },
    ],
  ])("refuse the workflow's own %s", async (_title, change) => {
    await expect(judge(change)).rejects.toMatchObject({ code: 'content_refused' });
  });

  it("weigh the workflow's text together with the member's", async () => {
    const change = write('positive', 'nude, {{POSITIVE_PROMPT}}');
    await expect(judge(change, { prompt: 'child' }, { adultAllowed: true })).rejects.toThrow(/never allowed/);
  });

  it("honour the flags of the workflow's LoRAs", async () => {
    const modelFlags = (name) => ({ adult: name === 'styles/glow.safetensors' });
    await expect(judge(withOwnLora, {}, { modelFlags })).rejects.toThrow(/adult content/);
  });

  it.each([
    ['a sample prompt that is replaced', write('positive', 'nude')],
    ['a negative prompt', write('negative', 'nude')],
    ['a LoRA that is switched off', stack(false)],
    ['a negative placeholder', write('negative', '{{NEGATIVE_PROMPT}}')],
    ['a positive placeholder alone', write('positive', '{{POSITIVE_PROMPT}}')],
  ])('pass %s, twice over, and the safety negatives arrive', async (_title, change) => {
    const plan = rules.judge(await judge(change), { adultAllowed: false });
    expect(plan.negative).toMatch(/nsfw/);
    expect(build(plan).negative.inputs.text.endsWith(plan.negative)).toBe(true);
  });
});
