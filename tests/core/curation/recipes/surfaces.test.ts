import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, relative } from 'node:path';
import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { inspect } from '../../../../core/comfy/inspect/inspect.js';
import { startCivitai } from '../../../rig/civitai/server.js';
import { a1111Png, pngWith } from '../../../rig/recipe-pictures.js';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { ended, RAW, RECIPES, runTask, store, TINY } from './scene.js';

async function listen(handle) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    handle(request.url, response, asked);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => server.close().closeAllConnections());
  const host = `127.0.0.1:${(server.address() as { port: number }).port}`;
  return { host, url: `http://${host}`, asked };
}

const barred = await listen((_, response) => response.end(a1111Png('a secret')));
const site = await listen((path, response, asked) => {
  if (path === '/away') response.writeHead(302, { location: barred.url }).end();
  else if (path === '/page') response.writeHead(200, { 'content-type': 'text/html' }).end('<html>');
  else if (path === '/busy' && asked.filter((each) => each === path).length === 1) response.writeHead(429).end();
  else if (!path.startsWith('/stall')) response.end(a1111Png(`a linked ${path.slice(1, 5)}`));
});
const civitai = await startCivitai();
afterAll(() => civitai.close());

const root = scratchFolder();
const ink = writeModel(join(root, 'ink.safetensors'));
writeModel(ink.path, { sidecar: { sha256: ink.sha256 } });
writeModel(join(root, 'styles/glow.safetensors'), { sidecar: { civitai: { id: 77, modelId: 7 } } });
writeModel(join(root, 'shelved.safetensors'));

const parts = sharedStage({
  discord: false,
  env: { ...civitai.env, LORA_DIRS: root, TROUPE_IMPORT_HOSTS: site.host },
});
const outcomes = ({ items }) => items.map(({ status, error }) => error ?? status);
const document = (prompt, loras, settings = {}) => ({ loras, gen_params: { prompt, size: '64x64', ...settings } });
const send = (action, file) =>
  parts.troupe.post(`${RECIPES}/${action}`, Buffer.isBuffer(file) ? file : JSON.stringify(file), RAW);

