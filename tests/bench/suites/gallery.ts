import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { pino } from 'pino';
import { readCatalogue } from '../../../app/library-folder.js';
import { offlinePlanner } from '../../../cli/offline-planner.js';
import { OPERATOR } from '../../../core/base/access/actor.js';
import { openDatabase } from '../../../core/base/db/database.js';
import { loadSettings } from '../../../core/base/settings/load.js';
import { Audiences } from '../../../core/rendering/gallery/audiences.js';
import { createGallery } from '../../../core/rendering/gallery/gallery.js';
import { TOKENS } from '../../../core/rendering/gallery/search-index.js';
import { scratchFolder } from '../../rig/scratch.js';
import { under } from '../report.js';

const ROWS = 1_000_000;
const PAGE = 50;
const ROUNDS = 21;
const START = Date.UTC(2025, 0, 1);
const timeOf = (position) => START + position * 30_000;

/** SQL for a fixed, evenly spread draw below `range` for row `n`. Each `salt` is independent of the others. */
const draw = (salt, range) => `((n * n % 2147483629 * ${salt * 7919 + 104729} + n * ${salt}) % 1000003 % ${range})`;
const token = (prefix, value) => `'${prefix}_' || hex(${value}) || ' '`;
const term = (kind, value) => token('t', `'${kind}:' || ${value}`);

/**
 * Server `big` has nine images in ten, and `small` has 100. Member `0` made a tenth of all, and `1`, who opted out, a
 * twentieth. A tenth are private, a tenth adult, and one in fifty is a favourite.
 */
function fill(file, plan) {
  const sqlite = new Sqlite(file);
  sqlite.function('fan', { deterministic: true }, TOKENS.fan);
  sqlite.function('plan', (n) => JSON.stringify({ ...plan, positive: `${plan.positive}, study ${n}` }));
  const id = "printf('%020d', n)";
  sqlite.exec(`
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; PRAGMA cache_size = -200000;
    BEGIN;
    INSERT INTO images (id, request_id, created_at, owner_id, guild_id, channel_id, private, adult, file, width,
      height, bytes, favourites, position)
    WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${ROWS})
    SELECT ${id}, ${id}, ${START} + n * 30000,
      CASE ${draw(1, 20)} WHEN 0 THEN 0 WHEN 1 THEN 0 WHEN 2 THEN 1 ELSE 2 + ${draw(2, 500)} END,
      CASE WHEN n % 10000 = 7 THEN 'small' WHEN ${draw(3, 10)} THEN 'big' ELSE 'other' || ${draw(4, 20)} END,
      'channel', ${draw(5, 10)} = 0, ${draw(6, 10)} = 0, n || '.png', 1024, 1024, 1500000, ${draw(7, 50)} = 0, n
    FROM numbers;
    INSERT INTO requests (id, created_at, owner_id, actor, selection, entries, label, private, adult, delivery,
      delivery_attempts)
    SELECT id, created_at, '', '{}', '{}', '[]', 'A label', private, adult, 'delivered', 0 FROM images;
    INSERT INTO jobs (id, request_id, created_at, status, plan, failed_on, provisional, background, turn, attempts)
    SELECT id, id, created_at, 'done', plan(position), '[]', 0, 0, 0, 1 FROM images;
    INSERT INTO favourites SELECT id, 'fan' || (position % 7), created_at FROM images WHERE favourites;
    INSERT INTO gallery_opt_outs VALUES ('1');
    INSERT INTO image_search (rowid, tokens)
    SELECT n, ${token('g', 'guild_id')} || ${token('o', 'owner_id')}
      || ${token('a', "guild_id || ':' || iif(private, owner_id, '') || ':' || adult")}
      || iif(adult, '${TOKENS.adult} ', '')
      || iif(favourites, '${TOKENS.favourited} ' || fan('fan' || (n % 7)) || ' ', '')
      || ${term('character', `iif(n % 50000 = 9, 'rare', ${draw(8, 20)})`)} || ${term('scene', draw(9, 200))}
      || ${term('lora', draw(10, 1000))} || ${term('checkpoint', `min(${draw(11, 10)}, 2)`)}
      || 'masterpiece best quality ' || iif(${draw(12, 2)}, 'day', 'night')
      || ' w' || ${draw(13, 100)} || ' x' || ${draw(14, 5000)} || iif(n % 50000 = 11, ' zeppelin', '')
    FROM (SELECT position AS n, * FROM images);
    COMMIT;
  `);
  sqlite.close();
}

