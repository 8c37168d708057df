import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';

const PATH = '/api/v1/models';
const files = {};
const parts = sharedStage(() => {
  const [loras, checkpoints] = [scratchFolder({ 'ink.preview.png': 'picture', 'ink.txt': 'Read me' }), scratchFolder()];
  Object.assign(files, { loras, checkpoints });
  writeModel(join(loras, 'ink.safetensors'), { sidecar: { preview_nsfw_level: 2, mine: true } });
  files.glow = writeModel(join(loras, 'styles/glow.safetensors'), { content: 'glow' });
  writeModel(join(loras, 'copy.safetensors'), { content: 'glow' });
  writeModel(join(checkpoints, 'alpha.safetensors'));
  return {
    discord: false,
    comfy: {
      windows: true,
      loras: ['ink.safetensors', 'styles/glow.safetensors', 'far/away.safetensors'],
      embeddings: ['soft.pt'],
      metadata: { 'far/away.safetensors': { 'modelspec.trigger_phrase': 'misty', ss_base_model_version: 'flux1' } },
    },
    env: { LORA_DIRS: loras, CHECKPOINT_DIRS: checkpoints },
    library: {
      'styles/wash.json': {
        style_id: 'wash',
        lora: { lora_name: 'ink' },
        style: { artistic_style: 'ink, <lora:ink:0.5>' },
      },
      'presets/both.json': { preset_id: 'both', lora: 'glow, ink:0.7', checkpoint: 'alpha', prompt: 'ink' },
      'checkpoints/alpha.json': { checkpoint_path: 'alpha.safetensors', steps: 12 },
    },
  };
});
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const show = async (name) => (await parts.troupe.get(`${PATH}/find?name=${encodeURIComponent(name)}`)).body;

async function cli(args, env = {}) {
  const { code, stdout, stderr } = await parts.troupe.run(['models', ...args, '--json'], env);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('a server is asked about a model that only it has, when needed and once', async () => {
  const asked = () => parts.comfy.requests.filter((request) => request.includes('/view_metadata/loras'));
  await expect
    .poll(async () => (await parts.troupe.get(`${PATH}?type=embedding`)).body.items)
    .toMatchObject([{ name: 'soft.pt' }]);
  expect(asked()).toEqual([]);
  await expect.poll(() => show('away')).toMatchObject({ path: null, triggers: ['misty'], family: 'flux' });
  await show('away');
  expect(asked()).toHaveLength(1);
});

test('finished images count as uses', async () => {
  const ids = await parts.troupe.generate({ prompt: 'a heron', lora: 'glow', count: 2 });
  for (const id of ids) await parts.troupe.job(id);
  const mostUsed = async () => (await parts.troupe.get(`${PATH}?type=lora&sort=uses&limit=1`)).body;
  await expect
    .poll(mostUsed)
    .toMatchObject({ items: [{ name: 'styles/glow.safetensors', uses: 2 }], next: '1', total: 4 });
});

test('a preview is served with its level, and bad edits are refused', async () => {
  const { id, preview } = await show('ink');
  const { headers, bytes } = await parts.troupe.get(preview.url);
  expect([headers.get('content-type'), headers.get('x-mature-level'), String(bytes)]).toEqual([
    'image/png',
    '2',
    'picture',
  ]);
  expect((await parts.troupe.request('PATCH', `${PATH}/${id}`, { strength: 99 })).status).toBe(400);
  expect((await parts.troupe.request('PATCH', `${PATH}/${id}`, { notes: 'Soft' })).body.notes).toBe('Soft');
  expect((await parts.troupe.get(`${PATH}/nothing`)).status).toBe(404);
});

test(
  'the commands scan, hash, list, show and find duplicates',
  SLOW,
  async () => {
    writeFiles(files.loras, { 'junk.safetensors': 'junk' });
    expect(await cli(['scan'])).toMatchObject({ files: 5, broken: 1 });
    const { sha256, autov3 } = files.glow;
    expect((await cli(['hash', 'glow'])).items).toEqual([{ name: 'styles/glow.safetensors', sha256, autov3 }]);
    expect(await cli(['show', autov3])).toMatchObject({ name: 'styles/glow.safetensors', unseen: false });
    expect((await cli(['duplicates'])).items).toMatchObject([
      { same: 'file', models: [{ unseen: true }, { unseen: false }] },
    ]);
    const { items } = await cli(['list', '--folder', 'styles'], { TROUPE_HOME: scratchFolder() });
    expect(items).toMatchObject([{ name: 'styles/glow.safetensors', unseen: false }]);
  },
  120_000,
);

test.each(['../out', '/top', 'a/con', 'ink.ckpt', 'styles/glow'])(
  'a move to %s is refused and changes nothing',
  async (name) => {
    const before = readdirSync(files.loras, { recursive: true });
    expect([400, 409]).toContain((await parts.troupe.post(`${PATH}/ink/move`, { name })).status);
    expect(readdirSync(files.loras, { recursive: true })).toEqual(before);
  },
);

test('a move takes companions, the id and library references along', async () => {
  const { id } = await show('ink');
  const { body } = await parts.troupe.post(`${PATH}/${id}/move`, { name: 'washes/sumi.v2' });
  const name = 'washes/sumi.v2.safetensors';
  expect(body.model).toMatchObject({ id, name, notes: 'Soft' });
  expect(readdirSync(join(files.loras, 'washes'))).toHaveLength(4);
  expect(existsSync(join(files.loras, 'ink.safetensors'))).toBe(false);
  expect(readJson(files.loras, 'washes/sumi.v2.metadata.json')).toMatchObject({ file_name: 'sumi.v2', mine: true });
  const { library } = parts.troupe;
  expect(readJson(library, 'styles/wash.json')).toMatchObject({
    lora: { lora_name: name },
    style: { artistic_style: `ink, <lora:${name}:0.5>` },
  });
  expect(readJson(library, 'presets/both.json')).toMatchObject({ lora: `glow, ${name}:0.7`, prompt: 'ink' });
});

test("a checkpoint's own entry follows it", async () => {
  const { body } = await parts.troupe.post(`${PATH}/alpha/move`, { name: 'xl/' });
  expect(body.entries).toEqual([
    { kind: 'checkpoint', id: 'xl/alpha.safetensors' },
    { kind: 'preset', id: 'both' },
  ]);
  expect(readJson(parts.troupe.library, 'presets/both.json').checkpoint).toBe('xl/alpha.safetensors');
});

test('a model that only a server has can be flagged, and the content rules follow', async () => {
  const { id } = await show('far/away');
  const flag = (body) => parts.troupe.request('PATCH', `${PATH}/${id}`, body);
  const draw = () =>
    parts.troupe.post('/api/v1/generate', { prompt: 'a kite', lora: 'far/away', width: 64, height: 64 });
  expect((await flag({ adult: true })).body.flags.nsfw).toBe(true);
  expect((await draw()).body.code).toBe('content_refused');
  await flag({ adult: false });
  expect((await draw()).status).toBe(202);
});
