import { EventEmitter } from 'node:events';
import { readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { sql } from 'kysely';
import { pino } from 'pino';
import { describe, expect, it } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { createAuditLog } from '../../../../core/base/audit/audit-log.js';
import { openDatabase } from '../../../../core/base/db/database.js';
import { openEditor } from '../../../../core/curation/editing/editor.js';
import { moveModel } from '../../../../core/curation/editing/move-model.js';
import { openLibrary } from '../../../../core/library/entries/library.js';
import { createRenames } from '../../../../core/library/renames/renames.js';
import { PREFERENCE_NAMES } from '../../../../core/members/preferences/preference-names.js';
import { openModels } from '../../../../core/models/index/models.js';
import { imagesWithTerm } from '../../../../core/rendering/gallery/image-records.js';
import { Fleet } from '../../../../core/rendering/queue/fleet.js';
import { JobStore } from '../../../../core/rendering/queue/job-store.js';
import { modelServersOf } from '../../../../core/rendering/queue/model-servers.js';
import { smallPlan } from '../../../rig/comfy/plans.js';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';

/** More than are refiled in one transaction. */
const IMAGES = 30;
const TERMS = ['style:oil', 'style:varnish', 'detailer:oil', 'deleted:style:oil', 'lora:ink', 'lora:sumi'];
const OIL = { style_name: 'Old Oil', lora: { lora_name: 'ink.safetensors' } };

/** The editor and the models on a home's files. `onQuery` is called before each SQL statement. */
async function open(home, onQuery = () => {}) {
  const plain = await openDatabase(join(home, 'troupe.db'));
  const db = plain.withPlugin({
    transformQuery({ node }) {
      onQuery();
      return node;
    },
    transformResult: async ({ result }) => result,
  });
  const log = pino({ level: 'silent' });
  const [works, chores] = [[], []];
  const background = { add: (work) => works.push(work), every: (_, chore) => chores.push(chore) };
  const none = { CHECKPOINT_DIRS: [], DIFFUSION_MODEL_DIRS: [], EMBEDDING_DIRS: [], COMFYUI_URL: [] };
  const settings = { ...none, LORA_DIRS: [join(home, 'loras')], TROUPE_HOME: home };
  const shared = { db, log, background, settings, audit: createAuditLog({ db, log }) };
  const library = await openLibrary({ folder: join(home, 'library'), db, log });
  const servers = modelServersOf({ fleet: new Fleet(async () => undefined), events: new EventEmitter() });
  const models = await openModels({ ...shared, servers, tasks: { define() {} } });
  const editor = await openEditor({ ...shared, library, renames: createRenames(db, [PREFERENCE_NAMES]) });
  return {
    ...{ home, db, library, models, editor, queue: { async rereadPlans() {} } },
    doChores: () => Promise.all(chores.map((chore) => chore())),
    async close() {
      for (const work of works) await work.close();
      await library.close();
      await plain.destroy();
    },
  };
}

async function newHome() {
  const home = scratchFolder({
    'library/styles/oil.json': OIL,
    'library/presets/a.json': { style: 'Old Oil' },
    'library/presets/b.json': { style: 'oil' },
    'loras/ink.txt': 'notes',
    'loras/ink.civitai.info': {},
  });
  writeModel(join(home, 'loras/ink.safetensors'), { content: 'ink' });
  const { db, close } = await open(home);
  const entries = [{ kind: 'style', id: 'oil', slug: 'oil', name: 'Old Oil' }];
  const plan = smallPlan({ entries, loras: [{ name: 'ink.safetensors', weight: 1 }] });
  const job = (n) => ({
    id: `j${n}`,
    status: 'done',
    plan,
    image: { file: `${n}.png`, width: 1, height: 1, bytes: 1 },
  });
  const request = { id: 'r', createdAt: 1, actor: OPERATOR, selection: { style: 'Old Oil' }, entries: [], label: '' };
  await new JobStore(db).insertDone({
    ...request,
    delivery: 'none',
    jobs: Array.from({ length: IMAGES }, (_, n) => job(n)),
  });
  await sql`INSERT INTO preferences VALUES ('ann', '{"style":"Old Oil"}')`.execute(db);
  await sql`INSERT INTO covers (kind, entry_id, file) VALUES ('style', 'oil', 'covers/oil.png')`.execute(db);
  await close();
  return home;
}

function filesOf(home) {
  const found = readdirSync(home, { recursive: true, withFileTypes: true });
  const paths = found.filter((file) => file.isFile()).map(({ parentPath, name }) => join(parentPath, name));
  const names = paths.map((path) => relative(home, path)).filter((name) => !name.startsWith('troupe.db'));
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(home, name))]));
}

