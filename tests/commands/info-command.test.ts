import { beforeAll, expect, it } from 'vitest';
import { inDatabase } from '../app/recovery/orders.js';
import { described, SIZE, shelf } from '../core/models/pools/shelf.js';
import { leftMask, pattern } from '../core/rendering/uploads/samples.js';
import { lastRender } from '../rig/rendered.js';
import { more } from '../rig/result-menu.js';
import { sharedStage } from '../rig/stage.js';

const { env, lists } = shelf({ lora: { 'run/a': described(), 'run/b': described(), paper: described() } });
const library = {
  'characters/pilot.json': { identity: { base: 'pilot', head: 'goggles' } },
  'presets/series.json': { preset_name: 'Series', prompt: 'kite', lora: 'cycle:run', ...SIZE },
};
const parts = sharedStage({ library, env, comfy: { loras: lists.loras } });
const KITE = { prompt: 'kite', ...SIZE };
const imagine = async (options) => (await parts.discord.slash('imagine', options).image()).message;
const infoOn = async (message) => (await more(parts.discord, message, 'Info').reply('/imagine')).text;

function optionsIn(text) {
  const [, ...pieces] = /\/imagine( .*)/
    .exec(text)[1]
    .split(/ (prompt|preset|lora|checkpoint|seed|width|height|steps|cfg):/);
  const options = {};
  while (pieces.length > 0) {
    const [name, value] = pieces.splice(0, 2);
    options[name] = ['width', 'height', 'steps', 'cfg'].includes(name) ? Number(value) : value;
  }
  return options;
}

/** For what `/imagine` cannot ask: made over HTTP, and put behind the buttons of a result in Discord. */
async function infoOnOrder(selection) {
  const { troupe, discord } = parts;
  const [id] = await troupe.generate({ ...SIZE, ...selection });
  await troupe.job(id);
  const message = await imagine(KITE);
  const own = message.attachments[0].name.split('.')[0];
  inDatabase(troupe, (db) => {
    db.prepare('UPDATE jobs SET plan = (SELECT plan FROM jobs WHERE id = ?) WHERE id = ?').run(id, own);
    const request = '(SELECT request_id FROM jobs WHERE id = ?)';
    const copy = `UPDATE requests SET selection = (SELECT selection FROM requests WHERE id = ${request})`;
    db.prepare(`${copy} WHERE id = ${request}`).run(id, own);
  });
  return (await more(discord, message, 'Info').reply('/imagine')).text;
}

beforeAll(async () => {
  const { troupe } = parts;
  await troupe.post('/api/v1/pools', { name: 'run', filters: { folders: { include: ['run'] } } });
  const preview = () => troupe.post('/api/v1/prompt/preview', { prompt: 'kite', lora: 'pool:run' });
  await troupe.program.until('the server', async () => (await preview()).body.loras.length > 0);
});

it.each(['paper:0.4, cycle:run', 'pool:run'])('pins what %s drew', async (lora) => {
  const text = await infoOn(await imagine({ ...KITE, lora }));
  const { graph } = lastRender(parts.comfy);
  expect(text).not.toMatch(/cycle:|pool:|leaves out/);
  await imagine(optionsIn(text));
  expect({ ...lastRender(parts.comfy).graph, save: null }).toEqual({ ...graph, save: null });
});

it("says that a preset's cycler moves on", async () => {
  expect(await infoOn(await imagine({ preset: 'series' }))).toMatch(/leaves out.*the exact LoRAs/);
});

it('pins the strength, and names the picture and the mask', async () => {
  const [image, mask] = [await pattern(128, 64).png().toBuffer(), await leftMask(128, 64)];
  const text = await infoOn(await imagine({ ...KITE, image, mask, strength: 0.4 }));
  expect(text).toContain('strength:0.4');
  expect(text).toMatch(/leaves out.*the picture it started from, the mask$/m);
});

it('names the upscaling', async () => {
  const { message } = await parts.discord.press(await imagine(KITE), 'Upscale').image();
  expect(await infoOn(message)).toMatch(/leaves out\S* the upscaling$/m);
});

it('names sampling that differs from what the command would use', async () => {
  const text = await infoOnOrder({ prompt: 'kite', sampler: 'euler', scheduler: 'karras', clip_skip: 3 });
  expect(text).toMatch(/leaves out\S* sampler euler, scheduler karras, clip skip 3$/m);
  expect(await infoOnOrder({ prompt: 'kite', scheduler: 'normal' })).not.toContain('leaves out');
});

it('names field switches', async () => {
  const text = await infoOnOrder({ character: 'pilot', prompt: 'kite', fields: ['identity::base'] });
  expect(text).toMatch(/leaves out\S* the field switches$/m);
});

it('says when the command would be refused today', async () => {
  const { discord } = parts;
  const message = await imagine({ ...KITE, prompt: 'wasp' });
  const member = discord.addMember({ permissions: ['ManageGuild'] });
  await discord.slash('admin terms add', { terms: 'wasp' }, { member }).reply();
  expect(await infoOn(message)).toContain('would refuse');
});
