import { readdirSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { syncTags } from '../../../../core/planning/tags/sync-tags.js';
import { openTagIndex } from '../../../../core/planning/tags/tag-index.js';
import { startDanbooru } from '../../../rig/danbooru/server.js';
import { Troupe } from '../../../rig/troupe.js';
import { homeWith } from './samples.js';

async function scene() {
  const danbooru = await startDanbooru({
    tags: [
      { name: 'paper_fox', post_count: 10, category: 4 },
      { name: 'paper_lamp', post_count: 90, is_deprecated: true },
      { name: 'seldom_seen', post_count: 9 },
      ...Array.from({ length: 2100 }, (_, number) => ({ name: `kite_${number}`, post_count: 20 + number })),
    ],
    aliases: [
      ['origami_fox', 'paper_fox'],
      ['folded_animal', 'paper_fox', 'deleted'],
    ],
    implications: [['kite_2', 'kite_1']],
  });
  const troupe = new Troupe({ cold: true, env: { DANBOORU_URL: danbooru.url } });
  const settings = homeWith(undefined, { TROUPE_HOME: troupe.home, DANBOORU_URL: danbooru.url });
  const index = openTagIndex(settings);
  onTestFinished(async () => {
    index.close();
    await danbooru.close();
    expect(danbooru.violations).toEqual([]);
  });
  return { danbooru, troupe, index, sync: () => syncTags(settings, { perSecond: 10, onProgress: () => {} }) };
}

it('goes on where a killed sync stopped, and replaces the index only at the end', async () => {
  const { danbooru, troupe, index, sync } = await scene();
  danbooru.intercept = () => danbooru.requests.length === 2 && 'hang';
  const first = troupe.spawn(['tags', 'sync']);
  await first.until('the second page', () => danbooru.requests.length === 2);
  expect(danbooru.requests[1].at - danbooru.requests[0].at).toBeGreaterThan(950);
  await expect(sync()).rejects.toThrow(/Wait for the other import or sync/);
  await first.signal('SIGKILL');
  expect(index.validate(['cat']).valid).toEqual(['cat']);

  const { stdout, stderr } = await troupe.run(['tags', 'sync', '--rate', '10', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ tags: 2102, aliases: 1, implications: 1 });
  expect(stderr).toMatch(/\] 30% tags[\s\S]*\] 100%/);
  expect(danbooru.requests[2].query).toEqual(danbooru.requests[1].query);
  expect(index.validate(['paper fox', 'paper lamp', 'origami fox', 'folded animal', 'seldom seen', 'cat'])).toEqual({
    valid: ['paper fox'],
    deprecated: ['paper lamp', 'origami fox'],
    invalid: ['folded animal', 'seldom seen', 'cat'],
    replacements: { 'origami fox': 'paper_fox' },
  });
  expect(readdirSync(troupe.home)).toEqual(['tags.db']);
});

it('waits as long as it is told to, and outlasts a hiccup', async () => {
  const { danbooru, sync } = await scene();
  const faults = [{ status: 429, headers: { 'retry-after': '1' } }, { status: 502 }];
  danbooru.intercept = () => faults.shift();
  expect((await sync()).tags).toBe(2102);
  expect(danbooru.requests[1].at - danbooru.requests[0].at).toBeGreaterThan(950);
});

it.each([
  [{ status: 403 }, /answered 403/, 1],
  [{ status: 503 }, /answered 503.*goes on where it stopped/, 5],
  [{ body: '<html>Checking your browser</html>' }, /Check DANBOORU_URL/, 1],
  [{ body: [{ id: 5, name: 'kite', post_count: 50, category: 0, is_deprecated: false }] }, /page of tags/, 2],
  [{ body: [] }, /listed no tags/, 3],
])('keeps the old index when every answer is %j', async (reply, message, requests) => {
  const { danbooru, index, sync } = await scene();
  danbooru.intercept = () => reply;
  await expect(sync()).rejects.toThrow(message);
  expect(danbooru.requests).toHaveLength(requests);
  expect(index.validate(['cat']).valid).toEqual(['cat']);
});
