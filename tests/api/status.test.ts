import { expect, it } from 'vitest';
import { inDatabase } from '../core/members/scene.js';
import { SMALL } from '../rig/rendered.js';
import { sharedStage, stage } from '../rig/stage.js';

const parts = sharedStage({ library: { 'characters/ada.json': {}, 'characters/broken.json': '{' } });
const HOUR_MS = 3_600_000;

it('tells how Discord, ComfyUI and the library stand, and names channels and roles', async () => {
  const { troupe, discord } = parts;
  const read = async (path) => (await troupe.get(`/api/v1/${path}`)).body;
  await expect
    .poll(() => read('status'))
    .toMatchObject({
      allow_adult: false,
      discord: { state: 'connected', guilds: 1, invite_url: expect.stringContaining(discord.applicationId) },
      comfyui: { servers: 1, online: 1, checkpoints: 2 },
      library: { entries: 1, problems: 1 },
    });
  const { id, name } = discord.guild;
  expect((await read('guilds')).items).toEqual([{ id, name }]);
  expect(await read(`guilds/${id}`)).toMatchObject({
    channels: [{ id: discord.channel.id, name: discord.channel.name }],
    roles: expect.arrayContaining([{ id, name: '@everyone' }]),
  });
  expect((await read('guilds/1')).code).toBe('not_found');
});

it('says when Discord has refused the token', async () => {
  const { troupe } = await stage({ env: { DISCORD_TOKEN: 'not.the.token' }, ready: false });
  await expect
    .poll(async () => (await troupe.get('/api/v1/status')).body.discord)
    .toEqual({ state: 'refused', bot_name: null, invite_url: null, guilds: 0 });
});

it('sums up ended jobs by the hour, and leaves the waits of background jobs out', async () => {
  const { troupe } = parts;
  const ids = await troupe.generate({ prompt: 'a kite', ...SMALL, count: 5 });
  await Promise.all(ids.map((id) => troupe.job(id)));
  const hour = (Math.floor(Date.now() / HOUR_MS) - 3) * HOUR_MS;
  const endings = [
    ['done', 0, hour, 3000, 1000],
    ['done', 0, hour + HOUR_MS - 1, 6000, 2000],
    ['done', 1, hour + 1, 900_000, 3000],
    ['failed', 0, hour + 1, 50_000, null],
    ['done', 0, hour - 30 * HOUR_MS, 1000, 500],
  ];
  const update =
    'UPDATE jobs SET status = ?, background = ?, finished_at = ?, created_at = ?, render_ms = ? WHERE id = ?';
  inDatabase(parts, (db) => {
    for (const [index, [status, background, at, took, render]] of endings.entries()) {
      db.prepare(update).run(status, background, at, at - took, render, ids[index]);
    }
  });

  const history = async (period) => (await troupe.get(`/api/v1/queue/history?period=${period}`)).body;
  const { step_ms, steps } = await history('day');
  expect([step_ms, steps.length]).toEqual([HOUR_MS, 24]);
  expect(steps.filter(({ done }) => done > 0)).toEqual([
    { at: new Date(hour).toISOString(), done: 3, failed: 1, wait_ms: 3000, render_ms: 2000 },
  ]);
  expect((await history('week')).steps.reduce((sum, { done }) => sum + done, 0)).toBe(4);
  expect((await history('year')).code).toBe('invalid_request');
});
