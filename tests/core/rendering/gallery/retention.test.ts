import { mkdirSync, rmdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { newId } from '../../../../core/base/common/ids.js';
import { createRetention } from '../../../../core/rendering/gallery/retention.js';
import { daysAgo, member, openShelf } from './shelf.js';

async function open(given = {}) {
  const shelf = await openShelf();
  const settings = { TROUPE_KEEP_DAYS: 0, TROUPE_DISK_BUDGET_MB: 0, ...given };
  return { ...shelf, ...createRetention({ ...shelf, settings, background: { add() {} } }) };
}

it('keeps every image by default', async () => {
  const { add, prune, labels } = await open();
  await add('ancient', { at: daysAgo(5000) });
  await prune();
  expect(await labels(OPERATOR)).toEqual(['ancient']);
});

it('removes old images over several batches, and spares those that are wanted', async () => {
  const { add, prune, labels, favourites, db, exists } = await open({ TROUPE_KEEP_DAYS: 7 });
  const at = daysAgo(8);
  const kept = {};
  for (const label of ['favourite', 'cover', 'copied cover', 'source']) kept[label] = await add(label, { at });
  for (const delivery of ['open', 'due', 'posting', 'undeliverable'])
    kept[delivery] = await add(delivery, { at, delivery });
  const old = [];
  while (old.length < 210) old.push(await add('old', { at, delivery: old.length % 2 ? 'none' : 'delivered' }));
  kept.recent = await add('recent', { at: daysAgo(6) });
  await favourites.toggle(member('bob'), kept.favourite.id);
  await db
    .insertInto('covers')
    .values([
      { kind: 'scene', entry_id: 'a', file: kept.cover.file, image_id: null },
      { kind: 'scene', entry_id: 'b', file: 'covers/b.png', image_id: kept['copied cover'].id },
    ])
    .execute();
  await add('waiting', { status: 'pending' });
  await add('variation', { status: 'pending', plan: { source: { file: kept.source.file } } });
  await add('ended', { status: 'failed', plan: { source: { file: old[0].file } } });

  expect(await prune()).toMatchObject({ images: 210 });
  expect(await labels(OPERATOR)).toEqual(Object.keys(kept).reverse());
  expect(old.filter(({ file }) => exists(file))).toEqual([]);
  expect(Object.values(kept).filter(({ file }) => !exists(file))).toEqual([]);
});

it('removes only as many of the oldest as the budget needs, and warns once when it cannot', async () => {
  const { add, prune, labels, favourites, warnings } = await open({ TROUPE_DISK_BUDGET_MB: 1 });
  const large = { bytes: 300_000, at: daysAgo(1) };
  await favourites.toggle(member('bob'), (await add('favourite', large)).id);
  for (const label of 'abcd') await add(label, large);
  await prune();
  expect(await labels(OPERATOR)).toEqual(['d', 'c', 'favourite']);
  expect(warnings).toEqual([]);

  await add('just made', { bytes: 2_000_000 });
  await prune();
  await prune();
  expect(await labels(OPERATOR)).toEqual(['just made', 'favourite']);
  expect(warnings).toEqual([expect.stringContaining('TROUPE_DISK_BUDGET_MB')]);
});

it('comes back for a file that could not be removed', async () => {
  const { add, prune, folder, exists, warnings } = await open({ TROUPE_KEEP_DAYS: 1 });
  const [stuck, other] = [await add('stuck', { at: daysAgo(2) }), await add('other', { at: daysAgo(2) })];
  const path = join(folder, stuck.file);
  rmSync(path);
  mkdirSync(path);
  await prune();
  expect(warnings).toEqual([expect.stringContaining(stuck.file)]);
  expect(exists(other.file)).toBe(false);
  rmdirSync(path);
  writeFileSync(path, 'free again');
  await prune();
  expect(exists(stuck.file)).toBe(false);
});

it('removes an upload a day after it came, or a week after its last use', async () => {
  const { add, prune, images, folder, exists } = await open();
  const files = {};
  for (const name of ['fresh', 'refused', 'used', 'mask', 'stale', 'waiting']) {
    files[name] = (await images.saveInput('ann', Buffer.from(name))).file;
    const sent = new Date(daysAgo(name === 'fresh' ? 0.9 : 1.1));
    utimesSync(join(folder, files[name]), sent, sent);
  }
  await add('a', {
    at: daysAgo(9),
    status: 'pending',
    plan: { pictures: [{ file: 'first.png' }, { file: files.waiting }] },
  });
  await add('b', { at: daysAgo(8), plan: { source: { file: files.stale } } });
  await add('c', { at: daysAgo(6), plan: { source: { file: files.used, mask: files.mask } } });
  await prune();
  expect(Object.keys(files).filter((name) => !exists(files[name]))).toEqual(['refused', 'stale']);
});

it('removes old requests without images, old audit entries and unused searches', async () => {
  const { add, prune, db, gallery } = await open();
  const at = daysAgo(31);
  await add('has an image', { at });
  await add('unfinished', { at, status: 'pending', delivery: 'open' });
  await add('to be told', { at, status: 'failed', delivery: 'due' });
  for (let count = 0; count < 205; count++) await add('failed', { at, status: 'failed' });
  await add('recent', { at: daysAgo(29), status: 'failed' });
  const entry = (days) => ({ id: newId(), created_at: daysAgo(days), actor_id: 'ann', action: 'a', detail: '' });
  await db
    .insertInto('audit_log')
    .values([...Array(205).fill(91), 89].map(entry))
    .execute();
  await gallery.searches.save(member('ann'), {});
  await db
    .updateTable('gallery_searches')
    .set({ used_at: daysAgo(2) })
    .execute();
  await gallery.searches.save(member('ann'), {});

  expect(await prune()).toEqual({ images: 0, uploads: 0, requests: 205, audit: 205, searches: 1 });
  const left = await db.selectFrom('requests').select('label').orderBy('id').execute();
  expect(left.map(({ label }) => label)).toEqual(['has an image', 'unfinished', 'to be told', 'recent']);
});
