import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectDone, heldJobs } from '../../../app/recovery/orders.js';
import { query, StudioDriver } from '../../../commands/studio-driver.js';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { community } from '../../members/schedules/driver.js';
import { lastGraph, newServer, SMALL } from '../../planning/guilds/server.js';

const LORAS = ['ink', 'glow', 'secret/veil', 'open/mist', 'wax', 'tar', 'soot', 'lamp'].map(
  (name) => `${name}.safetensors`,
);
const STYLES = [
  'oil',
  'chalk',
  'neon',
  'sepia',
  'fresco',
  'etch',
  'pastel',
  'gouache',
  'crayon',
  'stencil',
  'batik',
  'lino',
];
const WORKFLOW = `{"1": {"class_type": "LoraLoader", "inputs": {"lora_name": "ink.safetensors", "note": "ink.safetensors"}},
  "2": {"class_type": "KSampler", "inputs": {"model": ["1", 0], "positive": ["4", 0], "seed": 18446744073709551615}},
  "4": {"class_type": "CLIPTextEncode", "inputs": {"clip": ["1", 1], "text": "{{POSITIVE_PROMPT}}"}},
  "3": {"class_type": "SaveImage", "inputs": {"images": ["2", 0]}}}`;
const roots = {};
const parts = sharedStage(() => {
  Object.assign(roots, { loras: scratchFolder(), checkpoints: scratchFolder() });
  for (const name of LORAS) writeModel(join(roots.loras, name), { content: name });
  for (const name of ['alpha', 'beta']) writeModel(join(roots.checkpoints, `${name}.safetensors`), { content: name });
  const style = (id) => [`styles/${id}.json`, { style_name: `The ${id}`, style: { artistic_style: `${id} art` } }];
  return {
    comfy: { loras: [...LORAS], checkpoints: ['alpha.safetensors', 'beta.safetensors'] },
    env: { LORA_DIRS: roots.loras, CHECKPOINT_DIRS: roots.checkpoints },
    library: {
      ...Object.fromEntries(STYLES.map(style)),
      'styles/sooty.json': { lora: { lora_name: 'soot.safetensors' } },
      'characters/ines.json': { character_name: 'Ines', identity: { hair: 'silver hair' } },
      'characters/otto.json': { character_name: 'Otto', identity: { hair: 'black hair' } },
      'characters/gone.json': {},
      'looks/masked.json': { character_ids: ['gone', 'otto'] },
      'presets/card.json': { prompt: 'gilt frame' },
      'checkpoints/beta.json': { checkpoint_path: 'beta.safetensors', checkpoint_name: 'Second' },
      'wildcards/washes.txt': '\ufeff# mine\r\nink, <lora:ink:0.5>\r\n<LORA:glow>\r\n',
      'wildcards/old.txt': Buffer.from('café <lora:ink.safetensors>\n', 'latin1'),
      'wildcards/waxy.txt': '<lora:wax>\n',
      'workflows/mine.json': WORKFLOW,
    },
  };
});

async function send(path, body) {
  const answer = await parts.troupe.post(`/api/v1/${path}`, body);
  expect(answer.status, answer.body.error).toBeLessThan(300);
  return answer.body;
}
const rename = (entry, naming) => send(`library/${entry}/rename`, naming);
const textOf = (file) => readFileSync(join(parts.troupe.library, file), 'utf8');

/** The simulated server has no disk, so it is told what a real one would find. */
async function move(from, to, list = 'loras') {
  const { troupe, comfy } = parts;
  const names = comfy.settings[list];
  names[names.indexOf(`${from}.safetensors`)] = `${to}.safetensors`;
  const { model } = await send(`models/${encodeURIComponent(from)}/move`, { name: to });
  const isListed = async () => (await troupe.get(`/api/v1/models/${model.id}`)).body.servers.length > 0;
  await troupe.program.until('the server to list the new name', isListed);
}

