import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import SQLite from 'better-sqlite3';
import { TOKENS } from '../../../core/rendering/gallery/search-index.js';
import { entryTerm } from '../../../core/rendering/gallery/terms.js';
import { copyImage } from '../../rig/copies.js';
import { nodeOptions, readProbe } from '../probe-reader.js';
import { under } from '../report.js';
import { withStage } from '../stage.js';
import { emptied, SMALL } from '../workload.js';

const IMAGES = 20_000;

async function watch(troupe, measure, work) {
  const { mb } = await readProbe(troupe, { watches: true });
  await work();
  const { delayMs, peakMb } = await readProbe(troupe);
  return [
    { measure: `${measure}: longest event-loop delay`, samples: [delayMs], unit: 'ms', target: under(200) },
    { measure: `${measure}: more memory`, samples: [peakMb - mb], unit: 'MB', target: under(400) },
  ];
}

async function succeeds(request) {
  const { status, body } = await request;
  if (status >= 300) throw new Error(`Refused with ${status}: ${body?.error}`);
}

function wildcard() {
  const lines = Array.from({ length: 50_000 }, (_, n) => `${n % 5 ? 'quiet' : 'spider'} valley at milestone ${n}`);
  return withStage(
    { nodeOptions, library: { 'wildcards/places.txt': lines.join('\n') } },
    async ({ troupe, discord }) => {
      await succeeds(troupe.request('PATCH', `/api/v1/settings/${discord.guild.id}`, { blocked_terms: ['spider'] }));
      await discord.slash('imagine', SMALL).image();
      const order = { ...SMALL, prompt: Array(10).fill('__places__').join(', '), count: 8 };
      return watch(troupe, 'A long wildcard', () => discord.slash('imagine', order).image());
    },
  );
}

function manyImages() {
  return withStage({ nodeOptions }, async ({ troupe, discord }) => {
    await discord.slash('imagine', { ...SMALL, character: 'mara_voss' }).image();
    await emptied(troupe);
    await troupe.stop();
    const db = new SQLite(join(troupe.home, 'troupe.db'));
    copyImage(db, db.prepare('SELECT id FROM images').pluck().get(), IMAGES);
    const token = TOKENS.term(entryTerm('character', 'mara_voss'));
    db.prepare('INSERT INTO image_search (rowid, tokens) SELECT position, ? FROM images WHERE position > 1').run(token);
    db.close();
    await troupe.start();
    await discord.ready();
    const rename = () => succeeds(troupe.post('/api/v1/library/characters/mara_voss/rename', { id: 'mara_vale' }));
    return [
      ...(await watch(troupe, 'Renaming a character with 20,000 images', rename)),
      ...(await watch(troupe, 'Exporting 20,000 images', () =>
        discord.slash('mydata export').reply(/stores about you/),
      )),
    ];
  });
}

function largeResults() {
  return withStage({ nodeOptions, comfy: { imageBytes: 60_000_000 } }, ({ troupe, discord }) => {
    const order = () => discord.slash('imagine', { prompt: 'a mill' }, { member: discord.addMember() }).image();
    return watch(troupe, 'Five results of 60 MB', () => Promise.all(Array.from({ length: 5 }, order)));
  });
}

function ranges() {
  return withStage({ nodeOptions, discord: false }, async ({ troupe }) => {
    const [id] = await troupe.generate(SMALL);
    await troupe.job(id);
    const folder = join(troupe.home, 'images');
    const file = readdirSync(folder, { recursive: true }).find((name) => name.includes(id));
    truncateSync(join(folder, file), 150_000_000);
    const read = (_, n) => succeeds(troupe.get(`/api/v1/job/${id}/image`, { range: `bytes=${n}000-${n}999` }));
    return watch(troupe, 'Six ranges of a 150 MB file', () => Promise.all(Array.from({ length: 6 }, read)));
  });
}

/** What would make other members' commands miss Discord's three seconds. */
export async function* stalls() {
  for (const measure of [wildcard, manyImages, largeResults, ranges]) yield* await measure();
}