describe('importing', () => {
  it('takes a folder with a link loop, and gives each file its own result', async () => {
    const folder = scratchFolder({
      'a.PNG': a1111Png('a heron'),
      'b.png': a1111Png('a crane'),
      'c.png': pngWith({}),
      'd.recipe.json': '{\n"loras": [',
      'e.png': a1111Png('child, nude'),
      'notes.txt': 'not for importing',
      'deep/again.png': a1111Png('a heron'),
      'deep/new.png': a1111Png('a stork'),
    });
    symlinkSync(folder, join(folder, 'deep', 'loop'), 'junction');
    const flat = await runTask(parts.troupe, 'import', { folders: [folder], tags: ['Birds'] });
    expect(outcomes(flat)).toEqual([
      'done',
      'done',
      'It has no recipe.',
      expect.stringMatching(/Line 2/),
      expect.stringMatching(/minor/),
    ]);
    const deep = await runTask(parts.troupe, 'import', { folders: [folder], recursive: true });
    expect(deep.items.slice(5).map(({ item }) => relative(folder, item))).toEqual([
      join('deep', 'again.png'),
      join('deep', 'new.png'),
    ]);
    expect(outcomes(deep).slice(5)).toEqual([`It is a duplicate of ${flat.items[0].result.id}.`, 'done']);
    expect((await parts.troupe.get(`${RECIPES}?tag=birds`)).body.items).toHaveLength(2);
  });

  it('stores one of several equal uploads, and leaves none on disk', async () => {
    const uploads = [];
    for (const name of ['a.png', '../../b.png', ''])
      uploads.push((await send(`uploads?name=${name}`, a1111Png('a gull'))).body.id);
    expect(await runTask(parts.troupe, 'import', { uploads })).toMatchObject({ done: 1, skipped: 2 });
    await expect.poll(() => readdirSync(join(parts.troupe.home, 'recipes', 'uploads'))).toEqual([]);
  });

  it('makes one recipe of an uploaded .recipe.json and its picture, whose WebP then gives all of it back', async () => {
    const gen_params = { prompt: 'a puffin', sampler: 'euler', scheduler: 'karras' };
    const document = JSON.stringify({ gen_params, loras: [{ file_name: 'ink', strength: 0.8, clip_strength: 0.2 }] });
    const uploads = [
      (await send('uploads?name=p.png', a1111Png('another bird'))).body.id,
      (await send('uploads?name=P.recipe.json', Buffer.from(document))).body.id,
    ];
    const { items } = await runTask(parts.troupe, 'import', { uploads });
    expect(items).toMatchObject([{ result: { title: 'a puffin', has_picture: true } }]);
    const { bytes } = await parts.troupe.get(`${RECIPES}/${items[0].result.id}/image`);
    expect(await inspect(bytes)).toMatchObject({ scheduler: 'karras', loras: [{ weight: 0.8, clipWeight: 0.2 }] });
  });

  it('fetches links from an allowed host only, and tries a busy one again', async () => {
    const urls = [...['/kite?token=1', '/busy', '/page', '/away'].map((path) => site.url + path), barred.url];
    const task = await runTask(parts.troupe, 'import', { urls });
    expect(outcomes(task)).toEqual(
      [/done/, /done/, /web page/, /private/, /private/].map((text) => expect.stringMatching(text)),
    );
    expect(barred.asked).toEqual([]);
    expect((await parts.troupe.get(`${RECIPES}/${task.items[0].result.id}`)).body.source).toBe(`${site.url}/kite`);
  });

  it('works on four items at once, and can be cancelled', async () => {
    const { troupe } = parts;
    const stalled = () => site.asked.filter((path) => path.startsWith('/stall')).length;
    const { body } = await troupe.post(`${RECIPES}/import`, {
      urls: [...'abcdefgh'].map((name) => `${site.url}/stall-${name}`),
    });
    await troupe.program.until('four requests', () => stalled() >= 4);
    await troupe.request('DELETE', `/api/v1/tasks/${body.id}`);
    expect((await ended(troupe, body.id)).status).toBe('cancelled');
    await store(troupe, { 'next.png': a1111Png('a tern') });
    expect(stalled()).toBe(4);
  });

  it.each([
    [{}, /nothing to import/],
    [{ folders: [join(root, 'gone')] }, /ENOENT/],
    [{ urls: ['file:///picture.png'] }, /starts with https/],
    [{ uploads: ['../troupe.db'] }, /not the id/],
  ])('refuses %j', async (request, sentence) => {
    expect((await parts.troupe.post(`${RECIPES}/import`, request)).body.error).toMatch(sentence);
  });
});

it('searches, edits, shows and deletes a recipe', async () => {
  const { troupe } = parts;
  const id = await store(troupe, { 'a.png': a1111Png('a quiet pagoda <lora:lost:1> <lora:ink:1>', '', TINY) });
  const path = `${RECIPES}/${id}`;
  const search = async (query) => (await troupe.get(`${RECIPES}?${query}`)).body.items;
  expect(await search('query=PAGODA+lost')).toMatchObject([
    { id, title: 'a quiet pagoda', missing_loras: 1, lora_count: 2 },
  ]);
  const changes = { title: 'Café 100%', tags: ['Calm', 'calm'], favourite: true, positive: 'a shrine' };
  expect((await troupe.request('PATCH', path, changes)).body).toMatchObject({
    ...changes,
    tags: ['Calm'],
    seed: '1234',
  });
  expect([await search('query=pagoda'), await search('query=cafe&favourite=true')]).toMatchObject([[], [{ id }]]);
  expect((await sharp((await troupe.get(`${path}/thumbnail`)).bytes).metadata()).format).toBe('webp');
  await troupe.request('DELETE', path);
  expect([(await troupe.get(path)).status, await search('tag=calm')]).toEqual([404, []]);
  expect(readdirSync(join(troupe.home, 'recipes'))).not.toContain(`${id}.webp`);
});

