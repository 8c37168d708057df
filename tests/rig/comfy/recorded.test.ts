import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { recordedExport, recordedTemplateNames, recordingsAvailable, templateFiles } from './recordings.js';
import { type SimulatedComfy, startSimulatedComfy } from './simulated/server.js';

const Z_IMAGE = 'image_z_image_turbo';
const UPLOADS = { LoadImage: 'image', LoadImageMask: 'image', LoadVideo: 'file', LoadAudio: 'audio' };

const nodeOf = (graph, className) => Object.values(graph).find((node) => node.class_type === className);

function errorsIn({ error, node_errors }) {
  const types = Object.values(node_errors).flatMap(({ errors }) => errors.map(({ type }) => type));
  return types.length === 0 && error ? [error.type] : [...new Set(types)].sort();
}

describe.skipIf(!recordingsAvailable())('the simulated server with the recorded answers', () => {
  let comfy: SimulatedComfy;
  let picture: Buffer;
  beforeAll(async () => {
    comfy = await startSimulatedComfy({ recorded: true, renderMs: 0 });
    picture = await sharp({ create: { width: 96, height: 64, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
  });
  afterAll(() => comfy.close());

  const get = async (path) => (await fetch(comfy.url + path)).json();

  /** Leaves the server with only this template's models, adds its sample inputs, and gives its export. */
  function install(name) {
    const graph = recordedExport(name);
    comfy.settings.files = templateFiles(name);
    for (const { class_type, inputs } of Object.values(graph)) {
      if (class_type in UPLOADS) comfy.addInput(inputs[UPLOADS[class_type]], picture);
    }
    return graph;
  }

  async function run(prompt) {
    const reply = await fetch(`${comfy.url}/prompt`, {
      method: 'POST',
      body: JSON.stringify({ prompt, client_id: 'a' }),
    });
    const { prompt_id } = await reply.json();
    await expect.poll(() => comfy.queued().running, { interval: 2 }).toEqual([]);
    return (await get(`/history/${prompt_id}`))[prompt_id];
  }

  async function render(graph) {
    const output = Object.values((await run(graph)).outputs).find(({ images }) => images?.[0].type === 'output');
    const reply = await fetch(`${comfy.url}/view?${new URLSearchParams(output.images[0])}`);
    return { ...output, bytes: Buffer.from(await reply.arrayBuffer()) };
  }

  test('accepts each export when it holds the files of the template', () => {
    const verdicts = recordedTemplateNames().map((name) => [name, errorsIn(comfy.validate(install(name)))]);
    expect(verdicts).toHaveLength(151);
    expect(verdicts.filter(([, errors]) => errors.length > 0)).toEqual([]);
  });

  test.each([
    [Z_IMAGE, 'UNETLoader', { unet_name: 'other.safetensors' }, 'value_not_in_list'],
    [Z_IMAGE, 'CLIPLoader', { type: 'other' }, 'value_not_in_list'],
    [Z_IMAGE, 'KSampler', { steps: 0 }, 'value_smaller_than_min'],
    [Z_IMAGE, 'KSampler', { seed: undefined }, 'required_input_missing'],
    [Z_IMAGE, 'SaveImage', { images: ['57:3', 0] }, 'return_type_mismatch'],
    ['image_qwen_image_edit_2509', 'LoadImage', { image: 'absent.png' }, 'custom_validation_failed'],
    ['image_z_image_int8', 'SaveImageAdvanced', { 'format.bit_depth': '7-bit' }, 'value_not_in_list'],
    ['image_z_image_int8', 'SaveImageAdvanced', { 'format.bit_depth': undefined }, 'required_input_missing'],
    ['video_minimax_h3_i2v', 'ComfyMathExpression', { 'values.a': undefined }, 'required_input_missing'],
  ])('refuses %s when its %s has %o', (name, className, change, type) => {
    const graph = install(name);
    Object.assign(nodeOf(graph, className).inputs, change);
    expect(errorsIn(comfy.validate(JSON.parse(JSON.stringify(graph))))).toEqual([type]);
  });

  test('draws at the selected resolution, and differently for another seed', async () => {
    const graph = install('image_krea2_turbo_t2i');
    Object.assign(nodeOf(graph, 'ResolutionSelector').inputs, { aspect_ratio: '3:2 (Photo)', megapixels: 0.1 });
    const first = sharp((await render(graph)).bytes);
    nodeOf(graph, 'KSampler').inputs.seed = 7;
    const second = sharp((await render(graph)).bytes);
    expect(await first.metadata()).toMatchObject({ width: 400, height: 264 });
    expect((await first.raw().toBuffer()).equals(await second.raw().toBuffer())).toBe(false);
  });

  test('reports a video among the images', async () => {
    const { images, animated, bytes } = await render(install('video_minimax_h3_i2v'));
    expect(images).toEqual([{ filename: expect.stringMatching(/_00001_\.mp4$/), subfolder: 'video', type: 'output' }]);
    expect(animated).toEqual([true]);
    expect(bytes.toString('latin1', 4, 8)).toBe('ftyp');
  });

  test('accepts an unknown key of a dynamic combo and fails on running it', async () => {
    const graph = install('image_z_image_int8');
    nodeOf(graph, 'SaveImageAdvanced').inputs.format = 'bmp';
    expect((await run(graph)).status.messages.at(-1)[1]).toMatchObject({ exception_type: 'TypeError' });
  });

  test('offers its files in both forms of list, and GGUF files only to their loader', async () => {
    comfy.settings.files = { diffusion_models: ['a.safetensors', 'b.gguf'], upscale_models: ['c.pth'] };
    comfy.settings.gguf = true;
    const nodes = await get('/object_info');
    expect(nodes.UNETLoader.input.required.unet_name[0]).toEqual(['a.safetensors']);
    expect(nodes.UnetLoaderGGUF.input.required.unet_name[0]).toEqual(['b.gguf']);
    expect(nodes.UpscaleModelLoader.input.required.model_name[1].options).toEqual(['c.pth']);
    expect(JSON.stringify(nodes)).not.toMatch(/(tiny|clip_l|ink)\.safetensors"/);
    expect(await get('/experiment/models/diffusion_models')).toMatchObject([{ name: 'a.safetensors' }]);
    expect(await get(`/templates/${Z_IMAGE}.json`)).toHaveProperty('nodes');
  });
});

test('the simulated server has templates and saved workflows only once it is given some', async () => {
  const comfy = await startSimulatedComfy();
  onTestFinished(() => comfy.close());
  const get = (path, headers) => fetch(comfy.url + path, { headers });
  const listing = '/userdata?dir=workflows&recurse=true&full_info=true';
  const paths = ['/templates/index.json', '/templates/a.json', listing, '/userdata/workflows%2Fmine%2Fb.json'];
  const statuses = () => Promise.all(paths.map(async (path) => (await get(path)).status));
  expect(await statuses()).toEqual([404, 404, 404, 404]);

  comfy.settings.templates = { index: [{ templates: [{ name: 'a' }] }], files: { a: { nodes: [] } } };
  comfy.settings.saved = { 'mine/b.json': { nodes: [] } };
  expect(await statuses()).toEqual([200, 200, 200, 200]);
  expect(await (await get(listing)).json()).toMatchObject([{ path: 'mine/b.json', size: 12 }]);
  expect((await get('/userdata/workflows/mine/b.json')).status).toBe(404);

  const unchanged = { 'if-none-match': (await get(paths[0])).headers.get('etag') };
  expect((await get(paths[0], unchanged)).status).toBe(304);
  comfy.settings.templates.index = [];
  expect((await get(paths[0], unchanged)).status).toBe(200);
});