/** All that a user could tell apart. */
async function stateOf({ home, db, library, models }) {
  const rows = async (query) => (await sql.raw(query).execute(db)).rows;
  return {
    files: Object.entries(filesOf(home)).map(([name, bytes]) => [name, name.startsWith('library') && String(bytes)]),
    styles: library
      .current()
      .list('style')
      .map(({ id }) => id),
    loras: models.list('lora').map(({ id, name }) => [id, name]),
    covers: await rows('SELECT kind, entry_id, file FROM covers'),
    stored: await rows('SELECT value FROM preferences UNION ALL SELECT selection FROM requests'),
    images: await Promise.all(TERMS.map(async (term) => (await imagesWithTerm(db, term)).length)),
    journal: await rows('SELECT * FROM journal'),
  };
}

/** Runs `act`, and gives each different state of the disk that a kill during it would have left. */
async function remainsOf(home, act) {
  const remains = new Map();
  let reader = null;
  function look() {
    try {
      const files = filesOf(home);
      const key = JSON.stringify([reader.pragma('data_version'), files]);
      if (!remains.has(key)) remains.set(key, { ...files, 'troupe.db': reader.serialize() });
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
    }
  }
  const parts = await open(home, () => reader && look());
  const before = await stateOf(parts);
  reader = new Sqlite(join(home, 'troupe.db'));
  let isOver = false;
  const acting = act(parts).finally(() => {
    isOver = true;
  });
  for (; !isOver; await setImmediate()) look();
  await acting;
  reader.close();
  reader = null;
  const after = await stateOf(parts);
  await parts.close();
  return { before, after, remains: [...remains.values()] };
}

const trash = ({ editor }, how = {}) => editor.trash.delete(OPERATOR, 'style', 'oil', how);
const textIn = ({ files }, name) => files.find(([path]) => path === join('library', name))?.[1];

