import { expect, it } from 'vitest';
import { parseWorkflow } from '../../../../core/library/entries/workflow-file.js';
import { fillGraph } from '../../../../core/planning/graph/custom/fill-graph.js';
import { assertPicturesFit } from '../../../../core/planning/graph/custom-needs.js';
import { exported, node, planWith, withOwnPicture } from './fixtures.js';

const parse = (content) => parseWorkflow(Buffer.from(JSON.stringify(content)));
const picture = { role: 'start', file: 'a.png', strength: 0.4, uploaded: true };

async function filled(content, selection = {}, changes = {}, uploads = {}) {
  const plan = { ...(await planWith(content, selection)), ...changes };
  return fillGraph(plan, plan.customWorkflow, uploads);
}

function withReference(graph) {
  graph.load = node('LoadImage', { image: 'mascot.png' });
  graph.encode = node('VAEEncode', { pixels: ['load', 0], vae: ['checkpoint', 2] });
  graph.reference = node('ReferenceLatent', { conditioning: ['positive', 0], latent: ['encode', 0] });
  graph.sampler.inputs.positive = ['reference', 0];
}

it("fills SillyTavern's placeholders", async () => {
  const content = exported((graph) => {
    graph.checkpoint.inputs.ckpt_name = '%model%';
    graph.vae = node('VAELoader', { vae_name: '%vae%' });
    graph.decode.inputs.vae = ['vae', 0];
    graph.positive.inputs.text = '%prompt%';
    graph.negative.inputs.text = '%negative_prompt%';
    Object.assign(graph.sampler.inputs, { seed: '%seed%', steps: '%steps%', cfg: '%scale%', denoise: '%denoise%' });
  });
  const graph = await filled(content, { checkpoint: 'tiny.safetensors', negative: 'fog', steps: 9, cfg: 3 });
  expect(JSON.stringify(graph)).not.toContain('%');
  expect([graph.positive.inputs.text, graph.negative.inputs.text]).toEqual(['a red fox', 'fog']);
  expect(graph.sampler.inputs).toMatchObject({ seed: 7, steps: 9, cfg: 3, denoise: 1 });
  expect(graph.decode.inputs.vae).toEqual(['checkpoint', 2]);
});

it('bypasses a language model, even one that is given the placeholder', async () => {
  const content = exported((graph) => {
    graph.writer = node('OllamaGenerate', { prompt: 'Make this grander: {{POSITIVE_PROMPT}}' });
    graph.positive.inputs.text = ['writer', 0];
  });
  const graph = await filled(content);
  expect([graph.writer, graph.positive.inputs.text]).toEqual([undefined, 'a red fox']);
});

it("keeps a negative prompt that comes from somebody else's node", async () => {
  const content = exported((graph) => {
    graph.list = node('PresetPicker', { preset: 'Usual faults' });
    graph.negative.inputs.text = ['list', 0];
  });
  const graph = await filled(content, { negative: 'fog' });
  expect(graph[graph.negative.inputs.text[0]].inputs).toMatchObject({ string_a: ['list', 0], string_b: 'fog' });
});

it('keeps a seed within the range of the node that holds it', async () => {
  const content = exported((graph) => {
    graph.number = node('SeedNode', { seed: '{{SEED}}' });
    graph.sampler.inputs.seed = ['number', 0];
  });
  expect((await filled(content, {}, { seed: String(2n ** 63n + 5n) })).number.inputs.seed).toBe(5);
});

it('posts the result and not a strip of before and after', () => {
  const content = exported((graph) => {
    graph.strip = node('ImageStitch', { image1: ['decode', 0], image2: ['decode', 0] });
    graph.compared = node('SaveImage', { images: ['strip', 0], filename_prefix: 'both' });
  });
  expect(parse(content).output).toBe('save');
});

it("keeps the operator's reference picture until a member gives one", async () => {
  const content = exported(withReference);
  const loaded = (graph) => Object.values(graph).flatMap(({ inputs }) => inputs.image ?? []);
  expect(loaded(await filled(content))).toEqual(['mascot.png']);
  expect(loaded(await filled(content, {}, { pictures: [picture] }, { pictures: ['up.png'] }))).toEqual(['up.png']);
});

it('takes the purpose and the pictures that a file states', async () => {
  const asks = { ...exported(withOwnPicture), _troupe: { purpose: 'upscale' } };
  expect(parse(asks)).toMatchObject({ purpose: 'upscale', pictures: [{ node: 'load', required: true }] });
  const plan = await planWith(asks);
  expect(() => assertPicturesFit(plan)).toThrow(/Attach an image/);

  const optional = { ...exported(withReference), _troupe: { pictures: [{ node: 'load', required: false }] } };
  const graph = await filled(optional);
  expect([graph.load, graph.sampler.inputs.positive]).toEqual([undefined, ['positive', 0]]);
});

it.each([
  [{ purpose: 'paint' }, /"_troupe.purpose" cannot be read.*"draw"/],
  [{ pictures: [{ node: 'decode' }] }, /Node "decode" under "pictures" loads no picture.*Use one of load/],
])('explains the statement %j', (_troupe, message) => {
  expect(() => parse({ ...exported(withOwnPicture), _troupe })).toThrow(message);
});

it('builds a plan of the first release, whose bindings name one picture', async () => {
  const plan = { ...(await planWith(exported(withOwnPicture))), pictures: [picture] };
  const bindings = { output: 'save', stages: ['sampler'], picture: { node: 'load', input: 'image' } };
  const graph = fillGraph(plan, { graph: plan.customWorkflow.graph, bindings }, { pictures: ['up.png'] });
  expect(graph.load.inputs.image).toBe('up.png');
});