const memberOf = (guildId) => ({ ...OPERATOR, id: '7', isOperator: false, place: { surface: 'discord', guildId } });
const member = memberOf('big');

/** Each case says what it must find, so that a broken search cannot pass as a fast one. */
const CASES = [
  ['no filter', member, {}, 'full'],
  ['no filter, admin key', OPERATOR, {}, 'full'],
  ['small server', memberOf('small'), {}, 'full'],
  ['small server, common word', memberOf('small'), { text: 'masterpiece' }, 'full'],
  ['small server, admin key', OPERATOR, { guildId: 'small' }, 'full'],
  ['common entry', member, { terms: ['character:3'] }, 'full'],
  ['rare entry', member, { terms: ['character:rare'] }, 'some'],
  ['LoRA', member, { terms: ['lora:17'] }, 'full'],
  ['common checkpoint', member, { terms: ['checkpoint:2'] }, 'full'],
  ['two entries', member, { terms: ['character:3', 'scene:5'] }, 'full'],
  ['rare entry and common checkpoint', member, { terms: ['character:rare', 'checkpoint:2'] }, 'some'],
  ['two entries of 50,000 images that never meet', member, { terms: ['character:3', 'character:4'] }, 'none'],
  ['busy member', member, { ownerId: '0' }, 'full'],
  ['ordinary member', member, { ownerId: '7' }, 'full'],
  ['member who opted out', member, { ownerId: '1' }, 'none'],
  ['common word', member, { text: 'masterpiece' }, 'full'],
  ['rare word', member, { text: 'zeppelin' }, 'some'],
  ['rare word and three common ones', member, { text: 'masterpiece, best quality, zeppelin' }, 'some'],
  ['two words of 500,000 images that never meet', member, { text: 'day night' }, 'none'],
  ['a day long ago', member, { since: timeOf(5000), until: timeOf(7880) }, 'full'],
  ['deep cursor', member, { cursor: '1000' }, 'full'],
  [
    'deep cursor, common word and checkpoint',
    member,
    { cursor: '1000', text: 'best', terms: ['checkpoint:2'] },
    'full',
  ],
  ['favourited', member, { favourited: true }, 'full'],
  ["a member's favourites, with a word", member, { favouriteOf: 'fan3', text: 'w5' }, 'some'],
  ['entry, member, word and date', member, { terms: ['character:3'], ownerId: '0', text: 'w5', since: START }, 'some'],
];

/** Times `gallery.search` for a page of 50, on a database file with the product's own settings and content rules. */
export async function* gallery() {
  const file = join(scratchFolder(), 'troupe.db');
  await (await openDatabase(file)).destroy();
  const settings = loadSettings({ COMFYUI_URL: 'none' }, scratchFolder());
  const catalogue = await readCatalogue(settings, pino({ level: 'error' }));
  const planner = await offlinePlanner(settings, () => catalogue);
  const [plan] = planner.plan(OPERATOR, { character: 'mara_voss', scene: 'harbour', seed: '1' }).plans;
  const start = performance.now();
  fill(file, plan);
  yield { measure: 'Gallery, filling 1,000,000 rows', samples: [(performance.now() - start) / 1000], unit: 's' };

  const db = await openDatabase(file);
  const audiences = new Audiences(db);
  audiences.attach({ memberSees: async () => true, isPosted: async () => true });
  const { search } = createGallery({ db, audiences, ...planner });
  for (const [name, actor, filters, expected] of CASES) {
    const samples = [];
    while (samples.length < ROUNDS) {
      const before = performance.now();
      const { length } = (await search(actor, { ...filters, limit: PAGE })).items;
      samples.push(performance.now() - before);
      if (!{ full: length === PAGE, some: length > 0, none: length === 0 }[expected]) {
        throw new Error(`"${name}" found ${length} images, and should find: ${expected}.`);
      }
    }
    yield { measure: `Gallery page, ${name}`, samples, unit: 'ms', target: under(20) };
  }
  await db.destroy();
}
