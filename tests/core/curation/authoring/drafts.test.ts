import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { KIND_NAMES, KINDS } from '../../../../core/library/entries/kinds.js';
import { query } from '../../../commands/studio-driver.js';
import { answers, calls, fails, says } from '../../../rig/llm/server.js';
import { writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { CHARACTER, endOf, OUTFIT, SCENE, sharedLlm, tagDatabase } from './setup.js';

const llm = await sharedLlm();
const library = {
  'looks/tide.json': { look_name: 'Tide', positive: 'red hair', minor: true, lora: { lora_name: 'ink.safetensors' } },
  'styles/dusk.json': { style_name: 'Dusk', style: { artistic_style: 'night' }, lora: { lora_name: 'ink' }, own: 1 },
  'scenes/pier.json': { scene_name: 'Pier' },
};
const parts = sharedStage(() => ({
  library,
  discord: false,
  env: { ...llm.env, DANBOORU_TAGS_DB: tagDatabase(), TROUPE_ALLOW_ADULT: 'true' },
}));
const stored = (file) => JSON.parse(readFileSync(join(parts.troupe.library, file), 'utf8'));
const approve = ({ id }) => parts.troupe.post(`/api/v1/drafts/${id}/approve`);
const files = () => readdirSync(parts.troupe.library, { recursive: true }).sort();

async function attempt(request, ...steps) {
  llm.script(...steps);
  const { status, body } = await parts.troupe.post('/api/v1/drafts', request);
  expect([status, body.error]).toEqual([202, null]);
  return endOf(parts.troupe, body);
}

async function draft(request, ...steps) {
  const task = await attempt(request, ...steps);
  expect(task.error).toBeNull();
  return (await parts.troupe.get(`/api/v1/drafts/${task.result.draft_id}`)).body;
}

describe('drafting', () => {
  const filled = {
    character: CHARACTER,
    outfit: OUTFIT,
    look: { positive: 'smile' },
    action: { action: { head: 'smile' } },
    scene: SCENE,
    style: { style: { artistic_style: 'night' } },
    detailer: { prompt: 'smile', focus: { face: true } },
    checkpoint: { base_positive: 'best quality', steps: 28 },
    preset: { scene: 'pier', prompt: 'night' },
  };

  it.each(KIND_NAMES)('writes a %s, which is saved only on approval', async (kind) => {
    const data = { ...filled[kind], [KINDS[kind].nameKey]: 'First Try' };
    const request = { kind, description: 'by the sea', model: kind === 'checkpoint' ? 'alpha' : null };
    const before = files();
    const made = await draft(request, ...(kind === 'character' ? [answers(OUTFIT)] : []), answers(data));
    expect(llm.requests.at(-1).messages[0].content).toContain(`"${KINDS[kind].nameKey}"`);
    expect(llm.requests.at(-1).messages[0].content).not.toMatch(/lora_name|_id"|"vae"|"workflow"|checkpoint_path/);
    expect(files()).toEqual(before);
    const { status, body } = await approve(made);
    expect(status).toBe(201);
    expect(stored(body.entries.at(-1).file)).toMatchObject(JSON.parse(JSON.stringify(made.entries.at(-1).data)));
    expect(made.entries.at(-1).data).toMatchObject(kind === 'outfit' ? { outfit_name: 'First Try' } : data);
    expect((await approve(made)).status).toBe(404);
  });

  it('offers the tag tools, then corrects slips and reports what it could not', async () => {
    const { entries, tags } = await draft(
      { kind: 'look', description: 'cheerful' },
      calls(
        ['search_tags', { query: 'light' }],
        ['validate_tags', { tags: ['smile'] }],
        ['suggest_tags', { partial: 'nig' }],
      ),
      answers({ look_name: 'Cheer', positive: 'smile, (looking at vewer:1.2), zorblax, red boat' }),
    );
    expect(
      llm.requests[1].messages
        .slice(3)
        .map(({ content }) => content)
        .join(),
    ).toMatch(/lighthouse.*"valid":\["smile.*night/);
    expect(entries[0].data.positive).toBe('smile, (looking at viewer:1.2), zorblax, red boat');
    expect(tags).toEqual({
      checked: true,
      fixed: [{ from: '(looking at vewer:1.2)', to: '(looking at viewer:1.2)' }],
      unknown: ['zorblax', 'red boat'],
    });
  });

  it('retries with the validation error', async () => {
    const wrong = [
      { ...SCENE, scene: 'a lighthouse' },
      { ...SCENE, scene: { theme: 'night, '.repeat(200) } },
    ];
    await draft({ kind: 'scene', description: 'x' }, ...wrong.map(answers), answers(SCENE));
    expect(llm.requests[2].messages.map(({ content }) => content).join()).toMatch(
      /must be an object.*longer than 600/s,
    );
    await draft(
      { kind: 'preset', description: 'x' },
      ...['../x', 'pier'].map((scene) => answers({ preset_name: 'P', scene })),
    );
    expect(llm.requests[1].messages.at(-1).content).toMatch(/one of the ids/);
  });

  it('takes a system prompt from the library, however it was saved', async () => {
    onTestFinished(() => rmSync(join(parts.troupe.library, 'LLM'), { recursive: true }));
    writeFiles(parts.troupe.library, { 'LLM/Scene.MD': Buffer.from('\ufeffOnly cafés.\r\n', 'utf16le') });
    await draft({ kind: 'scene', description: 'x' }, answers(SCENE));
    expect(llm.requests[0].messages[0].content).toMatch(/^You write.*\n\nOnly cafés.\n\nJSON Schema/s);
    writeFiles(parts.troupe.library, { 'LLM/Scene.MD': 'x'.repeat(40_000) });
    expect((await attempt({ kind: 'scene', description: 'x' })).error).toMatch(/llm\/scene.md.*32 KB/);
  });

  it('finds a prompt that Notepad named, and refuses an empty one', async () => {
    onTestFinished(() => rmSync(join(parts.troupe.library, 'llm'), { recursive: true }));
    writeFiles(parts.troupe.library, { 'llm/scene.md.txt': 'Only piers.' });
    await draft({ kind: 'scene', description: 'x' }, answers(SCENE));
    expect(llm.requests[0].messages[0].content).toContain('Only piers.');
    writeFiles(parts.troupe.library, { 'llm/scene.md': ' \r\n' });
    expect((await attempt({ kind: 'scene', description: 'x' })).error).toMatch(/llm\/scene.md.*is empty/);
  });

  it('forgets a draft after 30 days', async () => {
    const { troupe } = parts;
    const ids = [];
    for (const days of [29, 31]) {
      const { id } = await draft({ kind: 'scene', description: 'x' }, answers(SCENE));
      query(troupe, 'UPDATE drafts SET created_at = created_at - ? WHERE id = ?', days * 86_400_000, id);
      ids.push(id);
    }
    const [young, old] = ids;
    const listed = (await troupe.get('/api/v1/drafts')).body.items.map(({ id }) => id);
    expect([listed.includes(young), listed.includes(old)]).toEqual([true, false]);
    expect((await approve({ id: old })).status).toBe(404);
    await troupe.stop();
    await troupe.start();
    const left = () => query(troupe, 'SELECT id FROM drafts WHERE id IN (?, ?)', young, old);
    await troupe.program.until('the prune', () => left().length < 2);
    expect(left()).toEqual([{ id: young }]);
  });

  it.each([
    [{ kind: 'scene' }, 400, /nothing to draft from/],
    [{ kind: 'checkpoint', description: 'x' }, 400, /belongs to a file/],
    [{ kind: 'style', model: 'absent' }, 400, /No single model/],
    [{ kind: 'scene', look: 'tide' }, 400, /Only a new character/],
    [{ kind: 'character', look: 'absent' }, 404, /has no look/],
    [{ kind: 'preset', transfer: { kind: 'scene', slug: 'pier' } }, 400, /can only move/],
    [{ kind: 'character', look: 'tide', description: 'nude' }, 422, /content rules/],
  ])('refuses %j without asking', async (request, status, sentence) => {
    llm.script();
    expect(await parts.troupe.post('/api/v1/drafts', request)).toMatchObject({
      status,
      body: { error: expect.stringMatching(sentence) },
    });
  });
});

describe('what a model writes', () => {
  it('chooses no id, path, LoRA or link, and lowers no flag', async () => {
    const wilful = {
      character_id: '../../escape',
      character_name: '../../etc/Tide',
      identity: { hair: 'red hair, <lora:glow:2>, __secret__, embedding:x, {a|b}', path: '/etc' },
      lora: { lora_name: 'styles/glow.safetensors' },
      defaults: { outfit: 'other' },
      minor: false,
      tags: ['x'],
    };
    const made = await draft(
      { kind: 'character', look: 'tide' },
      answers({ ...OUTFIT, outfit_name: 'Default' }),
      answers(wilful),
    );
    await approve(made);
    expect(stored('characters/tide.json')).toEqual({
      character_id: 'tide',
      character_name: 'Tide',
      identity: { hair: 'red hair' },
      lora: { lora_name: 'ink.safetensors' },
      minor: true,
      defaults: { outfit: 'default_2' },
      assigned_outfit_ids: ['default_2'],
    });
    expect(stored('looks/tide.json').character_ids).toEqual(['tide']);
    const scene = await draft(
      { kind: 'scene', description: 'x' },
      answers({ ...SCENE, scene_name: '../../CON', nsfw: true }),
    );
    expect((await approve(scene)).body.entries[0].file).toBe('scenes/con_2.json');
    expect(stored('scenes/con_2.json').nsfw).toBe(true);
  });

  it('passes the content rules, with outfit and character judged together', async () => {
    const steps = [answers({ ...OUTFIT, nsfw: true }), answers({ ...CHARACTER, minor: true })];
    const task = await attempt({ kind: 'character', description: 'x' }, ...steps);
    expect(task).toMatchObject({ status: 'failed', error: expect.stringMatching(/content rules/) });
    expect((await parts.troupe.get(`/api/v1/drafts/${task.id}`)).status).toBe(404);
  });
});

describe('a draft', () => {
  it('leaves nothing behind when the second step fails, or the character cannot be saved', async () => {
    const before = files();
    const task = await attempt({ kind: 'character', description: 'x' }, answers(OUTFIT), ...Array(3).fill(says('No.')));
    expect(task.error).toMatch(/no usable answer/);
    const made = await draft({ kind: 'character', description: 'x' }, answers(OUTFIT), answers(CHARACTER));
    expect(llm.requests[1].messages[1].content).toContain('yellow raincoat, rubber boots');
    const edit = (data) =>
      parts.troupe.request('PUT', `/api/v1/drafts/${made.id}`, { entries: [made.entries[0], { data }] });
    await edit({ ...CHARACTER, character_id: '../out' });
    expect((await approve(made)).status).toBe(400);
    expect(files()).toEqual(before);

    expect((await edit({ ...CHARACTER, identity: 3 })).status).toBe(400);
    expect((await edit({ ...CHARACTER, minor: true, nsfw: true })).status).toBe(422);
    await edit({ ...CHARACTER, character_id: 'wren' });
    const outcomes = await Promise.all([approve(made), approve(made)]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual([201, 404]);
    expect(stored('characters/wren.json').defaults.outfit).toMatch(/^storm_gear/);
  });

  it('never overwrites an entry of the same name', async () => {
    const made = await draft({ kind: 'scene', description: 'x', name: 'Pier' }, answers(SCENE));
    expect((await approve(made)).status).toBe(409);
    expect(stored('scenes/pier.json')).toEqual({ scene_name: 'Pier' });
  });

  it('moves an entry to another kind, with its LoRA and its own keys', async () => {
    await approve(await draft({ kind: 'scene', transfer: { kind: 'style', slug: 'dusk' } }, answers(SCENE)));
    expect(llm.requests[0].messages[1].content).toContain('"artistic_style":"night"');
    expect(stored('scenes/dusk.json')).toMatchObject({
      scene_name: 'Dusk',
      scene: SCENE.scene,
      lora: { lora_name: 'ink' },
      own: 1,
    });
    expect(existsSync(join(parts.troupe.library, 'styles/dusk.json'))).toBe(false);
  });

  it('is replaced only by a retry that works, and can be listed and discarded', async () => {
    const { troupe } = parts;
    const { id } = await draft({ kind: 'scene', description: 'x' }, answers(SCENE));
    const retry = async () =>
      endOf(troupe, (await troupe.post(`/api/v1/drafts/${id}/retry`, { feedback: 'darker' })).body);
    const listed = async () => (await troupe.get('/api/v1/drafts')).body.items.map((item) => item.id);
    llm.script(fails(402, 'no credit'), answers(SCENE));
    expect((await retry()).error).toMatch(/no credit/);
    const second = await retry();
    expect(llm.requests[1].messages[1].content).toMatch(/Beacon.*darker/s);
    expect((await listed())[0]).toBe(second.id);
    expect((await troupe.request('DELETE', `/api/v1/drafts/${second.id}`)).status).toBe(204);
    expect((await listed()).filter((other) => [id, second.id].includes(other))).toEqual([]);
  });
});

it('saves drafts after what they name has been renamed', async () => {
  const { troupe } = parts;
  await troupe.post('/api/v1/library/looks', { look_id: 'frost', positive: 'white hair' });
  await troupe.post('/api/v1/library/scenes', { scene_id: 'quay' });
  const outfit = answers({ ...OUTFIT, outfit_name: 'Frost Gear' });
  const character = await draft({ kind: 'character', look: 'frost', name: 'Rime' }, outfit, answers(CHARACTER));
  const preset = await draft({ kind: 'preset', description: 'x' }, answers({ preset_name: 'Docked', scene: 'quay' }));
  await troupe.post('/api/v1/library/looks/frost/rename', { id: 'ice' });
  await troupe.post('/api/v1/library/scenes/quay/rename', { id: 'wharf' });
  expect([(await approve(character)).status, (await approve(preset)).status]).toEqual([201, 201]);
  expect([stored('looks/ice.json').character_ids, stored('presets/docked.json').scene]).toEqual([['rime'], 'wharf']);
});