async function scheduleOf(selection) {
  const { add, channel, read } = community(parts);
  const id = await add(channel(), { kind: 'fresh', selection });
  return { id, selection: async () => (await read(id)).selection };
}

describe("a server's settings", () => {
  it('keep a renamed entry hidden, also in earlier results and after a restart', async () => {
    const server = await newServer(parts);
    const { message } = await server.imagine({ style: 'oil' }).image();
    await server.set({ hidden: ['style:The oil', 'style:ne*'] });
    await rename('styles/oil', { id: 'varnish', name: 'Varnish' });
    await rename('styles/neon', { id: 'argon' });
    expect(await server.ask({ style: 'varnish' })).toMatch(/not available/);
    expect(await server.ask({ style: 'argon' })).toMatch(/not available/);
    await parts.discord.press(message, 'Re-roll', server.who).reply(/not available/);
    await parts.troupe.stop();
    await parts.troupe.start();
    expect((await server.settings()).hidden).toEqual(['style:The oil', 'style:ne*', 'style:varnish', 'style:argon']);
  });

  it('keep a visible entry visible, and let no other in by its new name', async () => {
    const server = await newServer(parts, { visible: ['style:chalk', 'style:ok_*'] });
    await rename('styles/chalk', { id: 'lime' });
    await rename('styles/sepia', { id: 'ok_sepia' });
    expect(await server.ask({ style: 'lime' })).toBe('queued');
    expect(await server.ask({ style: 'ok_sepia' })).toMatch(/not available/);
  });

  it('neither show nor hide anything by a transfer', async () => {
    const hiding = await newServer(parts, { hidden: ['style:fresco'] });
    const omitting = await newServer(parts, { visible: ['style:etch'] });
    const listing = await newServer(parts, { visible: ['style:fresco'] });
    await send('library/styles/fresco/transfer', { kind: 'detailer' });
    expect(await hiding.ask({ detailer: 'fresco' })).toMatch(/not available/);
    expect(await omitting.ask({ detailer: 'fresco' })).toMatch(/not available/);
    expect(await listing.settings()).toMatchObject({ visible: ['style:fresco'], hidden: [] });
  });

  it('follow a LoRA out of a hidden or a visible folder', async () => {
    const hiding = await newServer(parts, { hidden: ['lora:secret/*'] });
    const listing = await newServer(parts, { visible: ['lora:open/*'] });
    await move('secret/veil', 'veil');
    await move('open/mist', 'fog');
    expect(await hiding.ask({ lora: 'veil' })).toMatch(/not available/);
    expect(await listing.ask({ lora: 'fog' })).toBe('queued');
  });

  it('keep their default preset and checkpoint, by whichever name', async () => {
    const byName = await newServer(parts, { default_preset: 'CARD', default_checkpoint: 'Second' });
    const byFile = await newServer(parts, { default_checkpoint: 'beta' });
    await rename('presets/card', { id: 'poster' });
    await move('beta', 'xl/gamma', 'checkpoints');
    expect(await byFile.settings()).toMatchObject({ default_checkpoint: 'xl/gamma.safetensors' });
    await byName.imagine().image();
    expect(lastGraph(parts.comfy)).toContain('gilt frame');
    expect(lastGraph(parts.comfy)).toContain('xl/gamma.safetensors');
  });

  it('call the whole move off when one of them has no room', async () => {
    const hidden = ['lora:wax'];
    const roomy = await newServer(parts, { hidden });
    const full = await newServer(parts, {
      hidden: [...hidden, ...Array.from({ length: 499 }, (_, n) => `look:${n}*`)],
    });
    const { status, body } = await parts.troupe.post('/api/v1/models/wax/move', { name: 'tallow' });
    expect([status, body.error]).toEqual([409, expect.stringContaining(full.guild.id)]);
    expect(existsSync(join(roots.loras, 'wax.safetensors'))).toBe(true);
    expect(textOf('wildcards/waxy.txt')).toBe('<lora:wax>\n');
    expect((await roomy.settings()).hidden).toEqual(hidden);
  });
});

