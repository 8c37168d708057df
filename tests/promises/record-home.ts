// Records the home of a release under homes/, named after its last migration. Run it with tsx after a build.
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { migrations } from '../../core/base/db/migrations/index.js';
import { portrait } from '../core/library/entries/cards.js';
import { startSimulatedComfy } from '../rig/comfy/simulated/server.js';
import { startDiscord } from '../rig/discord/server.js';
import { a1111Png } from '../rig/recipe-pictures.js';
import { SMALL } from '../rig/rendered.js';
import { removeScratchFolders, writeFiles } from '../rig/scratch.js';
import { Troupe } from '../rig/troupe.js';
import { dump } from './dump.js';

const target = fileURLToPath(new URL(`homes/${Object.keys(migrations).at(-1)}`, import.meta.url));
if (existsSync(target)) throw new Error(`${target} exists, and a released home is never rewritten.`);

const [comfy, discord] = await Promise.all([startSimulatedComfy(), startDiscord()]);
const troupe = new Troupe({ child: true, comfy, discord, env: { TROUPE_API_KEY: '' } });
writeFiles(troupe.library, {
  'characters/wren.json': { character_name: 'Wren', identity: { hair: 'silver hair' }, unknown_key: [1] },
  'clothing/apron.json': {
    wardrobe: { top: 'canvas apron' },
    lora: { lora_name: 'ink.safetensors', lora_weight: 0.6 },
  },
  'presets/baker.json': { character: 'wren', outfit: 'apron', prompt: '__bread__' },
  'wildcards/bread.txt': 'rye loaf\n',
});
await troupe.start();
const [adminKey] = /troupe_\S+/.exec(troupe.program.stdout);

async function call(method, path, body = undefined, type = undefined) {
  const headers = { 'x-api-key': adminKey, ...(type && { 'content-type': type }) };
  const answer = await troupe.request(method, `/api/v1/${path}`, body, headers);
  if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.body.error}`);
  return answer.body;
}

const { guild, channel, member } = discord;
await discord.slash('prefs set', { negative: 'blurry', ping: false }).reply();
const { message, name } = await discord
  .slash('imagine', { preset: 'baker', seed: '18446744073709551615', ...SMALL })
  .image();
const [imageId] = name.split('.');
await discord.press(message, 'Favourite').reply();
await call('POST', 'library/characters/wren/cover', { image_id: imageId });
await call('PATCH', `settings/${guild.id}`, { daily_images: 40, blocked_terms: ['zeppelin'] });
await call('POST', 'bans', { guild_id: guild.id, user_id: '77', reason: 'spam' });
const schedule = await call('POST', 'schedules', {
  channel_id: channel.id,
  kind: 'top',
  when: 'friday 6pm',
  timezone: 'Europe/Oslo',
});
await call('POST', `schedules/${schedule.id}/pause`);
const [model] = (await call('GET', 'models?type=lora')).items;
await call('PATCH', `models/${model.id}`, { notes: 'good at 0.6', favourite: true });
await call('POST', 'pools', { name: 'inks', filters: { names: { include: ['ink'] } } });
const upload = await call('POST', 'recipes/uploads?name=kite.png', await a1111Png(), 'image/png');
await call('POST', 'recipes/import', { uploads: [upload.id] });
await troupe.program.until('the recipe', async () => (await call('GET', 'recipes')).items.length);
await discord.slash('character create', { name: 'Zyra', looks: 'teal braid', file: await portrait() }).reply();
await discord.slash('character share', { name: 'Zyra' }).reply();
const [own] = (await call('GET', 'characters')).items;
const two = await discord.slash('imagine', { character: 'wren, Zyra', ...SMALL }).image();
const extended = await call('POST', `job/${imageId}/derive`, { action: 'extend' });
const stepJob = `job/${extended.jobs[0].job_id}`;
await troupe.program.until('the step', async () => (await call('GET', stepJob)).status === 'done');
await call('POST', 'queue/pause');
const [{ job_id: waitingJobId }] = (await call('POST', 'generate', { character: 'wren', ...SMALL })).jobs;

// Only what never expires, so that the comparison holds in any later year.
const PATHS = [
  'gallery',
  'gallery?text=rye',
  `gallery/${imageId}`,
  `job/${imageId}`,
  'library/characters',
  'library/characters/wren',
];
PATHS.push(`settings/${guild.id}`, 'bans', 'schedules', 'pools', 'recipes', `models/${model.id}`);
PATHS.push('characters', stepJob, `gallery/${two.name.split('.')[0]}`);
const answers = {};
for (const path of PATHS) answers[path] = await call('GET', path);
delete answers[`models/${model.id}`].servers;
await troupe.stop();

mkdirSync(target, { recursive: true });
for (const folder of ['library', 'images'])
  cpSync(join(troupe.home, folder), join(target, folder), { recursive: true });
writeFileSync(join(target, 'troupe.sql'), dump(join(troupe.home, 'troupe.db')));
const rerollId = message.buttons.find(({ label }) => label === 'Re-roll').custom_id;
const pictures = [`characters/${own.id}/portrait`];
const facts = { pictures, adminKey, guildId: guild.id, memberId: member.id, imageId, waitingJobId, rerollId, answers };
writeFileSync(join(target, 'facts.json'), `${JSON.stringify(facts, null, 2)}\n`);
await Promise.all([comfy.close(), discord.close()]);
removeScratchFolders();
