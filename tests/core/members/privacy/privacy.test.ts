import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { exportFiles } from '../../../../core/members/privacy/export-files.js';
import { indexImage } from '../../../../core/rendering/gallery/image-records.js';
import { copyImage } from '../../../rig/copies.js';
import { SMALL } from '../../../rig/rendered.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { community, idOf, inDatabase, tablesHolding } from '../scene.js';

const parts = sharedStage();
const rows = (query, ...values) => inDatabase(parts, (db) => db.prepare(query).all(...values));
const fileOf = (message) =>
  join(parts.troupe.home, 'images', rows('SELECT file FROM images WHERE id = ?', idOf(message.attachments[0]))[0].file);

/** A row that names `id` in every table with one of `columns`, so that a table added later is tested too. */
function plant(id, columns) {
  inDatabase(parts, (db) => {
    db.pragma('foreign_keys = OFF');
    const already = tablesHolding(parts, id);
    for (const table of db.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").pluck().all()) {
      const all = db.pragma(`table_info("${table}")`);
      if (already.includes(table) || table === 'departures' || !all.some(({ name }) => columns.test(name))) continue;
      const filled = all.filter(({ name, notnull, pk }) => notnull || pk || columns.test(name));
      const values = filled.map(({ name, type }) =>
        columns.test(name) ? id : type === 'TEXT' ? `"${Math.random()}"` : Date.now(),
      );
      db.prepare(
        `INSERT INTO "${table}" (${filled.map(({ name }) => `"${name}"`)}) VALUES (${filled.map(() => '?')})`,
      ).run(values);
    }
  });
}

