import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  recordedExport,
  recordedTemplate,
  recordedText,
  recordingsAvailable,
  templateFiles,
} from '../../../rig/comfy/recordings.js';
import { redisInstalled } from '../../../rig/redis.js';
import { sharedStage, stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';

const Z_IMAGE = {
  diffusion_models: ['z_image_turbo_bf16.safetensors'],
  text_encoders: ['qwen_3_4b.safetensors'],
  vae: ['ae.safetensors'],
};
const TEMPLATES = [
  ...['image_z_image_turbo', 'image_z_image', 'image_krea2_turbo_t2i', 'image_qwen_image_edit_2509'],
  ...['image_flux2_klein_text_to_image', 'template_qwen_image_illustration_lora', 'video_wan2_2_14B_i2v'],
  ...['image_z_image_turbo_fun_union_controlnet', 'flux_dev_checkpoint_example', 'flux_canny_model_example'],
];

/** A few of the recorded templates, which start sooner than all of them. */
function someTemplates() {
  const index = JSON.parse(recordedText('templates-index.json')).map((category) => ({
    ...category,
    templates: category.templates.filter(({ name }) => TEMPLATES.includes(name)),
  }));
  return { index, files: Object.fromEntries(TEMPLATES.map((name) => [name, recordedTemplate(name)])) };
}

const inputsOf = (graph, type) => Object.values(graph).flatMap((node) => (node.class_type === type ? node.inputs : []));

describe.skipIf(!recordingsAvailable())("a server's own workflows", () => {
  const parts = sharedStage(() => ({
    comfy: { recorded: true, gguf: true, windows: true, files: Z_IMAGE, templates: someTemplates() },
  }));

  async function install(files, saved = undefined) {
    Object.assign(parts.comfy.settings, { files, saved });
    await Promise.all(parts.troupe.services.queue.fleet.gpus.map((gpu) => gpu.send({ type: 'refresh' })));
  }
  async function render(selection) {
    const [id] = await parts.troupe.generate({ prompt: 'a red fox', ...selection });
    expect(await parts.troupe.job(id)).toMatchObject({ status: 'done' });
    return parts.comfy.submitted.at(-1).graph;
  }
  const refusal = async (selection) =>
    (await parts.troupe.post('/api/v1/generate', { prompt: 'a fox', ...selection })).body.error;
  const listed = async (name) =>
    (await parts.troupe.get('/api/v1/workflows')).body.items.find((item) => item.name === name);
  const offered = (typed = '') => parts.discord.autocomplete('imagine', { checkpoint: typed }, 'checkpoint').choices();

  it("draws a starter character with only Z-Image Turbo's three files", async () => {
    await parts.discord.slash('imagine', { character: 'mara_voss', seed: '41' }).image();
    const { graph } = parts.comfy.submitted.at(-1);
    expect(inputsOf(graph, 'UNETLoader')).toMatchObject([{ unet_name: 'z_image_turbo_bf16.safetensors' }]);
    expect(inputsOf(graph, 'KSampler')).toMatchObject([{ seed: 41, cfg: 1, steps: 8 }]);
    expect(inputsOf(graph, 'CLIPTextEncode')[0].text).toMatch(/hair/);
    expect(await offered()).toEqual([{ name: 'Z-Image-Turbo', value: 'z_image_turbo_bf16.safetensors' }]);
    expect(inputsOf(await render({ checkpoint: 'Z-Image-Turbo' }), 'UNETLoader')).toHaveLength(1);
  });

  it.each([
    ['another precision', 'diffusion_models', 'z-image-turbo-fp8-e4m3fn.safetensors', 'UNETLoader', 'unet_name'],
    ['a subfolder', 'diffusion_models', 'z/z_image_turbo_bf16.safetensors', 'UNETLoader', 'unet_name'],
    ['GGUF', 'diffusion_models', 'z_image_turbo-Q4_K_M.gguf', 'UnetLoaderGGUF', 'unet_name'],
    ['a fine-tune', 'diffusion_models', 'harbourMix_zImageTurboV2.safetensors', 'UNETLoader', 'unet_name'],
    ['a GGUF encoder', 'text_encoders', 'Qwen3-4B-Q8_0.gguf', 'CLIPLoaderGGUF', 'clip_name'],
    ['a renamed VAE', 'vae', 'flux/flux_vae.safetensors', 'VAELoader', 'vae_name'],
  ])('takes %s for the file that a template names', async (_, folder, file, loader, input) => {
    await install({ ...Z_IMAGE, [folder]: [file] });
    expect(inputsOf(await render({}), loader)).toMatchObject([{ [input]: file.replace('/', '\\') }]);
  });

  it('renders a bare model that was put among the checkpoints', async () => {
    await install({ ...Z_IMAGE, diffusion_models: [], checkpoints: ['harbourMix_zImageTurboV2.safetensors'] });
    const graph = await render({});
    expect([inputsOf(graph, 'CheckpointLoaderSimple').length, inputsOf(graph, 'CLIPLoader').length]).toEqual([1, 1]);
  });

  it('never lets one family, or one model of a family, stand in for another', async () => {
    const files = templateFiles('image_z_image', 'flux_dev_checkpoint_example');
    await install({ ...files, diffusion_models: ['z_image_bf16.safetensors', 'harbour_flux1DevV3.safetensors'] });
    expect(await listed('image_z_image')).toMatchObject({ ready: true, models: ['z_image_bf16.safetensors'] });
    expect(await listed('flux_dev_checkpoint_example')).toMatchObject({ ready: true });
    expect(await listed('image_z_image_turbo')).toMatchObject({ ready: false, near: false });
    expect(await listed('flux_canny_model_example')).toMatchObject({ ready: false });
    expect(await refusal({ workflow: 'image_z_image', checkpoint: 'harbour_flux1DevV3' })).toMatch(/cannot load/);
  });

  it('needs no LoRA that a switch leaves unused', async () => {
    await install({ ...templateFiles('image_krea2_turbo_t2i'), loras: [] });
    expect(inputsOf(await render({}), 'LoraLoaderModelOnly')).toEqual([]);
  });

  it('says what a near miss lacks, and offers it nowhere', async () => {
    await install({
      ...Z_IMAGE,
      diffusion_models: ['krea2_turbo_fp8_scaled.safetensors', ...Z_IMAGE.diffusion_models],
    });
    expect(await listed('image_krea2_turbo_t2i')).toMatchObject({
      id: 'template:image_krea2_turbo_t2i',
      source: 'template',
      purpose: 'draw',
      ready: false,
      near: true,
      missing: expect.arrayContaining([
        { type: 'file', name: 'qwen_image_vae.safetensors', folder: 'vae', url: expect.stringMatching(/^https:/) },
      ]),
    });
    expect(await refusal({ checkpoint: 'krea2_turbo_fp8_scaled' })).toMatch(/needs .*qwen_image_vae/);
    expect((await offered()).map(({ name }) => name)).toEqual(['Z-Image-Turbo']);
    await parts.discord.slash('prefs set', { checkpoint: 'krea2_turbo_fp8_scaled' }).reply(/qwen.*vae/);
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      const { body } = await parts.troupe.post('/api/v1/prompt/preview', {
        prompt: 'a fox',
        checkpoint: 'random',
        seed,
      });
      expect(body.checkpoint).toBe('z_image_turbo_bf16.safetensors');
    }
  });

  it('offers a template that adds a style under its title', async () => {
    await install(templateFiles('template_qwen_image_illustration_lora'));
    const choice = (await offered('illustr')).find(({ name }) => name === 'Qwen Image: Illustration LoRA');
    await parts.discord.slash('imagine', { prompt: 'a fox', checkpoint: choice.value }).image();
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toContain('illustration-1.0-qwen-image');
  });

  it('asks for the picture that an editing model needs', async () => {
    await install(templateFiles('image_qwen_image_edit_2509'));
    expect(await offered()).toEqual([]);
    expect(await refusal({})).toMatch(/Attach an image/);
  });

  it('keeps clips and saved workflows off until the operator says so, also over a restart', async () => {
    const files = templateFiles('video_wan2_2_14B_i2v', 'image_z_image_turbo');
    await install(files, { 'mine/Foxes.json': recordedTemplate('image_z_image_turbo'), 'cut.json': '{"nodes": [' });
    expect(await listed('video_wan2_2_14B_i2v')).toMatchObject({ purpose: 'animate', ready: true, enabled: false });
    expect(await listed('cut')).toMatchObject({ source: 'saved', ready: false, problem: expect.any(String) });
    const { id, ...saved } = await listed('mine/Foxes');
    expect(saved).toMatchObject({ source: 'saved', ready: true, enabled: false });
    expect(await refusal({ workflow: id })).toMatch(/switched off/);

    expect((await parts.troupe.request('PATCH', `/api/v1/workflows/${id}`, { enabled: true })).body.enabled).toBe(true);
    await parts.troupe.request('PATCH', '/api/v1/workflows/image_z_image_turbo', { enabled: false });
    await parts.troupe.restart();
    await render({ workflow: 'mine/foxes' });
    expect(await refusal({ workflow: 'image_z_image_turbo' })).toMatch(/switched off/);
    expect(await refusal({ workflow: 'mine/foxs' })).toMatch(/no workflow "mine\/foxs".*Foxes/);
    await parts.troupe.request('PATCH', '/api/v1/workflows/image_z_image_turbo', { enabled: true });
  });

  it("renders a library file in the editor's format, and converts one on request", async () => {
    await install(Z_IMAGE);
    const editor = recordedTemplate('image_z_image_turbo');
    mkdirSync(join(parts.troupe.library, 'workflows'), { recursive: true });
    writeFileSync(join(parts.troupe.library, 'workflows', 'Own.JSON'), `\ufeff${JSON.stringify(editor)}`);
    await expect.poll(() => listed('Own')).toMatchObject({ source: 'library', ready: true, enabled: true });
    expect(inputsOf(await render({ workflow: 'own', seed: 7 }), 'KSampler')).toMatchObject([{ seed: 7 }]);

    const { graph } = (await parts.troupe.post('/api/v1/workflows/convert', editor)).body;
    expect(Object.keys(graph).sort()).toEqual(Object.keys(recordedExport('image_z_image_turbo')).sort());
    editor.nodes.find(({ type }) => type === 'SaveImage').type = 'FancySaver';
    expect(await parts.troupe.post('/api/v1/workflows/convert', editor)).toMatchObject({
      status: 400,
      body: { error: expect.stringContaining('FancySaver') },
    });
  });

  it('reads the templates once, for as long as the server stays as it is', async () => {
    let asked = 0;
    parts.comfy.interceptHttp(({ path }) => path.startsWith('/templates') && asked++ < 0, { status: 500 });
    await install(templateFiles('image_z_image'));
    expect(await listed('image_z_image')).toMatchObject({ ready: true });
    expect(asked).toBe(0);
  });

  it('is told by `troupe workflows` and `doctor`', SLOW, async () => {
    await install({ ...Z_IMAGE, vae: [] });
    const lack = /lacks ae.safetensors in models\/vae: https:/;
    expect((await parts.troupe.run(['workflows'])).stdout).toMatch(lack);
    expect(await parts.troupe.run(['doctor'])).toMatchObject({ code: 1, stdout: expect.stringMatching(lack) });
    await install(Z_IMAGE);
    expect((await parts.troupe.run(['doctor'])).stdout).toMatch(/ok +workflows .*\n +Z-Image-Turbo/);
    expect((await parts.troupe.run(['workflows', 'disable', 'image_z_image_turbo'])).stdout).toMatch(/is off/);
    await parts.troupe.run(['workflows', 'disable', 'Own']);
    await parts.troupe.run(['workflows', 'disable', 'mine/Foxes']);
    expect((await parts.troupe.run(['doctor'])).stdout).toMatch(/FAIL +workflows +Nothing can draw/);
  });
});

