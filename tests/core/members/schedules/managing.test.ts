import { expect, it } from 'vitest';
import { without } from '../../../rig/discord/server.js';
import { sharedStage, stage } from '../../../rig/stage.js';
import { community, DAY, farOff } from './driver.js';

const parts = sharedStage();

it('adds, lists, pauses, resumes, runs and removes from Discord, and audits each change', async () => {
  const { slash, sql, guild, admin, settled, channel } = community(parts);
  const options = {
    kind: 'top',
    when: 'friday 6pm',
    timezone: 'asia/tokyo',
    title: '@everyone *wow*',
    channel: channel(),
  };
  const added = await slash('add', options).reply(/Scheduled/);
  const runs = [...added.text.matchAll(/<t:(\d+):F>/g)].map(([, seconds]) => new Date(seconds * 1000));
  expect(runs.map((run) => [run.getUTCDay(), run.getUTCHours()])).toEqual(Array(3).fill([5, 9]));
  expect([runs[2] - runs[0], added.ephemeral]).toEqual([14 * DAY, true]);
  expect(added.text).toContain('\\*wow\\*');

  const complete = (line, typed) => parts.discord.autocomplete(line, typed, undefined, { member: admin }).choices();
  expect(await complete('schedule add', { timezone: 'new york' })).toMatchObject([{ value: 'America/New_York' }]);
  const [{ value: schedule }] = await complete('schedule pause', { schedule: 'fri' });
  await slash('pause', { schedule }).reply(/Paused until/);
  await slash('resume', { schedule }).reply(/Next: /);
  await slash('run', { schedule }).reply(/on its way/);
  await settled(schedule);
  await slash('list').reply(/Asia\/Tokyo.*nothing to show/s);
  await slash('remove', { schedule }).reply(/Removed/);
  await slash('list').reply(/no schedules/);
  expect(sql('SELECT action, actor_id FROM audit_log WHERE guild_id = ? ORDER BY id', guild.id)).toEqual(
    ['added', 'paused', 'resumed', 'run', 'removed'].map((verb) => ({
      action: `schedule.${verb}`,
      actor_id: admin.id,
    })),
  );
});

it('needs Manage Server, in the same server', async () => {
  const [home, other] = [community(parts), community(parts)];
  const schedule = await home.add(home.channel());
  const asMember = { member: home.member, force: true };
  await home.slash('add', { kind: 'top', when: 'daily 18:00' }, asMember).reply(/Manage Server/);
  await home.slash('list', {}, asMember).reply(/Manage Server/);
  for (const verb of ['pause', 'resume', 'run', 'remove']) {
    await home.slash(verb, { schedule }, asMember).reply(/Manage Server/);
    await other.slash(verb, { schedule }).reply(/no such schedule/);
  }
  await other.slash('list').reply(/no schedules/);
  expect(await home.read(schedule)).toMatchObject({ paused: false, last_run: null });
});

it('refuses what could never be posted, and stores nothing', async () => {
  const { channel, guild } = community(parts);
  const refusals = [
    [{ channel_id: channel({ botPermissions: without('AttachFiles') }).id }, /lacks Attach Files/],
    [{ channel_id: channel({ botPermissions: without('ReadMessageHistory') }).id }, /Read Message History/],
    [{ channel_id: parts.discord.addThread(channel(), { locked: true }).id }, /locked/],
    [{ channel_id: '123' }, /channel is gone/],
    [{ channel_id: parts.discord.channel.id, guild_id: guild.id }, /of this server/],
    [{ when: '* * * * *' }, /once an hour/],
    [{ timezone: 'Nowhere' }, /no time zone/],
    [{ count: 11 }, /count/],
    [{ selection: { prompt: 'a boat' } }, /renders nothing/],
    [{ kind: 'spotlight', selection: { character: 'mara_voss' } }, /chooses the character/],
    [{ kind: 'fresh', selection: { preset: 'nonesuch' } }, /nonesuch/],
  ];
  const valid = { kind: 'top', when: 'daily 18:00', channel_id: guild.channel.id };
  for (const [fields, reason] of refusals) {
    const { status, body } = await parts.troupe.post('/api/v1/schedules', { ...valid, ...fields });
    expect([status, body.error]).toEqual([400, expect.stringMatching(reason)]);
  }
  const adult = await parts.troupe.post('/api/v1/schedules', {
    ...valid,
    kind: 'fresh',
    selection: { prompt: 'nsfw' },
  });
  expect(adult.body.code).toBe('content_refused');
  expect((await parts.troupe.get(`/api/v1/schedules?guild_id=${guild.id}`)).body.items).toEqual([]);
});

it('holds a server to ten schedules, even in parallel, and lists them all', async () => {
  const { guild, slash } = community(parts);
  const fields = { kind: 'top', when: farOff(), channel_id: guild.channel.id, title: '*'.repeat(60) };
  const answers = await Promise.all(Array.from({ length: 12 }, () => parts.troupe.post('/api/v1/schedules', fields)));
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(10).fill(201), 409, 409]);
  const page = async (query) => (await parts.troupe.get(`/api/v1/schedules?guild_id=${guild.id}&${query}`)).body;
  const rest = await page(`cursor=${(await page('limit=7')).next}`);
  expect([rest.items.length, rest.next]).toEqual([3, null]);
  await slash('list').reply(new RegExp(rest.items[2].id));
});

it('takes a schedule unchecked while there is no Discord, given its server', async () => {
  const { troupe } = await stage({ discord: false });
  const fields = { kind: 'spotlight', when: 'daily 18:00', channel_id: '22' };
  expect((await troupe.post('/api/v1/schedules', fields)).body.error).toMatch(/Give guild_id/);
  const { body } = await troupe.post('/api/v1/schedules', { ...fields, guild_id: '11' });
  expect(body).toMatchObject({ cron: '0 18 * * *', next_runs: Array(3).fill(expect.stringMatching(/T18:00/)) });
  expect((await troupe.post(`/api/v1/schedules/${body.id}/run`)).body.last_run.state).toBe('waiting');
  expect((await troupe.post(`/api/v1/schedules/${body.id}/run`)).status).toBe(409);
  expect((await troupe.request('DELETE', `/api/v1/schedules/${body.id}`)).status).toBe(200);
  expect((await troupe.get(`/api/v1/schedules/${body.id}`)).status).toBe(404);
});
