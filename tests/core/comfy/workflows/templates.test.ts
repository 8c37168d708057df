import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ComfyApi } from '../../../../core/comfy/client/api.js';
import { readServer } from '../../../../core/comfy/client/capabilities.js';
import { Inventory } from '../../../../core/comfy/client/inventory.js';
import { bindWorkflow, ownSettingsOf } from '../../../../core/comfy/workflows/bind.js';
import { prepareWorkflow } from '../../../../core/comfy/workflows/prepare.js';
import { buildGraph } from '../../../../core/planning/graph/build-graph.js';
import { assertRenderable, needsOf } from '../../../../core/planning/graph/needs.js';
import { withSource } from '../../../../core/planning/graph/with-source.js';
import { loadContentRules } from '../../../../core/planning/policy/content-rules.js';
import { isClip } from '../../../../core/planning/prompt/plan.js';
import { smallPlan } from '../../../rig/comfy/plans.js';
import {
  recordedExport,
  recordedTemplateNames,
  recordedText,
  recordingsAvailable,
  templateFiles,
} from '../../../rig/comfy/recordings.js';
import { startSimulatedComfy } from '../../../rig/comfy/simulated/server.js';

const PROMPT = 'a heron on a jetty';
const NEGATIVE = 'smudged';
const SEED = '18446744073709551615';
const SIZE = { width: 1216, height: 832 };
const FILES = ['0.png', '1.png', '2.png', '3.png', '4.png', '5.png'];
const NO_CHOICES = { size: false, steps: false, cfg: false, sampler: false, scheduler: false, checkpoint: false };

/** The purposes that each of the index's tags allows. */
const PURPOSES_BY_TAG = {
  'Text to Image': ['draw'],
  'Image Edit': ['edit'],
  'Image to Video': ['animate'],
  FLF2V: ['animate'],
  'Text to Video': ['video'],
  'Reference to Video': ['video'],
  ControlNet: ['control'],
  Inpainting: ['edit', 'animate'],
  'Style Reference': ['control'],
  'Remove Background': ['cutout'],
};
/** Where the index and the graph disagree. */
const OTHER_PURPOSES = {
  // It edits a picture, whatever its tags say.
  image_flux2_klein_image_edit_9b_distilled: 'edit',
  // Its picture goes to a ControlNet.
  'sd3.5_large_blur': 'control',
};
/** The text-to-image, edit and image-to-video templates that cannot be used. */
const UNUSABLE = { utility_image_stitch: /No prompt/, video_ltx2_3_ia2v: /needs a sound file/ };
/** What stays round the prompt. In every other template the prompt stands alone. */
const FRAMES = {
  image_netayume_lumina_t2i: /^You are an assistant[^<]+<Prompt Start> §$/,
  'image_newbieimage_exp0_1-t2i': /^You are an assistant[^§]{0,400}§[^§]{0,100}§[^§]{0,20}$/,
  image_qwen_image_edit_2509_relight: /^重新照明,§$/,
  template_qwen_Image_2512_360_lora: /^equirectangular 360 image, §$/,
  template_sugar_coated_gummy_style_qwen: /^§,sugar-coated/,
};

const inputsIn = (graph) => Object.values(graph).flatMap(({ inputs }) => Object.entries(inputs));
const valuesOf = (graph, name) => inputsIn(graph).flatMap(([input, value]) => (name.test(input) ? [value] : []));
const nodesOf = (graph, nodeClass) => Object.values(graph).filter(({ class_type }) => nodeClass.test(class_type));