it('matches by hash, then version id, then name, and only suggests a near miss', async () => {
  const loras = [
    { file_name: 'glow', hash: ink.sha256.slice(0, 10), modelVersionId: 77 },
    { file_name: 'ink', modelVersionId: 77 },
    { file_name: 'elsewhere\\INK', hash: '0123456789' },
    { file_name: 'shelved' },
    { file_name: 'glov' },
  ];
  const matched = await parts.troupe.program.until('the scan', async () => {
    const { body } = await send('match', document('a kite', loras));
    return body.loras[3].file && body.loras;
  });
  expect(matched).toMatchObject([
    { file: 'ink.safetensors', matched_by: 'hash', status: 'ready' },
    { file: 'styles/glow.safetensors', matched_by: 'version' },
    { file: 'ink.safetensors', matched_by: 'name', differs: true },
    { status: 'unavailable' },
    { status: 'missing', file: null, suggestions: ['styles/glow.safetensors'] },
  ]);
});

describe('remaking', () => {
  it("renders with the picture's settings, and says what it left out", async () => {
    const settings = { ...TINY, Sampler: 'DPM++ 2M Karras', Seed: '18446744073709551615', 'Clip skip': 2 };
    const { body } = await send(
      'remake',
      a1111Png('a {red|blue} kite, <lora:ink:0.4>, <lora:glov:1>', 'blurry', settings),
    );
    expect(body.notes).toEqual([expect.stringMatching(/"glov" is not available.*Did you mean "styles\/glow/)]);
    expect((await parts.troupe.job(body.jobs[0].job_id)).status).toBe('done');
    const inputs = Object.values<{ inputs: object }>(parts.comfy.submitted.at(-1).graph).map((node) => node.inputs);
    for (const wanted of [
      { sampler_name: 'dpmpp_2m', scheduler: 'karras', steps: 20, cfg: 6.5 },
      { lora_name: 'ink.safetensors', strength_model: 0.4 },
      ...[{ ckpt_name: 'beta.safetensors' }, { stop_at_clip_layer: -2 }, { width: 64, height: 96 }],
      { text: 'a {red|blue} kite' },
    ]) {
      expect(inputs).toContainEqual(expect.objectContaining(wanted));
    }
    expect((await parts.troupe.job(body.jobs[0].job_id)).plan.seed).toBe(settings.Seed);
  });

  it('names each substitute', async () => {
    const { body } = await send(
      'remake',
      a1111Png('a kite', '', { Size: '64x64', Sampler: 'Restart', Steps: 900, Seed: undefined }),
    );
    for (const note of [
      /"harbour".*"alpha/,
      /steps as 900, and 150/,
      /Restart, and euler_ancestral/,
      /chooses them: seed/,
    ]) {
      expect(body.notes).toContainEqual(expect.stringMatching(note));
    }
  });

  it('is judged like any order', async () => {
    expect((await send('remake', a1111Png('nude'))).body.code).toBe('content_refused');
    expect((await send('remake', document('', []))).body.error).toMatch(/no prompt/);
  });

  it('saves a preset that gives the same prompt and models', async () => {
    const { troupe } = parts;
    const id = await store(troupe, { 'a.png': a1111Png('a windmill <lora:glow:0.3>', '', TINY) });
    const { body } = await troupe.post(`${RECIPES}/${id}/preset`, { keep_seed: true });
    expect((await troupe.post('/api/v1/prompt/preview', { preset: body.preset_id })).body).toMatchObject({
      ...{ positive: 'a windmill', checkpoint: 'beta.safetensors', seed: '1234', height: 96 },
      loras: [{ name: 'styles/glow.safetensors', weight: 0.3 }],
    });
  });

  it("saves a preset whose sampling beats the checkpoint's entry, and yields to a selection's", async () => {
    const { troupe, comfy } = parts;
    const entry = { checkpoint_path: 'alpha.safetensors', sampler_name: 'euler', scheduler: 'normal', clip_skip: 2 };
    await troupe.post('/api/v1/library/checkpoints', entry);
    const settings = { ...TINY, Model: 'alpha', Sampler: 'DPM++ SDE Karras', 'Clip skip': 1 };
    const id = await store(troupe, { 'a.png': a1111Png('a water wheel', '', settings) });
    const preset = (await troupe.post(`${RECIPES}/${id}/preset`, {})).body.preset_id;
    async function sampling(selection) {
      await troupe.job((await troupe.generate({ preset, ...selection }))[0], 'done');
      const inputs = Object.assign({}, ...Object.values(comfy.submitted.at(-1).graph).map((node) => node.inputs));
      return [inputs.sampler_name, inputs.scheduler, inputs.stop_at_clip_layer];
    }
    expect(await sampling({})).toEqual(['dpmpp_sde', 'karras', undefined]);
    expect(await sampling({ sampler: 'euler', clip_skip: 4 })).toEqual(['euler', 'karras', -4]);
    expect((await troupe.post('/api/v1/generate', { preset, sampler: 'eular' })).body.error).toMatch(/euler/);
  });
});

describe('the command line', SLOW, () => {
  async function run(...args) {
    const { stdout, stderr, code } = await parts.troupe.run(['recipes', ...args, '--json']);
    return { code, stderr, ...(stdout && JSON.parse(stdout)) };
  }

  it("takes LoRA Manager's pair in and out with its unknown keys, and remakes it", async () => {
    const id = '0f0e0d0c-0b0a-4908-8706-050403020100';
    const text = `{"id": "${id}", "title": "Owl", "mine": {"big": 12345678901234567890}, "file_path": "D:/x.webp",
      "loras": [{"file_name": "ink", "hash": "${ink.sha256}", "strength": 1.0, "note": "kept"}],
      "gen_params": {"prompt": "an owl", "size": "64x64", "seed": 18446744073709551615}}`;
    const webp = await sharp(pngWith({})).webp().toBuffer();
    const folder = scratchFolder({ [`${id}.recipe.json`]: text, [`${id}.webp`]: webp });
    expect(await run('import', folder, '--tags', 'night,owls')).toMatchObject({ code: 0, done: 1, skipped: 0 });
    expect((await run('list', '--tag', 'night')).items).toMatchObject([{ id, missing_loras: 0 }]);

    const output = scratchFolder();
    const { files } = await run('export', id, '-o', output);
    const written = readFileSync(files[1], 'utf8');
    expect(written).toMatch(/12345678901234567890[\s\S]*"note": "kept"[\s\S]*18446744073709551615/);
    expect(JSON.parse(written)).toMatchObject({
      fingerprint: `${ink.sha256}:1.0`,
      file_path: files[0].replaceAll('\\', '/'),
    });
    expect((await run('export', id, '-o', output)).stderr).toMatch(/--overwrite/);
    expect(await sharp(files[0]).raw().toBuffer()).toHaveLength(8 * 8 * 3);
    expect(await run('show', files[0])).toMatchObject({ positive: 'an owl', seed: '18446744073709551615' });

    const { file } = await run('remake', id, '-o', output);
    expect((await sharp(file).metadata()).width).toBe(64);
  });

  it('downloads each missing LoRA once, however the recipes know it', async () => {
    const [wash, line] = [civitai.publish({ fileName: 'wash.safetensors' }), civitai.publish({ name: 'Line' })];
    const loras = [
      [{ modelVersionId: wash.versionId }, { file_name: 'homemade' }, { file_name: 'ink' }],
      [{ hash: wash.sha256.slice(0, 10) }, { hash: '9876543210', modelVersionId: line.versionId }],
      [{ modelVersionId: line.versionId }],
    ];
    const ids = [];
    for (const each of loras) ids.push(await store(parts.troupe, { 'a.recipe.json': document('a fern', each) }));
    const task = await run('download', ...ids);
    expect(outcomes(task)).toEqual(
      [/done/, /there already/, /done/, /neither a hash/].map((text) => expect.stringMatching(text)),
    );
    expect(civitai.requests.filter(({ path }) => path.startsWith('/files/'))).toHaveLength(2);
    expect((await parts.troupe.get(`${RECIPES}/${ids[1]}`)).body.missing_loras).toBe(0);
  });
});
