import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';

const parts = sharedStage({ env: { TROUPE_KEEP_DAYS: '30' } });
const imagine = (prompt, who, options = {}) =>
  parts.discord.slash('imagine', { prompt, width: 64, height: 64, ...options }, who).image();
const open = (options, who) => parts.discord.slash('gallery', options, who).reply();
const list = async (query) => (await parts.troupe.get(`/api/v1/gallery?${query}`)).body;

/** One at a time: the gallery lists images as they were stored, and those of one request can overtake each other. */
async function generate({ count = 1, ...selection }) {
  const ids = [];
  while (ids.length < count) {
    ids.push(...(await parts.troupe.generate({ width: 128, height: 64, ...selection })));
    await parts.troupe.job(ids.at(-1));
  }
  return ids;
}

it('searches one server privately, pages after a restart, and opens an image with its buttons', async () => {
  const { discord, troupe } = parts;
  expect((await open({})).text).toContain('no images here yet');
  const maker = { member: discord.addMember() };
  for (const seed of ['10', '11', '12', '13']) await imagine('a red kite', maker, { character: 'Mara Voss', seed });
  for (const seed of ['20', '21']) await imagine('a blue kite', maker, { seed });
  await imagine('a secret kite', maker, { private: true });
  await imagine('a far kite', { ...maker, channel: discord.addGuild().channel });
  await imagine('a barge', {}, { seed: '30' });
  const seedsOn = ({ text }) => [...text.matchAll(/Seed (\d+)/g)].map(([, seed]) => Number(seed));

  expect(seedsOn(await open({ character: 'mara voss', since: '1d' }))).toEqual([13, 12, 11, 10]);
  expect(seedsOn(await open({ member: discord.member }))).toEqual([30]);
  expect((await open({ text: '"kite" AND (' })).text).toContain('No image matches');
  expect((await open({ since: 'soon' })).text).toContain('is not a date');

  const message = await open({ text: 'kite' });
  expect(message.ephemeral).toBe(true);
  expect(seedsOn(message)).toEqual([21, 20, 13, 12, 11]);
  expect(message.attachments).toHaveLength(5);
  await troupe.stop();
  await troupe.start();
  expect(seedsOn(await discord.press(message, 'Next').reply('Page 2'))).toEqual([10]);
  expect(seedsOn(await discord.press(message, 'Previous').reply('Page 1'))).toEqual([21, 20, 13, 12, 11]);

  const shown = await discord.press(message, 'Show').image();
  expect(shown.message.ephemeral).toBe(true);
  await discord.press(shown.message, 'Favourite').reply();
  expect(seedsOn(await open({ favourites: true }))).toEqual([21]);
  expect((await list(`favourite_of=${discord.member.id}`)).items).toMatchObject([{ member_id: maker.member.id }]);
  expect((await list(`guild_id=${discord.guild.id}&text=kite`)).items).toHaveLength(7);
});

it('suggests entries, but not random', async () => {
  const values = (await parts.discord.autocomplete('gallery', { character: '' }).choices()).map(({ value }) => value);
  expect(values).toContain('mara_voss');
  expect(values).not.toContain('random');
});

it('lists, shows, caches and deletes over HTTP', async () => {
  const { troupe } = parts;
  const ids = await generate({ prompt: 'a windmill', scene: 'harbour', count: 3 });
  const first = await list('text=windmill&scene=Harbour&limit=2');
  const rest = await list(`text=windmill&scene=Harbour&limit=2&cursor=${first.next}`);
  expect([...first.items, ...rest.items].map(({ id }) => id)).toEqual(ids.toReversed());
  expect(rest.next).toBeNull();
  const { body: image } = await troupe.get(`/api/v1/gallery/${ids[0]}`);
  expect(image.plan.positive).toContain('a windmill');
  expect((await troupe.get(image.image_url)).bytes).toHaveLength(image.bytes);

  const url = `${image.thumbnail_url}?size=32`;
  const { bytes, headers } = await troupe.get(url);
  expect(await sharp(bytes).metadata()).toMatchObject({ format: 'webp', width: 32, height: 16 });
  expect(headers.get('cache-control')).toContain('private');
  const cached = { 'if-none-match': headers.get('etag') };
  expect((await troupe.get(url, cached)).status).toBe(304);
  expect((await troupe.get(image.thumbnail_url, cached)).status).toBe(200);

  expect((await troupe.request('DELETE', `/api/v1/gallery/${ids[0]}`)).status).toBe(204);
  expect((await troupe.request('DELETE', `/api/v1/gallery/${ids[0]}`)).status).toBe(404);
  expect((await troupe.get(url, cached)).status).toBe(404);
  expect((await troupe.post('/api/v1/gallery/delete', { ids })).body).toEqual({
    deleted: ids.slice(1),
    missing: [ids[0]],
  });
  expect((await list('text=windmill')).items).toEqual([]);
});

it.each(['cursor=abc', 'since=someday', 'limit=0', 'charcter=mara'])('refuses %s', async (query) => {
  expect(await list(query)).toMatchObject({ code: 'invalid_request' });
});

it('applies retention when it starts', async () => {
  const { troupe } = parts;
  const [old, recent] = await generate({ prompt: 'a sundial', count: 2 });
  await troupe.stop();
  const db = new Sqlite(join(troupe.home, 'troupe.db'));
  db.prepare('UPDATE images SET created_at = 1000 WHERE id = ?').run(old);
  db.close();
  await troupe.start();
  await troupe.program.logged(/Retention removed images: 1/);
  expect((await list('text=sundial')).items).toMatchObject([{ id: recent }]);
});