describe.skipIf(!recordingsAvailable())("ComfyUI's templates", () => {
  const names = recordingsAvailable() ? recordedTemplateNames() : [];
  const index = recordingsAvailable() ? JSON.parse(recordedText('templates-index.json')) : [];
  const tags = new Map(index.flatMap(({ templates }) => templates).map((entry) => [entry.name, entry.tags]));
  const prepared = (name) => prepareWorkflow(recordedExport(name), { tags: tags.get(name) });
  const rules = loadContentRules();
  let comfy: Awaited<ReturnType<typeof startSimulatedComfy>>;
  let inventory: Inventory;

  beforeAll(async () => {
    const files = templateFiles(...names);
    comfy = await startSimulatedComfy({
      recorded: true,
      files: { ...files, loras: [...files.loras, 'ink.safetensors'] },
    });
    const picture = await sharp({ create: { ...SIZE, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
    for (const file of [...FILES, 'mask.png']) comfy.addInput(file, picture);
    inventory = new Inventory((await readServer(new ComfyApi(comfy.url))).capabilities);
  });
  afterAll(() => comfy?.close());

  function planFor(workflow, count, { choices = {}, changes = {}, options = {} } = {}) {
    const { customWorkflow } = bindWorkflow(workflow, { ...NO_CHOICES, ...choices }, options);
    const { width = 1024, height = 1024, checkpoint = null } = ownSettingsOf(workflow.graph, workflow.output);
    const asked = { positive: PROMPT, negative: NEGATIVE, seed: SEED, width, height, checkpoint, ...changes };
    const mask = workflow.pictures.some(({ role }) => role === 'mask') ? 'mask.png' : undefined;
    const [first, ...others] = FILES.slice(0, count).map((file) => ({ role: 'start', file, strength: 0.5 }));
    const plan = smallPlan({ ...asked, workflow: 'template', customWorkflow });
    return JSON.parse(JSON.stringify(withSource(plan, {}, first && { ...first, ...SIZE, mask }, others)));
  }

  function build(plan) {
    assertRenderable(plan, [inventory], inventory);
    const uploads = { pictures: plan.pictures.map(({ file }) => file), mask: plan.pictures[0]?.mask };
    const { graph } = buildGraph(plan, inventory, 'run', uploads);
    const frames = Array(isClip(plan) ? 6 : 0).fill(expect.stringMatching(/frame/));
    expect(comfy.validate(graph)).toEqual({
      outputs: [plan.customWorkflow.bindings.output, ...frames],
      node_errors: {},
    });
    return graph;
  }

  function checkGraph(name, workflow, count) {
    const plan = planFor(workflow, count);
    expect(() => rules.judge(plan, { adultAllowed: false })).not.toThrow();
    const graph = build(plan);
    const loaded = nodesOf(graph, /^LoadImage$/).map(({ inputs }) => inputs.image);
    expect(loaded.sort()).toEqual(FILES.slice(0, count));
    expect(nodesOf(graph, /TextGenerate|Switch/)).toEqual([]);
    if (!workflow.takesPrompt) return;

    expect([...new Set(valuesOf(graph, /^(?:noise_)?seed$/))]).toEqual([SEED]);
    const texts = valuesOf(graph, /^(?:text|(?:negative_)?prompt|clip_l|t5xxl|value|string.*)$/);
    const positives = texts.filter(
      (text) => typeof text === 'string' && !text.endsWith(NEGATIVE) && /\S \S/.test(text),
    );
    expect(positives).not.toEqual([]);
    for (const text of positives) expect(text.replaceAll(PROMPT, '§')).toMatch(FRAMES[name] ?? /^§$/);
  }

  it.each(names)("%s takes a member's prompt, seed and pictures, or says why not", (name) => {
    const tagged = tags.get(name) ?? [];
    const isWanted = tagged.some((tag) => ['Text to Image', 'Image Edit', 'Image to Video'].includes(tag));
    const isForeign = /"class_type": ?"(?:Load(?:Video|Audio)|Save(?:GLB|Audio)|WanTrack)/.test(
      recordedText(`api/${name}.json`),
    );
    const isNoModelOfOurs = /^utility_(?:pid|sdpose)/.test(name);
    if (isWanted ? name in UNUSABLE : isForeign || isNoModelOfOurs) {
      expect(() => prepared(name)).toThrow(UNUSABLE[name] ?? /The workflow (?:makes|needs|enlarges)|No prompt/);
      return;
    }
    const workflow = prepared(name);
    const purposes =
      name in OTHER_PURPOSES ? [OTHER_PURPOSES[name]] : tagged.flatMap((tag) => PURPOSES_BY_TAG[tag] ?? []);
    if (purposes.length > 0) expect(purposes).toContain(workflow.purpose);

    const inputs = workflow.pictures.filter(({ role }) => role !== 'mask');
    const needed = inputs.filter(({ required }) => required).length;
    for (const count of new Set([needed, inputs.length])) checkGraph(name, workflow, count);
    if (needed > 0) expect(() => build(planFor(workflow, needed - 1))).toThrow(/Attach an image|needs \d pictures/);
  });

  it('do not need the LoRA or the language model of a branch that is not used', () => {
    const needs = needsOf(planFor(prepared('image_krea2_turbo_t2i'), 0));
    expect(recordedText('api/image_krea2_turbo_t2i.json')).toMatch(/lora_name.*TextGenerate|TextGenerate.*lora_name/s);
    expect(needs.filter((need) => /LoRA|TextGenerate/.test(need))).toEqual([]);
  });

  it.each([
    ['image_z_image_turbo', { width: 1024, height: 1024 }],
    ['image_krea2_turbo_t2i', { width: 1024, height: 1024 }],
    ['image_ideogram4_t2i', { width: 768, height: 1368 }],
    ['image_flux2_klein_text_to_image', { width: 1024, height: 1024 }],
    ['image_mage_flow_t2i_int8', { width: 1024, height: 1024 }],
    ['video_ltx2_3_t2v', { width: 1280, height: 720 }],
    ['video_ltx2_t2v', { width: 1280, height: 720 }],
  ])('%s has a size that can be read, and that is replaced everywhere', (name, own) => {
    const workflow = prepared(name);
    expect(ownSettingsOf(workflow.graph, workflow.output)).toMatchObject(own);
    const graph = build(planFor(workflow, 0, { choices: { size: true }, changes: SIZE }));
    const numbers = valuesOf(graph, /^(?:width|height|value)$/);
    expect(numbers).toEqual(expect.arrayContaining([SIZE.width, SIZE.height]));
    expect(numbers.filter((number) => number === own.width || number === own.height)).toEqual([]);
  });

  it("keep a video model's size on its grid", () => {
    const graph = build(planFor(prepared('video_wan2_2_5B_ti2v'), 0, { changes: { width: 1000, height: 552 } }));
    expect(nodesOf(graph, /Latent$/)[0].inputs).toMatchObject({ width: 992, height: 544 });
  });

  it.each([
    ['image_netayume_lumina_t2i', /^You are an assistant.*blurry, worst quality.*, smudged$/s],
    ['image_boogu_image_0_1_edit', /^smudged$/],
  ])("%s gets the negative prompt after the workflow's own", (name, expected) => {
    const workflow = prepared(name);
    const graph = build(planFor(workflow, workflow.purpose === 'edit' ? 1 : 0));
    expect(valuesOf(graph, /^(?:text|negative_prompt)$/)).toContainEqual(expect.stringMatching(expected));
  });

  it.each([
    ['video_wan2_2_14B_t2v', true, ['LoraLoaderModelOnly', 'LoraLoaderModelOnly']],
    ['image_z_image_turbo', true, ['LoraLoaderModelOnly']],
    ['sdxl_simple_example', false, ['LoraLoader']],
  ])("%s gets a member's LoRA once for each expert, and not for a refiner", (name, modelOnlyLoras, expected) => {
    const changes = { loras: [{ name: 'ink.safetensors', weight: 1 }] };
    const graph = build(planFor(prepared(name), 0, { changes, options: { modelOnlyLoras } }));
    const loaders = Object.values(graph).filter(({ inputs }) => inputs.lora_name === 'ink.safetensors');
    expect(loaders.map(({ class_type }) => class_type)).toEqual(expected);
  });

  it("give a member's picture to the reference input, and leave the latent empty and the denoise whole", () => {
    const graph = build(planFor(prepared('image_boogu_image_0_1_edit'), 2));
    const [{ inputs }] = nodesOf(graph, /^TextEncodeBoogu/);
    expect([1, 2].map((number) => graph[inputs[`images.image_${number}`][0]].inputs.image)).toEqual(['0.png', '1.png']);
    expect([nodesOf(graph, /^VAEEncode/), valuesOf(graph, /^denoise$/)]).toEqual([[], [1]]);
  });

  it('tell the first frame from the last, whatever the order of their nodes', () => {
    const graph = build(planFor(prepared('wan2.1_fun_inp'), 2));
    expect(valuesOf(graph, /^(?:start|end)_image$/).map(([id]) => graph[id].inputs.image)).toEqual(['0.png', '1.png']);
  });

  it.each(['image_z_image_turbo', 'image_flux2_klein_text_to_image'])(
    '%s redraws a picture at its strength',
    (name) => {
      const graph = build(planFor(prepared(name), 1));
      expect([nodesOf(graph, /^VAEEncode/).length, valuesOf(graph, /^denoise$/)]).toEqual([1, [0.5]]);
    },
  );
});
