import { expect, it } from 'vitest';
import { without } from '../../../rig/discord/server.js';
import { sharedStage } from '../../../rig/stage.js';
import { community, DAY, postsIn, restart, SIZE, storeSettings } from './driver.js';

const parts = sharedStage({ env: { TROUPE_ALLOW_ADULT: 'true' }, discord: { nonceLifetimeMs: 0 } });

it('posts the most favourited with credit and no ping, each image once, and nothing for an empty period', async () => {
  const { image, channel, add, run, member, sql, guild } = community(parts);
  const [third, first, second] = [await image(1), await image(3), await image(2)];
  const [shy, banned] = [parts.discord.addMember({ guild }), parts.discord.addMember({ guild })];
  await image(0);
  await image(9, { at: Date.now() - 2 * DAY });
  await image(9, { options: { private: true } });
  await image(9, { owner: shy });
  await image(9, { owner: banned });
  await community(parts).image(9);
  sql('INSERT INTO gallery_opt_outs VALUES (?)', shy.id);
  sql("INSERT INTO bans VALUES (?, ?, 0, '1', '', NULL)", guild.id, banned.id);

  const [one, another] = [channel(), parts.discord.addThread(channel(), { archived: true })];
  const id = await add(one, { count: 2 });
  await run(id);
  await run(await add(another));
  expect((await run(id)).last_run.state).toBe('empty');
  expect([postsIn(one), postsIn(another)]).toEqual([[[first.name, second.name]], [[third.name]]]);
  const [message] = one.messages;
  expect(message.text).toContain(`1. by <@${member.id}> · ★ 3\n2. by <@${member.id}> · ★ 2`);
  expect(message.pinged).toEqual([]);
  expect(
    sql('SELECT image_id, channel_id, kind FROM gallery_posts WHERE message_id = ? ORDER BY 1', message.id),
  ).toEqual([first, second].map((posted) => ({ image_id: posted.id, channel_id: one.id, kind: 'schedule' })));
});

it('renders ahead as background work, and posts those images at the slot', async () => {
  const { channel, add, sql, miss, settled } = community(parts);
  const target = channel();
  const when = `daily ${new Date(Date.now() + DAY / 8).getUTCHours()}:00`;
  const id = await add(target, { kind: 'fresh', when, count: 2, selection: { preset: 'postcard', ...SIZE } });
  const jobs = () =>
    sql(
      "SELECT jobs.id, background FROM jobs JOIN requests ON requests.id = request_id WHERE channel_id = ? AND status = 'done' ORDER BY 1",
      target.id,
    );
  await expect.poll(jobs).toMatchObject([{ background: 1 }, { background: 1 }]);
  const ahead = jobs().map((job) => `${job.id}.png`);
  expect(postsIn(target)).toEqual([]);
  miss(id, 1);
  await settled(id);
  expect(postsIn(target)).toEqual([ahead]);
});

it('takes a spotlight round the library, in a forum that wants a tag', async () => {
  const { channel, add, run, sql } = community(parts);
  const forum = channel({ type: 'forum', tags: ['art'], requiresTag: true });
  const id = await add(forum, { kind: 'spotlight', selection: SIZE });
  for (let turn = 0; turn < 5; turn++) await run(id);
  const names = forum.threads.map(({ name }) => /^Character spotlight: (\w+)/.exec(name)[1]);
  expect(names).toEqual(['Idris', 'Mara', 'Senna', 'Tobias', 'Idris']);
  const [{ id: threadId }] = forum.threads;
  expect(sql('SELECT channel_id FROM gallery_posts WHERE message_id = ?', threadId)).toEqual([
    { channel_id: threadId },
  ]);
});

it('draws at random when given nothing to draw', async () => {
  const { channel, add, run, sql } = community(parts);
  const target = channel();
  await run(await add(target, { kind: 'fresh', count: 1 }));
  expect(postsIn(target)).toEqual([[expect.stringMatching(/\.png$/)]]);
  const [{ selection }] = sql('SELECT selection FROM requests WHERE channel_id = ?', target.id);
  expect(JSON.parse(selection)).toMatchObject({ character: 'random', scene: 'random' });
});

it.each([
  ['is deleted', (target) => parts.discord.deleteChannel(target), /channel is gone/],
  [
    'loses a permission',
    (target) => parts.discord.updateChannel(target, { botPermissions: without('AttachFiles') }),
    /Attach Files/,
  ],
])('pauses itself and says why when its channel %s', async (_, close, reason) => {
  const { channel, add, miss, settled, slash } = community(parts);
  const target = channel();
  const schedule = await add(target);
  close(target);
  miss(schedule, 1);
  expect(await settled(schedule)).toMatchObject({ paused: true, paused_reason: expect.stringMatching(reason) });
  await slash('list').reply(reason);
  await slash('resume', { schedule }).reply(reason);
});