describe('a renamed entry', () => {
  it("is found by a member's defaults, panel and own preset", async () => {
    const panel = await StudioDriver.open(parts);
    const who = { member: panel.member };
    await parts.discord.slash('prefs set', { style: 'The pastel' }, who).reply('Your defaults');
    await panel.tick('Ines');
    await panel.fill('Save as preset', { Name: 'Mine' });
    const { holders } = await rename('characters/ines', { id: 'agnes', name: 'Agnes' });
    await rename('styles/pastel', { id: 'soft', name: 'Soft' });
    expect(holders).toEqual([{ type: 'personal_preset', id: panel.member.id, fields: ['picks'] }]);

    await panel.tab('My presets');
    expect(panel.prompt).toMatch(/silver hair/);
    await panel.press('Start over');
    await panel.tab('My presets');
    await panel.choose('Load a preset', 'Mine');
    expect(panel.prompt).toMatch(/silver hair/);
    await parts.discord.slash('imagine', SMALL, who).image();
    expect(lastGraph(parts.comfy)).toContain('pastel art');
  });

  it("is found in a schedule's lists, even with a comma in its id", async () => {
    const schedule = await scheduleOf({ prompt: 'gouache', style: 'The gouache, etch' });
    await rename('styles/gouache', { id: 'body, colour' });
    expect(await schedule.selection()).toEqual({ prompt: 'gouache', style: ['body, colour', 'etch'] });
  });

  it('is found by more members than are read at once', async () => {
    const members = 'WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 2500)';
    query(parts.troupe, `${members} INSERT INTO preferences SELECT i, '{"style":"batik"}' FROM n`);
    await rename('styles/batik', { id: 'dye' });
    expect(query(parts.troupe, `SELECT 1 FROM preferences WHERE value = '{"style":"dye"}'`)).toHaveLength(2500);
  });
});

it('moves a transferred entry to its new slot where there is room, and lists the rest', async () => {
  const free = await scheduleOf({ style: ['crayon', 'etch'] });
  const taken = await scheduleOf({ style: 'crayon', character: 'otto' });
  const { holders } = await send('library/styles/crayon/transfer', { kind: 'character' });
  expect(await free.selection()).toEqual({ style: ['etch'], character: 'crayon' });
  expect(await taken.selection()).toEqual({ style: 'crayon', character: 'otto' });
  expect(holders).toEqual([{ type: 'schedule', id: taken.id, fields: ['style'] }]);
});

describe('a moved LoRA', () => {
  it('is found by schedules, pools, wildcards, workflows and earlier results', async () => {
    const { troupe, discord, comfy } = parts;
    const schedule = await scheduleOf({ prompt: 'ink <lora:ink:0.2>', lora: 'glow, ink:0.7' });
    await send('pools', { name: 'inks', locked: [{ name: 'ink', weight: 0.4 }] });
    const { message } = await discord.slash('imagine', { ...SMALL, lora: 'ink' }).image();
    await move('ink', 'washes/sumi');

    const name = 'washes/sumi.safetensors';
    expect(await schedule.selection()).toEqual({ prompt: `ink <lora:${name}:0.2>`, lora: `glow, ${name}:0.7` });
    expect((await send('prompt/preview', { prompt: 'a', lora: 'pool:inks' })).loras).toEqual([{ name, weight: 0.4 }]);
    expect(textOf('wildcards/washes.txt')).toBe(`\ufeff# mine\r\nink, <lora:${name}:0.5>\r\n<LORA:glow>\r\n`);
    expect(textOf('workflows/mine.json')).toBe(WORKFLOW.replace('ink.safetensors', name));
    expect((await troupe.post('/api/v1/prompt/preview', { prompt: '__old__' })).body).toMatchObject({
      positive: 'café',
      loras: [{ name }],
    });
    await discord.press(message, 'Re-roll').image();
    expect(lastGraph(comfy)).toContain(name);
  });

  it('stays where it was when a wildcard cannot be written', async () => {
    const server = await newServer(parts, { hidden: ['lora:tar'] });
    const wildcards = join(parts.troupe.library, 'wildcards');
    mkdirSync(join(wildcards, 'tarry.txt.partial'));
    writeFiles(wildcards, { 'tarry.txt': '<lora:tar>' });
    expect((await parts.troupe.post('/api/v1/models/tar/move', { name: 'pitch' })).status).toBe(503);
    rmSync(join(wildcards, 'tarry.txt.partial'), { recursive: true });
    expect(existsSync(join(roots.loras, 'tar.safetensors'))).toBe(true);
    expect((await server.settings()).hidden).toEqual(['lora:tar']);
  });
});

