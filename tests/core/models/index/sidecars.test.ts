import { chmodSync, existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { safetensors, writeModel } from '../../../rig/safetensors.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';
import { indexOf, withLoras } from './loras.js';

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const picture = () =>
  sharp({ create: { width: 960, height: 600, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();

describe.runIf(sharedDataAvailable('civitai'))("LoRA Manager's files", () => {
  const real = (name) => readJson(sharedData('civitai'), name);

  test.each([
    ['LORA_DIRS', 0],
    ['CHECKPOINT_DIRS', 1],
    ['EMBEDDING_DIRS', 2],
  ])('a sidecar written in %s fits the schema, and unknown keys survive', async (setting, branch) => {
    const root = scratchFolder();
    const civitai = { ...real('model-version-1387174.json'), description: null, customImages: [{ id: 'mine' }] };
    const sidecar = { civitai, notes: null, tags: 'ink', sha256: '', other_tool: { kept: [1] }, _mine: 1, modified: 5 };
    const { sha256 } = writeModel(join(root, 'ink.v1.safetensors'), { sidecar });
    writeModel(join(root, 'bare.safetensors'));
    const { models } = await indexOf({ [setting]: [root] });
    for (const name of ['ink.v1', 'bare'])
      await models.admin.edit(OPERATOR, name, { strength: 0.6, triggers: ['sumi'] });

    // An ordinary sidecar fits all three of the schema's alternatives, so its top-level oneOf cannot be used.
    const { oneOf, definitions } = real('lora-manager-metadata.schema.json');
    const validate = new Ajv({ strict: false }).compile({ type: 'object', ...oneOf[branch], definitions });
    expect(validate(sidecar)).toBe(false);
    for (const name of ['ink.v1', 'bare']) {
      validate(readJson(root, `${name}.metadata.json`));
      expect(validate.errors).toBeNull();
    }
    expect(readJson(root, 'ink.v1.metadata.json')).toMatchObject({
      ...{ sha256, file_name: 'ink.v1', preview_url: '', modified: 5, other_tool: { kept: [1] }, _mine: 1 },
      usage_tips: '{"strength":0.6}',
      civitai: { id: 1387174, trainedWords: ['sumi'], customImages: [{ id: 'mine' }] },
    });
  });

  test('.civitai.info serves where there is no sidecar, but lends no hash to another file', async () => {
    const version = real('model-version-1387174.json');
    const { models } = await withLoras({ ink: {} }, { 'ink.civitai.info': version });
    expect(models.byVersionId(1387174)).toMatchObject({
      displayName: version.model.name,
      civitaiModelId: version.modelId,
      flags: { matureLevel: version.images.reduce((union, { nsfwLevel }) => union | nsfwLevel, 0) },
      sha256: null,
    });
  });
});

describe('sidecars', () => {
  const text = '{\r\n"model_name": "Encre de Chîne", "favorite": "True", "usage_tips": "{\\"strength\\": \\"0.7\\"}"}';

  test.each([
    ['with a BOM', 'ink.metadata.json', `\ufeff${text}`],
    ['in UTF-16', 'ink.metadata.json', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in a code page', 'ink.metadata.json', Buffer.from(text, 'latin1')],
    ['with a last comma', 'ink.metadata.json', text.replace(/}$/, ',}')],
    ['named in capitals', 'INK.Metadata.JSON', text],
  ])('one saved %s reads like a clean one', async (_how, name, bytes) => {
    const { lora } = await withLoras({ ink: {} }, { [name]: bytes });
    expect(lora('ink')).toMatchObject({ displayName: 'Encre de Chîne', favourite: true, strength: 0.7, warning: null });
  });

  test('keeps every digit of a number that is too long for JavaScript', async () => {
    const root = scratchFolder({ 'ink.metadata.json': '{"other_tool": {"seed": 12345678901234567890}}' });
    writeModel(join(root, 'ink.safetensors'));
    const { models } = await indexOf({ LORA_DIRS: [root] });
    await models.admin.edit(OPERATOR, 'ink', { notes: 'Soft.' });
    expect(readFileSync(join(root, 'ink.metadata.json'), 'utf8')).toMatch(/12345678901234567890[\s\S]*Soft/);
  });

  test('a damaged one is reported, keeps its flags and is never overwritten', async () => {
    const { models, lora, root } = await withLoras({ ink: { sidecar: { civitai: { model: { sfwOnly: true } } } } });
    writeFileSync(join(root, 'ink.metadata.json'), '{"notes": "half');
    await models.rescan();
    expect(lora('ink')).toMatchObject({ flags: { sfwOnly: true }, warning: expect.stringContaining('Line 1') });
    await expect(models.admin.edit(OPERATOR, 'ink', { notes: 'new' })).rejects.toThrow(
      'ink.metadata.json cannot be read',
    );
    expect(readFileSync(join(root, 'ink.metadata.json'), 'utf8')).toBe('{"notes": "half');
  });

  test('one that is not UTF-8 is copied before it is rewritten', async () => {
    const bytes = Buffer.from(text, 'latin1');
    const { models, root } = await withLoras({ ink: {} }, { 'ink.metadata.json': bytes });
    await models.admin.edit(OPERATOR, 'ink', { notes: 'Soft' });
    expect(readFileSync(join(root, 'ink.metadata.json.bak'))).toEqual(bytes);
  });

  test('an emptied one keeps its flags', async () => {
    const { models, lora, root } = await withLoras({ ink: { sidecar: { civitai: { model: { poi: true } } } } });
    writeFileSync(join(root, 'ink.metadata.json'), '');
    await models.rescan();
    expect(lora('ink')).toMatchObject({ flags: { poi: true }, warning: expect.stringContaining('Mend or remove') });
  });

  test('edits made at once all land', async () => {
    const { models, lora } = await withLoras({ ink: {} });
    const edits = [{ notes: 'Soft' }, { favourite: true }, { strength: 0.5 }, { tags: ['style'] }];
    await Promise.all(edits.map((edit) => models.admin.edit(OPERATOR, 'ink', edit)));
    await models.rescan();
    expect(lora('ink')).toMatchObject(Object.assign({}, ...edits));
  });

  test.skipIf(process.platform === 'win32')('a read-only root works, and catches up once it is writable', async () => {
    const [root, home] = [scratchFolder(), scratchFolder()];
    writeModel(join(root, 'ink.safetensors'), { sidecar: { tags: ['style'] } });
    const { models } = await indexOf({ LORA_DIRS: [root] }, { home });
    const [ink, bytes] = [models.find('lora', 'ink'), await picture()];
    await models.hash(ink);
    chmodSync(home, 0o777);
    chmodSync(root, 0o555);
    // Permissions do not bind the superuser.
    const user = process.geteuid();
    process.seteuid(user || 65534);
    try {
      await models.admin.edit(OPERATOR, 'ink', { notes: 'Soft' });
      await models.savePreview(ink, bytes, 2);
      await models.rescan();
    } finally {
      process.seteuid(user);
      chmodSync(root, 0o755);
    }
    expect(models.get(ink.id)).toMatchObject({ notes: 'Soft', tags: ['style'], preview: { level: 2 } });
    expect(readdirSync(root).sort()).toEqual(['ink.metadata.json', 'ink.safetensors']);
    expect(readJson(root, 'ink.metadata.json')).toEqual({ tags: ['style'] });

    await models.admin.edit(OPERATOR, 'ink', { favourite: true });
    expect(readJson(root, 'ink.metadata.json')).toMatchObject({ notes: 'Soft', favorite: true, tags: ['style'] });
  });

  test('an edit of a large file does not wait for its hash', async () => {
    const { models, root, tasks, written } = await withLoras({ big: {} });
    truncateSync(written.big.path, 2 ** 30 + 1);
    expect(await models.admin.edit(OPERATOR, 'big', { favourite: true })).toMatchObject({
      favourite: true,
      sha256: null,
    });
    expect(existsSync(join(root, 'big.metadata.json'))).toBe(false);
    expect((await tasks.list(OPERATOR, { limit: 9 })).items).toMatchObject([{ kind: 'models.hash' }]);
  });

  test('previews are chosen in order, and a new one comes first', async () => {
    const { models, lora, root } = await withLoras({ ink: {} }, { 'ink.png': 'a', 'ink.preview.jpg': 'b' });
    expect(lora('ink').preview).toEqual({ path: join(root, 'ink.preview.jpg'), level: 0 });
    await expect(models.savePreview(lora('ink'), Buffer.from('<svg/>'))).rejects.toThrow('must be a whole PNG');
    const { preview } = await models.savePreview(lora('ink'), await picture(), 4);
    expect(preview).toEqual({ path: join(root, 'ink.webp'), level: 4 });
    expect(await sharp(readFileSync(preview.path)).metadata()).toMatchObject({ format: 'webp', width: 480 });
    expect(readJson(root, 'ink.metadata.json').preview_url).toMatch(/\/ink\.webp$/);
  });
});

describe('hashes', () => {
  test('both come from one pass, and any kind finds the model', async () => {
    const metadata = { sshs_model_hash: '0xABCDEF0123456789', padding: 'x'.repeat(300_000) };
    const { models, lora, written } = await withLoras({ ink: { tensors: { weight: [400_000] }, metadata } });
    const { sha256, autov3 } = written.ink;
    expect(lora('ink').sha256).toBeNull();
    const fractions = [];
    expect(await models.hash(lora('ink'), undefined, (fraction) => fractions.push(fraction))).toEqual({
      sha256,
      autov3,
    });
    expect(fractions.at(-1)).toBe(1);
    for (const hash of [
      sha256.toUpperCase(),
      sha256.slice(0, 10),
      sha256.slice(0, 12),
      `0x${autov3}`,
      'abcdef012345',
    ]) {
      expect(models.byHash(hash)).toBe(lora('ink'));
    }
    expect([models.byHash(''), models.byHash(sha256.slice(0, 4))]).toEqual([undefined, undefined]);
  });

  test('a replaced file loses its old hash, also the one in its sidecar', async () => {
    const { models, lora, written } = await withLoras({ ink: {} });
    await models.admin.edit(OPERATOR, 'ink', { favourite: true });
    const { sha256 } = writeModel(written.ink.path, { content: 'retrained' });
    await models.rescan();
    expect(lora('ink')).toMatchObject({ sha256: null, claimedAutov3: null, favourite: true });
    expect((await models.hash(lora('ink'))).sha256).toBe(sha256);
  });

  test('hashing can be stopped half way', async () => {
    const { models, lora, written } = await withLoras({ big: {} });
    truncateSync(written.big.path, 2 ** 28);
    const abort = new AbortController();
    await expect(models.hash(lora('big'), abort.signal, () => abort.abort(new Error('Enough')))).rejects.toThrow(
      'Enough',
    );
    expect(lora('big').sha256).toBeNull();
  });

  test('duplicates are told apart by bytes, weights and name', async () => {
    const { models } = await withLoras(
      {
        a: { content: '1' },
        b: { content: '1' },
        c: { content: '2' },
        d: { content: '2', metadata: { x: 'y' } },
        'x/e': {},
        'y/e': {},
      },
      { 'cut.safetensors': safetensors({ content: '1' }).subarray(0, 99) },
    );
    for (const model of models.list('lora')) await models.hash(model);
    const groups = models.admin
      .duplicates(OPERATOR)
      .map(({ same, models }) => [same, ...models.map(({ displayName }) => displayName)]);
    expect(groups).toEqual([
      ['file', 'a', 'b'],
      ['weights', 'c', 'd'],
      ['name', 'e', 'e'],
    ]);
  });
});

test("takes the trigger and the weight from A1111's notes, and passes over another tool's file of that name", async () => {
  const notes = Buffer.from('\ufeff{"activation text": "ink wash", "preferred weight": 0.6}', 'utf16le');
  const { lora } = await withLoras({ ink: {}, glow: {} }, { 'Ink.json': notes, 'glow.json': '[1' });
  expect(lora('ink')).toMatchObject({ triggers: ['ink wash'], strength: 0.6 });
  expect([lora('glow').strength, lora('glow').warning ?? null]).toEqual([null, null]);
});