describe.skipIf(!recordingsAvailable())('several servers', () => {
  const server = (files) => ({ recorded: true, files, templates: someTemplates() });

  it('sends each model to the server that has it, beside one without templates', async () => {
    const comfy = [server(Z_IMAGE), server(templateFiles('image_krea2_turbo_t2i')), {}];
    const { troupe, comfys } = await stage({ comfy, discord: false });
    for (const checkpoint of ['z_image_turbo_bf16', 'krea2_turbo_fp8_scaled', 'alpha']) {
      const [id] = await troupe.generate({ prompt: 'a fox', checkpoint });
      expect(await troupe.job(id)).toMatchObject({ status: 'done' });
    }
    expect(comfys.map(({ submitted }) => submitted.length)).toEqual([1, 1, 1]);
  });

  it.skipIf(!redisInstalled())("learns a remote worker's templates, also after a restart", SLOW, async () => {
    const { troupe, comfy } = await stage({
      comfy: server(Z_IMAGE),
      discord: false,
      backend: 'redis',
      env: { COMFYUI_URL: 'none' },
    });
    const worker = troupe.spawn(['worker'], { COMFYUI_URL: comfy.url });
    onTestFinished(() => worker.signal('SIGKILL'));
    for (const again of [false, true]) {
      if (again) await troupe.restart();
      const [id] = await troupe.generate({ character: 'mara_voss' });
      expect(await troupe.job(id)).toMatchObject({ status: 'done' });
    }
    expect(inputsOf(comfy.submitted.at(-1).graph, 'UNETLoader')).toHaveLength(1);
  });
});
