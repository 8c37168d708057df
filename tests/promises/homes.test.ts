import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { lastRender } from '../rig/rendered.js';
import { stage } from '../rig/stage.js';
import { load } from './dump.js';

const HOMES = fileURLToPath(new URL('homes', import.meta.url));

it.each(readdirSync(HOMES))('opens whole a home that was stored at %s', async (name) => {
  const stored = join(HOMES, name);
  const facts = JSON.parse(readFileSync(join(stored, 'facts.json'), 'utf8'));
  const { troupe, discord, comfy } = await stage({ start: false, env: { TROUPE_API_KEY: '' } });
  for (const folder of ['library', 'images'])
    cpSync(join(stored, folder), join(troupe.home, folder), { recursive: true });
  load(readFileSync(join(stored, 'troupe.sql'), 'utf8'), join(troupe.home, 'troupe.db'));
  const member = discord.addMember({ guild: discord.addGuild({ id: facts.guildId }), id: facts.memberId });
  await troupe.start();

  const key = { 'x-api-key': facts.adminKey };
  const get = (path) => troupe.get(`/api/v1/${path}`, key);
  for (const [path, answer] of Object.entries(facts.answers))
    expect((await get(path)).body, path).toMatchObject(answer);
  for (const path of [`gallery/${facts.imageId}/image`, 'library/characters/wren/cover', ...(facts.pictures ?? [])]) {
    expect((await get(path)).headers.get('content-type'), path).toMatch(/^image/);
  }

  expect((await get('queue')).body).toMatchObject({ paused: true, waiting: 1 });
  await troupe.post('/api/v1/queue/resume', undefined, key);
  await expect.poll(async () => (await get(`job/${facts.waitingJobId}`)).body.status).toBe('done');

  const preferences = await discord.slash('prefs show', {}, { member }).reply('blurry');
  await discord.press(preferences, facts.rerollId, { member, force: true }).image();
  expect(lastRender(comfy).positive).toMatch(/silver hair.*canvas apron.*rye loaf/);
});
