import { existsSync, lstatSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { openFolder } from '../../library/entries/open.js';
import { openEditing } from './open.js';

const refusal = (code, sentence = /./) => ({ code, message: expect.stringMatching(sentence) });
const set = (keys) => (data) => ({ ...data, ...keys });
const MILL = { 'scenes/mill.json': { scene_name: 'Mill' } };

describe('writing', () => {
  it('leaves a slug with the entry that has it when a rival is made', async () => {
    const { editor } = await openEditing({});
    const first = await editor.create(OPERATOR, 'style', { style_id: 'ink_[wet]' });
    const second = await editor.create(OPERATOR, 'style', { style_id: 'ink_(wet)' });
    const idAt = (slug) => editor.read(OPERATOR, 'style', slug).entry.id;
    expect([first.slug, idAt('ink_wet'), idAt(second.slug)]).toEqual(['ink_wet', 'ink_[wet]', 'ink_(wet)']);
    await editor.remove(OPERATOR, 'style', 'ink_wet');
    expect(idAt(second.slug)).toBe('ink_(wet)');
  });

  it('names the file and line of an entry that is broken', async () => {
    const { editor } = await openEditing({ 'scenes/mill.json': '{\n"scene_name" "Mill"}' });
    expect(() => editor.read(OPERATOR, 'scene', 'mill')).toThrow(/scenes\/mill\.json.*2/);
  });

  it('is for the operator, and is audited', async () => {
    const { editor, audit } = await openEditing(MILL);
    await expect(editor.remove({ ...OPERATOR, isOperator: false }, 'scene', 'mill')).rejects.toMatchObject(
      refusal('forbidden'),
    );
    await editor.remove(OPERATOR, 'scene', 'mill');
    expect((await audit.list(OPERATOR, { limit: 5 })).items).toMatchObject([
      { action: 'library.trashed', detail: 'scene mill' },
    ]);
  });

  it('builds on a hand edit that the library has not seen, and refuses a tag from before it', async () => {
    const { editor, folder } = await openEditing(MILL);
    const { etag } = editor.read(OPERATOR, 'scene', 'mill');
    writeFiles(folder, { 'scenes/mill.json': { scene_name: 'Mall' } });
    await expect(editor.replace(OPERATOR, 'scene', 'mill', {}, etag)).rejects.toMatchObject(
      refusal('precondition_failed'),
    );
    expect((await editor.change(OPERATOR, 'scene', 'mill', set({ a: 1 }))).data).toEqual({ scene_name: 'Mall', a: 1 });
  });

  it('never goes over a file that is broken', async () => {
    const { editor, folder, textOf } = await openEditing({ ...MILL, 'scenes/Pier.json': '{' });
    writeFiles(folder, { 'scenes/mill.json': '{"a' });
    await expect(editor.replace(OPERATOR, 'scene', 'mill', {})).rejects.toMatchObject(
      refusal('conflict', /mill\.json:1/),
    );
    await expect(editor.create(OPERATOR, 'scene', { scene_id: 'pier' })).rejects.toMatchObject(
      refusal('conflict', /Pier\.json/),
    );
    expect([textOf('scenes/mill.json'), textOf('scenes/Pier.json')]).toEqual(['{"a', '{']);
  });

  it('loses none of many changes made at once', async () => {
    const { editor, library } = await openEditing(MILL);
    const count = (data) => ({ ...data, visits: (data.visits ?? 0) + 1 });
    await Promise.all(Array.from({ length: 20 }, () => editor.change(OPERATOR, 'scene', 'mill', count)));
    expect(library.current().find('scene', 'mill').data.visits).toBe(20);
  });

  it('makes all the writes of a batch, or none when one is bad or the disk refuses it', async () => {
    const { editor, folder, textOf } = await openEditing(MILL);
    const before = textOf('scenes/mill.json');
    const writes = [
      { op: 'change', kind: 'scene', slug: 'mill', change: set({ a: 1 }) },
      { op: 'create', kind: 'scene', data: { scene_id: 'pier' } },
      { op: 'change', kind: 'scene', slug: 'pier', change: set({ b: 2 }) },
    ];
    await expect(editor.batch(OPERATOR, [...writes, writes[1]])).rejects.toMatchObject(refusal('conflict'));
    mkdirSync(join(folder, 'styles/ink.json.partial/full'), { recursive: true });
    const blocked = { op: 'create', kind: 'style', data: { style_id: 'ink' } };
    await expect(editor.batch(OPERATOR, [...writes, blocked])).rejects.toMatchObject(refusal('unavailable'));
    expect([textOf('scenes/mill.json'), readdirSync(join(folder, 'scenes'))]).toEqual([before, ['mill.json']]);
    expect((await editor.batch(OPERATOR, writes))[2].data).toEqual({ scene_id: 'pier', b: 2 });
  });

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('edits a %s file with CRLF', async (encoding) => {
    const text = '{\r\n\t// café\r\n\t"scene_name": "Mill"\r\n}\r\n';
    const { editor, textOf } = await openEditing({
      'Scenes/MILL.JSON': iconv.encode(text, encoding, { addBOM: true }),
    });
    await editor.change(OPERATOR, 'scene', 'mill', set({ scene_name: 'Moulin' }));
    expect(textOf('Scenes/MILL.JSON')).toBe(text.replace('Mill', 'Moulin'));
    expect((await editor.create(OPERATOR, 'scene', { scene_id: 'pier' })).file).toBe('Scenes/pier.json');
  });

  it('gives any id a file in its own folder that Windows allows, or refuses it', async () => {
    const { editor, folder } = await openEditing({});
    const piece = fc.constantFrom('.', '..', '/', '\\', 'con', 'NUL', 'c:', ' ', '*', '~$', 'a', '初'.repeat(70), '\n');
    const ids = fc.sample(fc.array(piece, { minLength: 1, maxLength: 4 }), { seed: 6, numRuns: 120 });
    let made = 0;
    for (const id of ids.map((pieces) => pieces.join(''))) {
      const outcome = await editor.create(OPERATOR, 'scene', { scene_id: id }).catch((error) => error);
      if (outcome.code) expect(['invalid_request', 'conflict']).toContain(outcome.code);
      else expect(editor.read(OPERATOR, 'scene', outcome.slug).entry.id, `file ${++made}`).toBe(id.trim());
    }
    const names = readdirSync(join(folder, 'scenes'));
    expect([readdirSync(folder), names.length, made > 20]).toEqual([['scenes'], made, true]);
    expect(names.filter((name) => /[<>:"\\|?*\n]|^(con|nul) *\./i.test(name))).toEqual([]);
  });

  it('keeps the catalogue equal to one that is read afresh', async () => {
    const { editor, library, folder } = await openEditing({
      'presets/p.json': { scene: 'Old' },
      'scenes/z.json': { scene_id: 'a' },
      'scenes/a.json': {},
    });
    const [id, name] = [fc.constantFrom('a', 'b', 'a(b)', 'ab', '初'), fc.constantFrom('Old', 'New', 'b')];
    const steps = fc.sample(fc.tuple(fc.constantFrom('create', 'change', 'change', 'remove'), id, name), {
      seed: 2,
      numRuns: 40,
    });
    const view = (catalogue) => [
      catalogue.list('scene'),
      catalogue.problems,
      ['old', 'new', 'b', 'ab'].map((key) => catalogue.find('scene', key)),
    ];
    const fresh = async () => (await openFolder(folder)).library.current();
    for (const [op, slug, scene_name] of steps) {
      const write = { op, kind: 'scene', slug, data: { scene_id: slug, scene_name }, change: set({ scene_name }) };
      await editor.batch(OPERATOR, [write]).catch(({ code }) => expect(['conflict', 'not_found']).toContain(code));
      expect(view(library.current())).toEqual(view(await fresh()));
    }
  });
});

describe('renaming', () => {
  it('follows every way of naming an entry, and leaves an embedded outfit alone', async () => {
    const { editor, library } = await openEditing({
      ...MILL,
      'scenes/rain.json': {},
      'clothing/coat.json': { outfit_name: 'Long Coat' },
      'checkpoints/a.json': { checkpoint_path: 'xl/a.safetensors' },
      'characters/ann.json': { defaults: { outfit: 'long coat' }, assigned_outfit_ids: ['COAT'] },
      'characters/bo.json': { active_outfit: 'coat', wardrobe: { coat: { top: 'cape' } } },
      'presets/p.json': {
        scene: ['rain, Mill', 'random'],
        outfit: { outfit_id: 'coat', use_lora: false },
        checkpoint: 'xl\\a.safetensors',
      },
    });
    const { referrers } = await editor.rename(OPERATOR, 'outfit', 'coat', { id: 'parka', name: 'Parka' });
    await editor.rename(OPERATOR, 'scene', 'mill', { id: 'barn' });
    await editor.rename(OPERATOR, 'checkpoint', 'xl/a.safetensors', { id: 'b.safetensors' });
    const { find, problems } = library.current();
    expect(referrers.map(({ entry, fields }) => [entry.id, ...fields])).toEqual([
      ['ann', 'defaults.outfit', 'assigned_outfit_ids'],
      ['p', 'outfit'],
    ]);
    expect(find('character', 'ann').data).toEqual({ defaults: { outfit: 'parka' }, assigned_outfit_ids: ['parka'] });
    expect(find('character', 'bo').data.active_outfit).toBe('coat');
    expect(find('preset', 'p').data).toEqual({
      scene: ['rain, barn', 'random'],
      outfit: { outfit_id: 'parka', use_lora: false },
      checkpoint: 'b.safetensors',
    });
    expect([find('outfit', 'coat'), find('outfit', 'parka').file, problems]).toEqual([
      undefined,
      'clothing/parka.json',
      [],
    ]);
  });

  it('keeps the file when only the case changes, and refuses an id that is taken', async () => {
    const { editor } = await openEditing({ ...MILL, 'scenes/rain.json': {} });
    expect((await editor.rename(OPERATOR, 'scene', 'mill', { id: 'MILL' })).entry).toMatchObject({
      id: 'MILL',
      file: 'scenes/mill.json',
    });
    await expect(editor.rename(OPERATOR, 'scene', 'mill', { id: 'Rain' })).rejects.toMatchObject(refusal('conflict'));
  });
});

describe('emptying the trash', () => {
  async function setUp() {
    const parts = await openEditing(MILL);
    const { editor, db } = parts;
    await db.insertInto('covers').values({ kind: 'scene', entry_id: 'mill', file: 'covers/mill.png' }).execute();
    const { trashId } = await editor.trash.delete(OPERATOR, 'scene', 'mill', {});
    await editor.create(OPERATOR, 'scene', { scene_id: 'mill' });
    return { ...parts, trashId, covers: () => db.selectFrom('covers').select('file').execute() };
  }

  it("takes an entry's own cover, and not that of a later one with its id", async () => {
    const { editor, db, trashId, covers } = await setUp();
    await db.insertInto('covers').values({ kind: 'scene', entry_id: 'mill', file: 'covers/later.png' }).execute();
    const later = await editor.trash.delete(OPERATOR, 'scene', 'mill', {});
    await editor.trash.purge(OPERATOR, trashId);
    expect(await covers()).toEqual([{ file: 'covers/later.png' }]);
    await editor.trash.purge(OPERATOR, later.trashId);
    expect(await covers()).toEqual([]);
  });

  it('keeps the cover of an entry whose file is broken just now', async () => {
    const { editor, db, folder, trashId, covers } = await setUp();
    await db.insertInto('covers').values({ kind: 'scene', entry_id: 'mill', file: 'covers/later.png' }).execute();
    writeFiles(folder, { 'scenes/mill.json': '{"scene_id": "mill",,' });
    await editor.trash.purge(OPERATOR, trashId);
    expect(await covers()).toEqual([{ file: 'covers/later.png' }]);
  });
});

describe('deleting a model file', () => {
  const HARD = { isHard: true, withModel: true };
  const using = (lora_name) => ({ lora: { lora_name } });

  async function setUp(name, others = {}) {
    const disk = scratchFolder({
      'loras/xl/ink.safetensors': 'x',
      'loras/notes.txt': 'x',
      'loras2/out.safetensors': 'x',
    });
    const parts = await openEditing(
      { 'styles/ink.json': using(name), ...others },
      { LORA_DIRS: [join(disk, 'loras')] },
    );
    return { ...parts, disk, remove: (how = HARD) => parts.editor.trash.delete(OPERATOR, 'style', 'ink', how) };
  }

  it.each([
    [HARD, false],
    [{ isHard: true }, true],
    [{}, true],
  ])('with %j, the file stays: %s', async (how, stays) => {
    const { remove, disk } = await setUp('xl\\ink.safetensors', { 'styles/other.json': using('sd/ink.safetensors') });
    await remove(how);
    expect(existsSync(join(disk, 'loras/xl/ink.safetensors'))).toBe(stays);
  });

  it.each([
    ['looks/a.json', using('INK')],
    ['presets/a.json', { lora: 'other, ink:0.5' }],
    ['presets/a.json', { prompt: 'a kite <lora:xl/ink:1>' }],
    ['wildcards/a.txt', '<lora:ink:0.4>'],
    ['scenes/broken.json', '{"lora": {"lora_name": "xl/ink.safetensors"'],
    ['.trash/00000000000000000000/looks/a.json', using('xl/ink.safetensors')],
    ['.trash/00000000000000000000/looks/short.json', using('xl\\ink')],
    ['.trash/00000000000000000000/presets/a.json', { lora: ['other', 'glow, ink:0.5'] }],
    ['scenes/short.json', '{"lora": {"lora_name": "ink"'],
  ])('is refused while %s uses it', async (file, content) => {
    const { remove, disk, folder } = await setUp('xl/ink.safetensors', { [file]: content });
    await expect(remove()).rejects.toMatchObject(refusal('conflict', file));
    expect([join(disk, 'loras/xl/ink.safetensors'), join(folder, 'styles/ink.json')].map(existsSync)).toEqual([
      true,
      true,
    ]);
  });

  it.each(['../loras2/out.safetensors', 'linked/out.safetensors', 'notes.txt', 'gone.safetensors'])(
    'is refused for %s',
    async (name) => {
      const { remove, disk } = await setUp(name);
      symlinkSync(join(disk, 'loras2'), join(disk, 'loras/linked'), 'junction');
      await expect(remove()).rejects.toMatchObject(refusal('conflict', /inside LORA_DIRS/));
      expect([existsSync(join(disk, 'loras2/out.safetensors')), lstatSync(join(disk, 'loras/notes.txt')).size]).toEqual(
        [true, 1],
      );
    },
  );

  it('takes a checkpoint, unless it is the default', async () => {
    const disk = scratchFolder({ 'a.safetensors': 'x', 'b.gguf': 'x' });
    const files = {
      'checkpoints/a.json': { checkpoint_path: 'a.safetensors' },
      'checkpoints/b.json': { checkpoint_path: 'b.gguf' },
    };
    const { editor } = await openEditing(files, { DIFFUSION_MODEL_DIRS: [disk], TROUPE_CHECKPOINT: 'a' });
    await expect(editor.trash.delete(OPERATOR, 'checkpoint', 'a_safetensors', HARD)).rejects.toThrow(
      /TROUPE_CHECKPOINT/,
    );
    await editor.trash.delete(OPERATOR, 'checkpoint', 'b_gguf', HARD);
    expect(readdirSync(disk)).toEqual(['a.safetensors']);
  });
});
