import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { sharedStage, stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { community } from '../../members/schedules/driver.js';
import { newServer } from '../../planning/guilds/server.js';
import { described, file, loadedBy, SIZE, shelf } from './shelf.js';

const PATH = '/api/v1/pools';
const { env, lists } = shelf({
  lora: {
    'art/ink': described({ tags: ['Style'], base_model: 'Illustrious', model: { allowCommercialUse: ['Image'] } }),
    'art/old/wash': described({ tags: ['style', 'photo'], model: { allowCommercialUse: '{Rent}' } }),
    'artists/oil': described({ family: 'sd1', model_name: 'Thick Paint', model: { allowNoCredit: false } }),
    'art/shelved': described({ exclude: true }),
    paper: described({ model_name: `${'a'.repeat(60)}!` }),
    'run/a': described(),
    'run/b': described(),
    'run/b_marked': described({ model: { nsfw: true } }),
    'run/b_unserved': described(),
    'run/c': described(),
  },
});
const comfy = { loras: lists.loras.filter((name) => !name.includes('unserved')) };
const library = { 'presets/series.json': { preset_name: 'Series', prompt: 'kite', lora: 'cycle:run', ...SIZE } };
const parts = sharedStage({ library, env, comfy });
const RUN = { name: 'run', filters: { folders: { include: ['run'] } } };
const stems = (items) => items.map(({ name }) => name.replace('.safetensors', ''));
const preview = async (lora) => (await parts.troupe.post('/api/v1/prompt/preview', { prompt: 'kite', lora })).body;
const position = async ({ troupe } = parts) => (await troupe.get(`${PATH}/run`)).body.position;
const rewind = () => parts.troupe.post(`${PATH}/run/rewind`);

/** The LoRAs of the images that `make` renders. Sorted, because the queue renders like images together. */
async function rendered(make, { comfy: server } = parts) {
  const before = server.runs.length;
  await make();
  return server.runs.slice(before).flatMap(loadedBy).sort();
}
async function generate(selection, { troupe } = parts) {
  for (const id of await troupe.generate(selection)) await troupe.job(id);
}

beforeAll(async () => {
  await parts.troupe.post(PATH, RUN);
  await parts.troupe.program.until('the server', async () => (await preview('pool:run')).loras.length > 0);
});

describe('filters', () => {
  it.each([
    [{ folders: { include: ['ART\\'] } }, ['art/ink', 'art/old/wash']],
    [{ folders: { include: ['art'], exclude: ['art/old'] } }, ['art/ink']],
    [{ base_models: ['illustrious', 'sd1'] }, ['art/ink', 'artists/oil']],
    [{ tags: { include: ['style'], exclude: ['photo'] } }, ['art/ink']],
    [{ names: { include: ['PAINT', 'w.sh'] } }, ['artists/oil']],
    [{ names: { include: ['^(INK|w.sh)$'], exclude: ['k$'], regex: true } }, ['art/old/wash']],
    [{ names: { include: ['^(a+)+$'], regex: true } }, ['run/a']],
    [{ licence: { selling: true }, folders: { exclude: ['run'] } }, ['art/ink', 'artists/oil', 'paper']],
    [{ licence: { no_credit: true }, folders: { include: ['art', 'artists'] } }, ['art/ink', 'art/old/wash']],
  ])('%j gives %j', async (filters, members) => {
    expect(stems((await parts.troupe.post(`${PATH}/preview`, filters)).body.items)).toEqual(members);
  });

  it('pages through members, and shows one that no server has', async () => {
    const { body: first } = await parts.troupe.get(`${PATH}/run/members?limit=3`);
    const { body: rest } = await parts.troupe.get(`${PATH}/run/members?cursor=${first.next}`);
    expect([first.total, stems(first.items)]).toEqual([5, ['run/a', 'run/b', 'run/b_marked']]);
    expect(rest).toMatchObject({ items: [{ servers: [] }, { name: file('run/c') }], next: null });
  });
});

describe('managing', () => {
  it("adds, draws from, replaces and removes the manual's pool", async () => {
    const { troupe } = parts;
    const manual = readFileSync(new URL('../../../../docs/models.md', import.meta.url), 'utf8');
    const given = JSON.parse(/# Pools\n.*?```json([^`]*)```/s.exec(manual)[1]);
    const { status, body } = await troupe.post(PATH, given);
    expect([status, body]).toEqual([201, { ...given, position: null }]);
    expect(stems((await preview('POOL:Inks')).loras)).toEqual(['paper', 'art/ink']);
    expect((await parts.discord.autocomplete('imagine', { lora: 'paper, cycle:in' }).choices())[0].value).toBe(
      'paper, cycle:inks',
    );

    await troupe.request('PUT', `${PATH}/INKS`, { ...body, count: 1, locked: [] });
    expect((await preview('pool:inks:0.3')).loras).toEqual([{ name: file('art/ink'), weight: 0.3 }]);
    expect(stems((await troupe.get(PATH)).body.items)).toEqual(['inks', 'run']);
    expect((await preview('pool:inkz')).error).toBe('There is no pool called "inkz". Did you mean "inks"?');
    expect((await troupe.request('DELETE', `${PATH}/inks`)).status).toBe(200);
    expect((await troupe.get(`${PATH}/inks`)).status).toBe(404);
  });

  it.each([
    [{ name: 'RUN' }, 409, /Choose another name/],
    [{ name: '7, 8' }, 400, /beginning with a letter/],
    [{ count: { min: 3, max: 2 } }, 400, /count/],
    [{ locked: [{ name: 'a' }, { name: 'b' }] }, 400, /Raise it to 2/],
    [{ filters: { tag: [] } }, 400, /tag/],
    [{ filters: { names: { include: ['(?=a)'], regex: true } } }, 400, /RE2 syntax/],
    [{ filters: { names: { include: ['(a?){900}'], regex: true } } }, 400, /too complex/],
  ])('refuses %j', async (given, status, error) => {
    const answer = await parts.troupe.post(PATH, { name: 'bad', ...given });
    expect([answer.status, answer.body.error]).toEqual([status, expect.stringMatching(error)]);
    expect((await parts.troupe.get(`${PATH}/bad`)).status).toBe(404);
  });
});

describe('the cycler', () => {
  it('moves once for each image, past what is forbidden or on no server', async () => {
    await rewind();
    expect(await rendered(() => generate({ preset: 'series', count: 4 }))).toEqual([
      'run/a',
      'run/a',
      'run/b',
      'run/c',
    ]);
    expect(await position()).toBe(file('run/a'));
  });

  it('gives orders that arrive together different LoRAs', async () => {
    const together = () => Promise.all([1, 2, 3].map(() => generate({ preset: 'series' })));
    expect(await rendered(together)).toEqual(['run/a', 'run/b', 'run/c']);
  });

  it('stays for a preview and for a refusal', async () => {
    await rewind();
    const server = await newServer(parts, { daily_images: 1 });
    expect(stems((await preview('cycle:run')).loras)).toEqual(['run/a']);
    expect(await server.ask({ lora: 'cycle:run', prompt: 'nsfw' })).toMatch(/adult content/);
    expect(await server.ask({ lora: 'cycle:run', count: 2 })).not.toBe('queued');
    expect(await position()).toBeNull();
  });

  it('keeps the LoRA for an edit or an upscale, and takes the next for a re-roll', async () => {
    const { discord } = parts;
    await rewind();
    const { message } = await discord.slash('imagine', { preset: 'series' }).image();
    await generate({ preset: 'series' });
    const editing = discord.press(message, 'Edit');
    await editing.modal();
    expect(await rendered(() => discord.submitModal(editing, { Prompt: 'red' }).image())).toEqual(['run/a']);
    await discord.press(message, 'Upscale').image();
    expect(await position()).toBe(file('run/b'));
    expect(await rendered(() => discord.press(message, 'Re-roll').image())).toEqual(['run/c']);
  });

  it('serves a schedule, and does not move when that is added', async () => {
    await rewind();
    const server = community(parts);
    const id = await server.add(server.channel(), { kind: 'fresh', count: 2, selection: { preset: 'series' } });
    expect(await position()).toBeNull();
    expect(await rendered(() => server.run(id))).toEqual(['run/a', 'run/b']);
  });

  it('carries on after Troupe is killed', SLOW, async () => {
    const own = await stage({ library, env, comfy, discord: false, child: true });
    await own.troupe.post(PATH, RUN);
    await generate({ preset: 'series' }, own);
    await own.troupe.kill();
    await own.troupe.start();
    expect(await rendered(() => generate({ preset: 'series', count: 2 }, own), own)).toEqual(['run/b', 'run/c']);
  });
});