it.each([
  ['a 500', { status: 500 }],
  ['a 502 for a post that was made', { applyThenFail: true }],
  ['a lost reply', { reset: true, applyThenFail: true }],
])('posts once after %s', async (_, fault) => {
  const { image, channel, add, run } = community(parts);
  const [{ name }, target] = [await image(1), channel()];
  const intercept = parts.discord.intercept({ method: 'POST', path: target.id, ...fault });
  expect((await run(await add(target))).last_run.state).toBe('posted');
  expect([intercept.hits, postsIn(target)]).toEqual([1, [[name]]]);
});

it('gives the images of a refused post to the next one', async () => {
  const { image, channel, add, run } = community(parts);
  const [{ name }, target] = [await image(1), channel()];
  const id = await add(target);
  parts.discord.intercept({ method: 'POST', path: target.id, code: 200_000 });
  expect(await run(id)).toMatchObject({
    paused: false,
    last_run: { state: 'failed', note: expect.stringMatching(/refused/) },
  });
  await run(id);
  expect(postsIn(target)).toEqual([[name]]);
});

it('posts once across a kill, even when the post has scrolled away', async () => {
  await parts.troupe.restart({ child: true });
  const { image, channel, add, miss, settled, sql } = community(parts);
  const [posted, target] = [await image(1), channel()];
  const id = await add(target);
  for (let index = 0; index < 120; index++) parts.discord.post({ content: 'before' }, { channel: target });
  const held = parts.discord.intercept({ method: 'POST', path: target.id, hold: 'after' });
  miss(id, 1);
  await held.reached();
  await restart(parts.troupe, () => {
    for (let index = 0; index < 120; index++) parts.discord.post({ content: 'after' }, { channel: target });
  });
  await settled(id);
  expect(postsIn(target).flat()).toEqual([posted.name]);
  expect(sql('SELECT kind FROM gallery_posts WHERE image_id = ?', posted.id)).toEqual([{ kind: 'schedule' }]);
});

it('posts only the latest slot after downtime, even with an older one unsent', async () => {
  const { image, channel, add, miss, settled, sql } = community(parts);
  const [{ name }, target] = [await image(1, { at: Date.now() - 3 * DAY }), channel()];
  const id = await add(target);
  const held = parts.discord.intercept({ method: 'POST', path: target.id, hang: true });
  miss(id, 5);
  await held.reached();
  await restart(parts.troupe, () => {
    sql('UPDATE schedule_slots SET slot_at = slot_at - ? WHERE schedule_id = ?', 5 * DAY, id);
    miss(id, 5);
  });
  const { last_run, next_runs } = await settled(id, 2);
  expect(Date.parse(next_runs[0]) - Date.parse(last_run.at)).toBe(DAY);
  const states = sql('SELECT state FROM schedule_slots WHERE schedule_id = ? ORDER BY slot_at', id);
  expect([states, postsIn(target)]).toEqual([[{ state: 'skipped' }, { state: 'posted' }], [[name]]]);
});

it('judges each post by the channel and the rules as they stand then', async () => {
  const server = community(parts);
  const { image, channel, add, run, sql } = server;
  const [adult, ordinary] = [await image(2), await image(1)];
  sql('UPDATE images SET adult = 1 WHERE id = ?', adult.id);
  const [opened, restricted, blocked] = [channel({ nsfw: true }), channel({ nsfw: true }), channel()];
  const ids = [await add(opened), await add(parts.discord.addThread(restricted))];
  const fresh = await add(blocked, {
    kind: 'fresh',
    when: `daily ${(new Date().getUTCHours() + 3) % 24}:00`,
    selection: { prompt: 'a walrus', ...SIZE },
  });
  await expect.poll(() => sql('SELECT id FROM images WHERE channel_id = ?', blocked.id)).toHaveLength(4);
  await restart(parts.troupe, () => {
    storeSettings(server, { allow_adult: true, blocked_terms: ['walrus'] });
    parts.discord.updateChannel(opened, { nsfw: false });
  });
  for (const id of ids) await run(id);
  expect((await run(fresh)).last_run.state).toBe('failed');
  expect([opened, restricted, blocked].map(postsIn)).toEqual([[[ordinary.name]], [[`SPOILER_${adult.name}`]], []]);
});
