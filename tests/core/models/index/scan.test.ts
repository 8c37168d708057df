import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { readHeader } from '../../../../core/models/index/header.js';
import { safetensors, writeModel } from '../../../rig/safetensors.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { indexOf, withLoras } from './loras.js';

const namesOf = (models) => models.map(({ name }) => name);

function gguf() {
  const u32 = (value) => Buffer.from(new Uint32Array([value]).buffer);
  const u64 = (value) => Buffer.concat([u32(value), u32(0)]);
  const text = (value) => Buffer.concat([u64(value.length), Buffer.from(value)]);
  const value = [text('general.architecture'), u32(8), text('flux')];
  const tensor = [text('double_blocks.0.img_attn.qkv.weight'), u32(2), u64(64), u64(8), u32(1), u64(0)];
  return Buffer.concat([Buffer.from('GGUF'), u32(3), u64(1), u64(1), ...value, ...tensor, Buffer.alloc(1024 + 32)]);
}

describe('headers', () => {
  test.each(['sd1', 'sd2', 'sdxl', 'sd3', 'flux'])('tensors of %s beat a wrong label', async (family) => {
    const wrong = family === 'sd1' ? 'flux1' : 'sd_1.5';
    const { lora } = await withLoras({ ink: { family, metadata: { ss_base_model_version: wrong } } });
    expect(lora('ink').family).toBe(family);
    expect(lora('ink').baseModel).toBe(
      { sd1: 'SD 1.5', sd2: 'SD 2.1', sdxl: 'SDXL 1.0', sd3: 'SD 3', flux: 'Flux.1 D' }[family],
    );
  });

  test('labels refine what tensors tell, and serve when they tell nothing', async () => {
    const { lora } = await withLoras({
      pony: { metadata: { ss_base_model_version: 'sdxl_base_v1-0', ss_sd_model_name: 'ponyV6.safetensors' } },
      chroma: { family: 'flux', metadata: { ss_base_model_version: 'chroma' } },
      plain: { tensors: { weight: [1] }, metadata: { 'modelspec.architecture': 'stable-diffusion-v1/lora' } },
      unknown: { tensors: { weight: [1] }, metadata: { ss_base_model_version: 'pencil' } },
    });
    expect(['pony', 'chroma', 'plain', 'unknown'].map((name) => [lora(name).family, lora(name).baseModel])).toEqual([
      ['sdxl', 'Pony'],
      ['chroma', 'Chroma'],
      ['sd1', 'SD 1.5'],
      [null, null],
    ]);
  });

  test('triggers come from every subset, and captions stay a hint', async () => {
    const subsets = [{ class_tokens: 'inkwash' }, { class_tokens: 'painting', is_reg: true }];
    const metadata = {
      ss_datasets: JSON.stringify([{ subsets }, { subsets: [{ class_tokens: 'dry brush' }] }]),
      ss_tag_frequency: JSON.stringify({ a: { ' reeds': 2, heron: 3 }, b: { reeds: 2 } }),
    };
    const { lora } = await withLoras({
      ink: { metadata },
      phrase: { metadata: { ...metadata, 'modelspec.trigger_phrase': 'sumi, wet' } },
    });
    expect(lora('ink')).toMatchObject({ triggers: ['inkwash', 'dry brush'], trainingTags: ['reeds', 'heron'] });
    expect(lora('phrase').triggers).toEqual(['sumi', 'wet']);
  });

  test.each([
    ['empty', Buffer.alloc(0)],
    ['cut short', safetensors().subarray(0, -1)],
    ['cut short', safetensors().subarray(0, 20)],
    ['web page', '<!DOCTYPE html><title>Sign in</title>'],
    ['not a safetensors', 'nothing of the kind'],
    ['64 MB', Buffer.concat([Buffer.alloc(8, 255), Buffer.from('{}')])],
  ])('a bad file is listed as broken: %s', async (reason, bytes) => {
    const { lora } = await withLoras({}, { 'bad.safetensors': bytes });
    expect(lora('bad').broken).toContain(reason);
  });

  test('models that list the same tensors keep their own metadata and damage, however the header is laid out', () => {
    const path = join(scratchFolder(), 'model.safetensors');
    const table = JSON.stringify({
      emb_params: { shape: [1, 768], data_offsets: [0, 8], dtype: 'F16' },
      weight: { dtype: 'F16', shape: [4], data_offsets: [8, 16] },
    });
    const layouts = [
      (metadata) => `{"__metadata__":${metadata},${table.slice(1)}`,
      (metadata) => `${table.slice(0, -1)},"__metadata__":${metadata}}`,
      (metadata) => `{ "__metadata__": ${metadata}, ${table.slice(1)}`,
    ];
    const titles = fc.string({ unit: fc.constantFrom('a', 'é', '"', '}', ',', '\\', '"},') });
    fc.assert(
      fc.property(fc.constantFrom(...layouts), titles, fc.boolean(), (layout, title, isCut) => {
        const json = Buffer.from(layout(JSON.stringify(title ? { 'modelspec.title': title } : {})));
        const length = Buffer.from(new BigUint64Array([BigInt(json.length)]).buffer);
        const bytes = Buffer.concat([length, json, Buffer.alloc(isCut ? 15 : 16)]);
        writeFileSync(path, bytes);
        const facts = readHeader(path, bytes.length);
        expect([facts.architecture, facts.title ?? '', 'broken' in facts]).toEqual(['sd1', title, isCut]);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('GGUF files and embeddings are read too', async () => {
    const { models } = await indexOf({
      DIFFUSION_MODEL_DIRS: [scratchFolder({ 'q8.gguf': gguf(), 'cut.gguf': gguf().subarray(0, 600) })],
      EMBEDDING_DIRS: [scratchFolder({ 'soft.safetensors': safetensors({ tensors: { emb_params: [2, 768] } }) })],
    });
    expect(models.find('checkpoint', 'q8')).toMatchObject({ type: 'diffusion_model', family: 'flux', broken: null });
    expect(models.find('diffusion_model', 'cut').broken).toContain('cut short');
    expect(models.find('embedding', 'soft').family).toBe('sd1');
  });

  test('no damage makes the reader throw', () => {
    const folder = scratchFolder();
    const samples = fc.constantFrom(
      ['a.gguf', gguf()],
      ['a.safetensors', safetensors({ metadata: { ss_datasets: '[{}]' } })],
    );
    const damage = fc.array(fc.tuple(fc.nat(160), fc.nat(255)), { maxLength: 6 });
    const property = fc.property(samples, damage, ([name, sound], edits) => {
      const bytes = Buffer.from(sound);
      for (const [at, value] of edits) bytes[at] = value;
      writeFileSync(join(folder, name), bytes);
      expect(readHeader(join(folder, name), bytes.length)).toBeTypeOf('object');
    });
    fc.assert(property, { seed: 11, numRuns: 400 });
  });
});

describe('names and links', () => {
  test('awkward names resolve to themselves', async () => {
    const quoted = process.platform === 'win32' ? [] : ['Bob "B"'];
    const names = ['my lora', 'Wan2.2 ink.v1', 'a (b) [c]', '50%20off', '50 off', ...quoted];
    const { lora } = await withLoras(Object.fromEntries(names.map((name) => [name, {}])));
    for (const name of names) expect(lora(name).name).toBe(`${name}.safetensors`);
  });

  test('a name in two folders is ambiguous, and a near miss is only suggested', async () => {
    const { lora, models } = await withLoras({ 'a/ink': {}, 'b/ink': {}, watercolour: {} });
    expect([lora('ink'), lora('watercolor')]).toEqual([undefined, undefined]);
    expect(lora('B\\Ink').name).toBe('b/ink.safetensors');
    await expect(models.admin.show(OPERATOR, 'ink')).rejects.toThrow(/a\/ink.*b\/ink/);
    await expect(models.admin.show(OPERATOR, 'watercolor')).rejects.toThrow(/Did you mean.*watercolour/);
  });

  test('a folder linked under two roots, with a loop, is indexed once and keeps its flags under every name', async () => {
    const [first, second, shared] = [scratchFolder(), scratchFolder(), scratchFolder()];
    writeModel(join(shared, 'ink.safetensors'), { sidecar: { civitai: { model: { poi: true } } } });
    symlinkSync(shared, join(first, 'one'), 'junction');
    symlinkSync(shared, join(second, 'two'), 'junction');
    symlinkSync(shared, join(shared, 'loop'), 'junction');
    const { models, serve } = await indexOf({ LORA_DIRS: [first, second] });
    serve('gpu', { loras: ['two/ink.safetensors', 'two/loop/loop/ink.safetensors'] });
    expect(models.list('lora')).toMatchObject([{ name: 'one/ink.safetensors', servers: ['gpu'] }]);
    expect(models.find('lora', 'two/loop/loop/ink').flags.poi).toBe(true);
  });
});

describe('rescans', () => {
  test('only what changed is new, and the list stays the same array until then', async () => {
    const { models, root, lora } = await withLoras({ ink: {}, glow: {}, old: {} });
    const [list, ink] = [models.list('lora'), lora('ink')];
    let events = 0;
    models.on('changed', () => events++);
    expect(await models.rescan()).toMatchObject({ files: 3, added: 0, changed: 0, removed: 0 });
    expect(models.list('lora')).toBe(list);

    writeModel(join(root, 'glow.safetensors'), { family: 'flux' });
    writeModel(join(root, 'new.safetensors'));
    rmSync(join(root, 'old.safetensors'));
    expect(await models.rescan()).toMatchObject({ files: 3, added: 1, changed: 1, removed: 1 });
    expect([lora('glow').family, events]).toEqual(['flux', 1]);
    expect(lora('ink')).toBe(ink);
  });

  test.each(['missing', 'an empty mount point'])('a root that is %s forgets nothing, across a restart', async (how) => {
    const root = join(scratchFolder(), 'drive');
    const { sha256 } = writeModel(join(root, 'ink.safetensors'), { sidecar: { notes: 'Best at 0.6' } });
    const database = join(scratchFolder(), 'troupe.db');
    const before = await indexOf({ LORA_DIRS: [root] }, { database });
    await before.models.hash(before.models.find('lora', 'ink'));
    await before.close();

    renameSync(root, `${root}-away`);
    if (how !== 'missing') mkdirSync(root);
    const { models } = await indexOf({ LORA_DIRS: [root] }, { database });
    expect(models.byHash(sha256)).toMatchObject({ offline: true, notes: 'Best at 0.6' });
    await expect(models.admin.edit(OPERATOR, 'ink', { notes: '' })).rejects.toThrow('Check its drive');

    rmSync(root, { recursive: true, force: true });
    renameSync(`${root}-away`, root);
    await models.rescan();
    expect(models.byHash(sha256)).toMatchObject({ offline: false, notes: 'Best at 0.6' });
  });

  test('servers are merged in, and a model keeps its id when its file appears', async () => {
    const { models, serve, lora, root } = await withLoras({ 'styles/ink': {}, hidden: {} });
    serve('a', { loras: ['styles\\ink.safetensors', 'far.safetensors'] });
    serve('b', { loras: ['styles/ink.safetensors'] });
    expect(lora('ink').servers).toEqual(['a', 'b']);
    expect(namesOf(models.admin.search(OPERATOR, { state: 'unseen', limit: 9 }).items)).toEqual(['hidden.safetensors']);

    const { id, path } = await models.admin.edit(OPERATOR, 'far', { favourite: true });
    expect(path).toBeNull();
    writeModel(join(root, 'far.safetensors'));
    await models.rescan();
    expect(lora('far')).toMatchObject({ id, root, favourite: true, servers: ['a'] });
  });
});

test('search goes by name, trigger, tag, folder and base model', async () => {
  const { models } = await withLoras({
    'art/a_dark_ink': { family: 'sd1' },
    'art/deep/Ínk': { sidecar: { tags: ['Style'], base_model: 'Pony', favorite: true } },
    'artists/brush': { metadata: { 'modelspec.trigger_phrase': 'inky_strokes' } },
    inkblot: { sidecar: { exclude: true } },
  });
  const found = (filters) =>
    models.admin.search(OPERATOR, { limit: 9, ...filters }).items.map(({ displayName }) => displayName);
  expect(found({ query: 'INK' })).toEqual(['Ínk', 'a_dark_ink', 'brush']);
  expect(found({ trigger: 'inky strokes' })).toEqual(['brush']);
  expect(found({ folder: 'art' })).toEqual(['a_dark_ink', 'Ínk']);
  expect(found({ baseModel: 'sdxl' })).toEqual(['Ínk', 'brush']);
  for (const filters of [{ tag: 'style' }, { baseModel: 'pony' }, { favourite: true }])
    expect(found(filters)).toEqual(['Ínk']);
  expect(found({ state: 'excluded' })).toEqual(['inkblot']);
  expect(found({ limit: 2, cursor: '2' })).toEqual(['brush']);
  expect(() => models.admin.search({ ...OPERATOR, isOperator: false }, { limit: 1 })).toThrow(/operator/i);
});