it('exports a member from every table that holds their id, and then deletes all but the moderation records', async () => {
  const { discord, comfy, troupe } = parts;
  const { office, artist, reader, imagine, report, until } = await community(parts, { daily_images: 50 });
  const { id } = artist.member;
  const image = await sharp({ create: { ...SMALL, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  const [own, other] = [await imagine({ prompt: 'a paper heron', image }), await imagine({}, reader)];
  await discord.press(other, 'Favourite', artist).reply('Added');
  await discord.slash('studio', {}, artist).reply();
  await discord.slash('mydata galleries', { include: false }, artist).reply('kept out');
  await report(own, 'A telling remark.');
  const notice = await discord.waitForMessage(office, 'heron');
  comfy.hold();
  const unfinished = discord.slash('imagine', { prompt: 'a paper heron', ...SMALL }, artist);
  const progress = await unfinished.reply('Rendering');
  plant(id, /^(owner|user)_id$/);

  const answer = await discord.slash('mydata export', {}, artist).reply('stores about you');
  const text = String(answer.attachments[0].bytes);
  const { data } = JSON.parse(text);
  expect(answer.ephemeral).toBe(true);
  expect(Object.keys(data)).toEqual(expect.arrayContaining([...tablesHolding(parts, id), 'uploads', 'preferences']));
  expect(data.jobs[0].plan.positive).toContain('a paper heron');
  for (const secret of [unfinished.token, reader.member.id, 'telling', comfy.url]) expect(text).not.toContain(secret);
  await discord.slash('mydata export', {}, artist).reply('in a minute');

  const files = [fileOf(own), join(troupe.home, 'images', 'inputs', id)];
  const ask = () => discord.slash('mydata delete', {}, artist).reply('cannot be undone');
  await discord.press(await ask(), 'Keep it').reply('Nothing was deleted');
  expect(files.map(existsSync)).toEqual([true, true]);
  await discord.press(await ask(), 'Delete everything').reply('Images: 1');
  comfy.release();
  await until('the posts to go', () => own.deleted && progress.deleted && notice.attachments.length === 0);
  expect(files.map(existsSync)).toEqual([false, false]);
  expect(tablesHolding(parts, id)).toEqual(['bans', 'gallery_opt_outs', 'reports']);
  expect(tablesHolding(parts, 'heron')).toEqual([]);
  expect(rows('SELECT favourites FROM images WHERE id = ?', idOf(other.attachments[0]))).toEqual([{ favourites: 0 }]);
  expect(other.deleted).toBe(false);
});

/** Presses Delete for a member of many images, and stops Troupe once some of them have gone. */
async function cutDeletionShort(stop) {
  const { discord, troupe } = parts;
  const { artist, imagine, until } = await community(parts);
  const message = await imagine();
  inDatabase(parts, (db) => copyImage(db, idOf(message.attachments[0]), 599));
  const left = () => rows('SELECT id FROM images WHERE owner_id = ?', artist.member.id).length;
  const pressed = discord.press(await discord.slash('mydata delete', {}, artist).reply('undone'), 'Delete everything');
  const notice = await pressed.reply('has begun');
  while (left() === 600) await setImmediate();
  await stop(troupe);
  expect(left()).toBeGreaterThan(0);
  const expectGone = () =>
    until('the data to go', () => message.deleted && tablesHolding(parts, artist.member.id).length === 0);
  return { pressed, notice, expectGone, dm: discord.dmChannel(artist.member) };
}

it('carries on with a deletion after a restart, and says when it is done', async () => {
  const { notice, dm, expectGone } = await cutDeletionShort((troupe) => troupe.stop());
  await parts.troupe.start();
  await expectGone();
  expect([notice.text, dm.messages]).toEqual([expect.stringContaining('Images: 600'), []]);
});

it('carries on after kill -9, and says so directly once the first answer is out of reach', SLOW, async () => {
  await parts.troupe.restart({ child: true });
  const { pressed, dm, expectGone } = await cutDeletionShort((troupe) => troupe.kill());
  pressed.expireToken();
  await parts.troupe.restart({ child: false });
  await expectGone();
  expect(dm.messages.map(({ text }) => text)).toEqual([expect.stringContaining('Images: 600')]);
});

it('pages /history past more refused images than one search passes over', async () => {
  const { artist, imagine, configure } = await community(parts);
  const message = await imagine({ prompt: 'a paper kite' });
  const refused = (plan) => plan.replaceAll('paper kite', 'marmot');
  const ids = inDatabase(parts, (db) => copyImage(db, idOf(message.attachments[0]), 1100, refused));
  await parts.troupe.services.db.transaction().execute(async (transaction) => {
    for (const id of ids) await indexImage(transaction, id);
  });
  await configure({ blocked_terms: ['marmot'] });
  expect((await parts.discord.slash('history', {}, artist).reply('paper kite')).text).not.toContain('marmot');
  const { data } = (await parts.troupe.get(`/api/v1/members/${artist.member.id}`)).body;
  expect(new Set(data.jobs.map(({ id }) => id)).size).toBe(1101);
});

it('does not let a deletion reset the daily quota', async () => {
  const { discord, troupe } = parts;
  const { artist, imagine } = await community(parts, { daily_images: 2 });
  const erase = () => troupe.request('DELETE', `/api/v1/members/${artist.member.id}`);
  await imagine();
  await erase();
  await imagine();
  expect((await erase()).body).toEqual({ images: 1 });
  expect((await discord.slash('imagine', { prompt: 'a kite' }, artist).reply('24 hours')).ephemeral).toBe(true);
  expect(tablesHolding(parts, artist.member.id)).toEqual(['audit_log']);

  const carried = "SELECT name FROM facts WHERE name LIKE 'spending:%'";
  const age = `UPDATE facts SET value = json_set(value, '$[#-1].at', 0) WHERE name IN (${carried})`;
  expect(inDatabase(parts, (db) => db.prepare(age).run().changes)).toBeGreaterThan(0);
  await troupe.stop();
  await troupe.start();
  expect(inDatabase(parts, (db) => db.prepare(carried).all())).toEqual([]);
});

it('does the same for the operator, and refuses what is no id', async () => {
  const { troupe } = parts;
  const { artist, imagine, until } = await community(parts);
  const message = await imagine();
  const path = `/api/v1/members/${artist.member.id}`;
  await troupe.request('PATCH', path, { in_galleries: false });
  expect((await troupe.get(path)).body.data).toMatchObject({ images: [{}], gallery_opt_outs: [{}] });
  expect((await troupe.request('DELETE', path)).body).toEqual({ images: 1 });
  await until('the post to go', () => message.deleted);
  expect((await troupe.request('DELETE', '/api/v1/members/ada')).body.error).toContain('Copy User ID');
});

it('compresses an export that is too large, and then splits it without losing a row', async () => {
  const jobs = Array.from({ length: 400 }, (_, n) => ({ id: n, seed: String(Math.sin(n)) }));
  const exported = { member_id: '1', exported_at: '', data: { jobs } };
  expect((await exportFiles(exported, 10_000)).map(({ name }) => name)).toEqual(['mydata.json.gz']);
  const files = await exportFiles(exported, 1500);
  expect(Math.max(...files.map(({ bytes }) => bytes.length))).toBeLessThanOrEqual(1500);
  expect(files.flatMap(({ bytes }) => JSON.parse(String(gunzipSync(bytes))).data.jobs)).toEqual(jobs);
});

it('forgets a server only once the bot has been out of it for the set time', SLOW, async () => {
  const { discord, troupe } = parts;
  const [left, unnoticed, returned, late] = [
    await community(parts),
    await community(parts),
    await community(parts),
    await community(parts),
  ];
  const file = fileOf(await left.imagine());
  const departed = () => rows('SELECT guild_id FROM departures ORDER BY guild_id').map(({ guild_id }) => guild_id);
  const idsOf = (...scenes) => scenes.map(({ guild }) => guild.id);
  const expectDeparted = (...scenes) =>
    expect.poll(() => departed().filter((id) => /^\d+$/.test(id)), { timeout: 30_000 }).toEqual(idsOf(...scenes));

  for (const { guild } of [left, returned, late]) discord.removeGuild(guild);
  await expectDeparted(left, returned, late);
  discord.restoreGuild(returned.guild);
  await expectDeparted(left, late);

  discord.endSessions();
  discord.removeGuild(returned.guild);
  await expectDeparted(left, returned, late);
  expect(existsSync(file)).toBe(true);

  await troupe.stop();
  plant(left.guild.id, /^guild_id$/);
  inDatabase(parts, (db) => db.prepare('UPDATE departures SET left_at = 0 WHERE guild_id != ?').run(returned.guild.id));
  discord.removeGuild(unnoticed.guild);
  discord.restoreGuild(late.guild);
  await troupe.start();
  await expectDeparted(unnoticed, returned);
  expect([tablesHolding(parts, left.guild.id), existsSync(file)]).toEqual([[], false]);
  for (const id of idsOf(unnoticed, late)) expect(tablesHolding(parts, id)).toContain('guild_settings');
});