it('files jobs that were queued before a rename under the new id, and renders them with a moved LoRA', async () => {
  const { troupe, comfy } = parts;
  const withServer = await heldJobs(parts, 2, { style: 'lino' });
  const waiting = await troupe.generate({ ...SMALL, style: 'lino', lora: 'lamp' });
  await rename('styles/lino', { id: 'woodcut', name: 'The woodcut' });
  await move('lamp', 'lantern');
  comfy.release();
  await expectDone(troupe, [...withServer, ...waiting]);
  const count = async (id) => (await troupe.get(`/api/v1/gallery?style=${id}`)).body.items.length;
  expect([await count('lino'), await count('woodcut')]).toEqual([0, 3]);
  expect(lastGraph(comfy)).toContain('lantern.safetensors');

  await troupe.request('DELETE', '/api/v1/library/styles/woodcut');
  expect(await count('woodcut')).toBe(3);
  await send('library/styles', { style_id: 'woodcut' });
  expect(await count('woodcut')).toBe(0);
});

describe('deleting', () => {
  it("leaves a look's other links free to change", async () => {
    const link = (...characters) =>
      parts.troupe.request('PUT', '/api/v1/library/looks/masked/characters', { characters });
    await parts.troupe.request('DELETE', '/api/v1/library/characters/gone');
    expect((await link('gone')).status).toBe(200);
    expect((await link('gone', 'otto')).body.items).toMatchObject([{ id: 'otto' }]);
    expect(JSON.parse(textOf('looks/masked.json')).character_ids).toEqual(['gone', 'otto']);
    expect((await link('gone', 'nobody')).status).toBe(404);
  });

  it('lists the settings, schedules and defaults that name the entry', async () => {
    const server = await newServer(parts, { visible: ['style:stencil'] });
    const schedule = await scheduleOf({ style: 'etch, The stencil' });
    await parts.discord.slash('prefs set', { style: 'stencil' }, server.who).reply('Your defaults');
    const holders = [
      { type: 'server', id: server.guild.id, fields: ['visible'] },
      { type: 'schedule', id: schedule.id, fields: ['style'] },
      { type: 'preferences', id: server.member.id, fields: ['style'] },
    ];
    expect((await parts.troupe.get('/api/v1/library/styles/stencil/referrers')).body.holders).toEqual(holders);
    expect((await parts.troupe.request('DELETE', '/api/v1/library/styles/stencil')).body.holders).toEqual(holders);
  });

  it('spares a model that a schedule uses, but not one that is merely hidden', async () => {
    await newServer(parts, { hidden: ['lora:soot'] });
    const { id } = await scheduleOf({ prompt: 'a chimney', lora: 'soot:0.5' });
    const remove = () => parts.troupe.request('DELETE', '/api/v1/library/styles/sooty?hard=true&delete_model=true');
    expect((await remove()).body.error).toContain(`schedule ${id}`);
    await parts.troupe.request('DELETE', `/api/v1/schedules/${id}`);
    expect((await remove()).body.deleted_model).toBe('soot.safetensors');
  });
});