describe('a kill at any step leaves the state before or the state after', () => {
  it.each([
    [
      'a rename',
      ({ editor }) => editor.rename(OPERATOR, 'style', 'oil', { id: 'varnish', name: 'V' }),
      'style:varnish',
    ],
    ['a transfer', ({ editor }) => editor.transfer(OPERATOR, 'style', 'oil', { kind: 'detailer' }), 'detailer:oil'],
    ['a deletion', trash, 'deleted:style:oil'],
    ['a deletion with the model', (parts) => trash(parts, { isHard: true, withModel: true }), 'deleted:style:oil'],
    ['a move of a model', (parts) => moveModel(parts, OPERATOR, 'ink', { name: 'xl/sumi' }), 'lora:sumi'],
    [
      'an import that replaces an entry',
      ({ editor }) =>
        editor.batch(OPERATOR, [
          { op: 'remove', kind: 'style', slug: 'oil' },
          { op: 'create', kind: 'style', data: { style_id: 'oil', style_name: 'New Oil' } },
        ]),
      'style:oil',
    ],
  ])('%s', async (_, act, term) => {
    const home = await newHome();
    const { before, after, remains } = await remainsOf(home, act);
    expect([after.images[TERMS.indexOf(term)], after.journal]).toEqual([IMAGES, []]);
    const outcomes = [];
    for (const files of remains) {
      rmSync(home, { recursive: true });
      writeFiles(home, files);
      const parts = await open(home);
      // The models were scanned before the library's edit was finished.
      await parts.models.rescan();
      const state = await stateOf(parts);
      await parts.close();
      const isUndone = JSON.stringify(state.files) === JSON.stringify(before.files);
      expect(state).toEqual(
        isUndone ? before : { ...after, loras: term === 'deleted:style:oil' ? state.loras : after.loras },
      );
      outcomes.push(isUndone);
    }
    expect(outcomes.filter((isUndone) => isUndone).length).toBeGreaterThan(2);
    expect(outcomes.filter((isUndone) => !isUndone).length).toBeGreaterThan(1);
  });

  it('and leaves alone a file that was edited by hand before the next start', async () => {
    const home = await newHome();
    const { remains } = await remainsOf(home, ({ editor }) =>
      editor.rename(OPERATOR, 'style', 'oil', { id: 'varnish' }),
    );
    const halfway = remains.find((files) => String(files[join('library', 'presets', 'a.json')]).includes('varnish'));
    rmSync(home, { recursive: true });
    writeFiles(home, { ...halfway, [join('library', 'presets', 'a.json')]: '{"prompt": "mine"}' });
    const parts = await open(home);
    const state = await stateOf(parts);
    await parts.close();
    expect([state.styles, textIn(state, 'presets/a.json')]).toEqual([['oil'], '{"prompt": "mine"}']);
  });
});

it('has references follow a name that is changed in a plain save', async () => {
  const parts = await open(await newHome());
  await parts.editor.replace(OPERATOR, 'style', 'oil', { ...OIL, style_name: 'New Oil' });
  const state = await stateOf(parts);
  await parts.close();
  expect(JSON.parse(textIn(state, 'presets/a.json'))).toEqual({ style: 'oil' });
  expect(state.stored.map(({ value }) => value)).toEqual(['{"style":"oil"}', '{"style":"oil"}']);
  expect(parts.library.current().problems).toEqual([]);
});

describe('an entry in the trash', () => {
  const belongings = async (parts) => {
    const { covers, images } = await stateOf(parts);
    return [covers.some(({ entry_id }) => entry_id === 'oil'), images[0]];
  };
  const createNamesake = ({ editor }) => editor.create(OPERATOR, 'style', { style_id: 'oil' });

  it('keeps its cover and images from a namesake, and has them when it is restored', async () => {
    const parts = await open(await newHome());
    const { trashId } = await trash(parts);
    await createNamesake(parts);
    await parts.doChores();
    expect(await belongings(parts)).toEqual([false, 0]);
    await parts.editor.rename(OPERATOR, 'style', 'oil', { id: 'varnish' });
    await parts.editor.trash.restore(OPERATOR, trashId);
    expect(await belongings(parts)).toEqual([true, IMAGES]);
    await parts.close();
  });

  it('has them when it is put back by hand', async () => {
    const parts = await open(await newHome());
    const { trashId } = await trash(parts);
    const { folder } = parts.library;
    renameSync(join(folder, '.trash', trashId, 'styles/oil.json'), join(folder, 'styles/oil.json'));
    await parts.library.rescan();
    await parts.doChores();
    expect(await belongings(parts)).toEqual([true, IMAGES]);
    await parts.close();
  });

  it('keeps them too when an earlier release put it there', async () => {
    const home = await newHome();
    const trashId = '0'.repeat(20);
    writeFiles(home, { [`library/.trash/${trashId}/styles/oil.json`]: OIL });
    rmSync(join(home, 'library/styles/oil.json'));
    const parts = await open(home);
    await parts.doChores();
    await createNamesake(parts);
    expect(await belongings(parts)).toEqual([false, 0]);
    await trash(parts, { isHard: true });
    await parts.editor.trash.restore(OPERATOR, trashId);
    expect(await belongings(parts)).toEqual([true, IMAGES]);
    await parts.close();
  });
});
