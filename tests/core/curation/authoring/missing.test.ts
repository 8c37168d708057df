import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { answers, fails, held } from '../../../rig/llm/server.js';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { endOf, SCENE, sharedLlm } from './setup.js';

const llm = await sharedLlm();
const ROUTE = '/api/v1/library/create-missing';
const stored = (troupe, file) => JSON.parse(readFileSync(join(troupe.library, file), 'utf8'));
const entryFiles = (troupe) =>
  readdirSync(troupe.library, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.json') && !file.startsWith('llm/'))
    .sort();

function loraRoot(sidecars) {
  const root = scratchFolder();
  for (const [name, sidecar] of Object.entries(sidecars)) writeModel(join(root, `${name}.safetensors`), { sidecar });
  return root;
}

it('fills in templates without an LLM, by folder, and overwrites nothing', SLOW, async () => {
  const LORA_DIRS = loraRoot({
    'XL/poses/sitting/wave': { model_name: 'Big Wave', civitai: { trainedWords: ['waving', '<lora:other:1>'] } },
    'Clothing/coat': undefined,
    'Clothing/used': undefined,
    'Looks/late': { civitai: { model: { nsfw: true } } },
    'Misc/odd': undefined,
  });
  const library = { 'clothing/coat.json': { outfit_name: 'Mine', lora: { lora_name: 'clothing\\USED' } } };
  const { troupe, discord } = await stage({
    library,
    comfy: { loras: [], checkpoints: ['alpha.safetensors'] },
    env: { LORA_DIRS },
  });

  const dry = await troupe.run(['library', 'create-missing', '--dry-run']);
  expect(dry.stdout).toMatch(/wave.safetensors -> action \(template\).*Would create: 3. Skipped: 2. Failed: 0/s);
  expect(entryFiles(troupe)).toEqual(['clothing/coat.json']);

  const { stdout } = await troupe.run(['library', 'create-missing']);
  expect(stdout).toMatch(/late.safetensors skipped: The content rules.*odd.safetensors skipped: Its folder/s);
  expect(entryFiles(troupe)).toEqual([
    'actions/big_wave.json',
    'checkpoints/alpha.json',
    'clothing/coat.json',
    'clothing/coat_2.json',
  ]);
  expect(stored(troupe, 'clothing/coat.json')).toEqual(library['clothing/coat.json']);
  expect(stored(troupe, 'actions/big_wave.json').lora).toEqual({
    lora_name: 'XL/poses/sitting/wave.safetensors',
    lora_weight: 1,
    lora_triggers: 'waving',
  });

  writeFiles(troupe.library, { 'llm/folders.json': '{"Misc": "preset"}' });
  expect((await troupe.post(ROUTE)).body.error).toMatch(/llm\/folders.json.*"Misc" must be/);
  for (const [text, problem] of [
    ['', /is empty/],
    ['```json\n{}\n```', /code fence/],
    ['{\n"Misc": "style"\n"Poses": "action"}', /Line 3/],
  ]) {
    writeFiles(troupe.library, { 'llm/folders.json': text });
    expect((await troupe.post(ROUTE)).body.error).toMatch(problem);
  }
  writeFiles(troupe.library, { 'llm/folders.json': Buffer.from('\ufeff{\r\n" misc\\\\": "Styles",\r\n}', 'utf16le') });
  expect(await endOf(troupe, (await troupe.post(ROUTE)).body)).toMatchObject({ done: 1, total: 2 });
  expect(entryFiles(troupe)).toContain('styles/odd.json');

  expect(await troupe.post('/api/v1/drafts', { kind: 'scene', description: 'x' })).toMatchObject({ status: 503 });
  const call = discord.slash('imagine', { prompt: 'a pier', enhance: true, width: 64, height: 64 });
  await Promise.all([call.image(), call.reply(/has no LLM/)]);
});

it('tells the LLM what is known, resumes after a crash, and goes on after a failure', SLOW, async () => {
  const LORA_DIRS = loraRoot({
    'Backgrounds/a': { notes: 'Best at dusk', civitai: { trainedWords: ['beacon tower'] } },
    'Backgrounds/b': undefined,
    'Backgrounds/c': undefined,
    'Backgrounds/d': undefined,
  });
  writeFiles(LORA_DIRS, {
    'Backgrounds/A.html': `<script>hidden()</script><p>Cliffs &amp; gulls</p>${'<b>more</b>'.repeat(50_000)}`,
  });
  const { troupe } = await stage({
    child: true,
    library: {},
    discord: false,
    comfy: [],
    env: { ...llm.env, LORA_DIRS },
  });
  const slow = held();
  const wilful = answers({ ...SCENE, lora: { lora_name: 'Backgrounds/b.safetensors' } });
  llm.script(wilful, held().step, wilful, fails(402, 'no credit'), slow.step);
  const { body: task } = await troupe.post(ROUTE);
  await troupe.program.until('the second model', () => llm.requests.length === 2);
  await troupe.kill();
  await troupe.start();
  await troupe.program.until('the last model', () => llm.requests.length === 5);
  await troupe.post('/api/v1/library/scenes', { scene_id: 'mine', lora: { lora_name: 'd' } });
  slow.release(wilful);

  expect(await endOf(troupe, task)).toMatchObject({ status: 'done', done: 2, failed: 1, skipped: 1 });
  const told = llm.requests[0].messages[1].content;
  expect(told).toMatch(/beacon tower.*Best at dusk.*page: Cliffs & gulls/s);
  expect(told).not.toContain(LORA_DIRS);
  expect(told.length).toBeLessThan(7000);
  expect(entryFiles(troupe)).toEqual(['scenes/beacon.json', 'scenes/beacon_2.json', 'scenes/mine.json']);
  expect(stored(troupe, 'scenes/beacon.json').lora.lora_name).toBe('Backgrounds/a.safetensors');

  const rest = await troupe.run(['library', 'create-missing', '--template', '--json']);
  expect(JSON.parse(rest.stdout).items).toMatchObject([{ result: { by: 'template', files: ['scenes/c.json'] } }]);
});
