import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { KIND_NAMES, KINDS } from '../../../../core/library/entries/kinds.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { catalogueOf, idsOf, openFolder } from './open.js';

const ZOE = { character_id: 'zoe', character_name: 'Zoë “Ace”', identity: { hair: 'see http://a, ]' }, mine: [1] };
const CLEAN = JSON.stringify(ZOE, null, 2);

describe('an entry', () => {
  it.each(KIND_NAMES)('of kind %s takes its id from the file and its name from the id', async (kind) => {
    const file = `${KINDS[kind].folder}/plain.json`;
    const catalogue = await catalogueOf({ [file]: {} });
    expect(catalogue.list(kind)).toEqual([
      { kind, id: 'plain', slug: 'plain', name: 'plain', file, adult: false, minor: false, data: {} },
    ]);
  });

  it.each([
    ['a BOM', iconv.encode(CLEAN, 'utf-8', { addBOM: true })],
    ['UTF-16 LE', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['UTF-16 BE and no BOM', iconv.encode(CLEAN, 'utf-16be')],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['comments', `// mine\n${CLEAN.replace('{', '{ /* note */')}`],
    ['trailing commas', CLEAN.replace('1\n', '1,\n').replace(/\n}$/, ',\n}')],
    ['no-break spaces as indent', CLEAN.replaceAll('  ', '\u00a0\u00a0')],
    ['a closing Ctrl-Z', `${CLEAN}\x1a`],
  ])('saved with %s reads like a clean one', async (_how, content) => {
    const catalogue = await catalogueOf({ 'characters/zoe.json': content });
    expect(catalogue.problems).toEqual([]);
    expect(JSON.stringify(catalogue.find('character', 'zoe').data)).toBe(JSON.stringify(ZOE));
  });

  it('is found under upper-case names and in subfolders, and clutter is passed over', async () => {
    const catalogue = await catalogueOf({
      'CLOTHING/Cape.JSON': {},
      'CLOTHING/winter/parka.json': {},
      'CLOTHING/._Cape.json': 'resource fork',
      'CLOTHING/.trash/old.json': {},
      'CLOTHING/notes.txt': 'notes',
      'tags/other.json': 'not ours',
    });
    expect(idsOf(catalogue, 'outfit')).toEqual(['Cape', 'parka']);
    expect(catalogue.problems).toEqual([]);
  });

  it('is read through a linked folder, once, even when a link leads back', async () => {
    const elsewhere = scratchFolder({ 'dock.json': {} });
    const folder = scratchFolder();
    symlinkSync(elsewhere, join(folder, 'scenes'), 'junction');
    symlinkSync(elsewhere, join(elsewhere, 'again'), 'junction');
    const catalogue = (await openFolder(folder)).library.current();
    expect(idsOf(catalogue, 'scene')).toEqual(['dock']);
    expect(catalogue.problems).toEqual([]);
  });

  it('may use strings for numbers and booleans, lists for text, null for nothing and any wardrobe shape', async () => {
    const catalogue = await catalogueOf({
      'characters/flat.json': { wardrobe: { top: ['vest', 'tie'] }, identity: null, lora: { lora_weight: '0.8' } },
      'characters/nested.json': { wardrobe: { winter: { top: 'parka' } }, participants: { solo_focus: 'True' } },
      'checkpoints/a.json': { steps: '30', cfg: '', clip_skip: -2, text_encoders: ['a', 'b'] },
      'presets/p.json': { character: { character_id: null }, fields: { 'identity::hair': 'random' }, seed: 7 },
    });
    expect(catalogue.problems).toEqual([]);
    expect(idsOf(catalogue, 'character')).toEqual(['flat', 'nested']);
  });

  it('carries its adult and minor flags', async () => {
    const catalogue = await catalogueOf({
      'scenes/a.json': { nsfw: 'true' },
      'scenes/b.json': { nsfw: false, tags: { nsfw: true } },
      'scenes/c.json': { nsfw: 'false', minor: 1 },
    });
    expect(catalogue.list('scene')).toMatchObject([
      { adult: true, minor: false },
      { adult: true, minor: false },
      { adult: false, minor: true },
    ]);
  });

  it('keeps a key named __proto__ as data', async () => {
    const catalogue = await catalogueOf({ 'scenes/a.json': '{"__proto__": {"scene_id": "other"},}' });
    expect(Object.keys(catalogue.find('scene', 'a').data)).toEqual(['__proto__']);
  });
});

describe('a broken file', () => {
  it.each([
    ['a missing comma', '{\n"a": 1\n"b": 2\n}', 3, /comma is missing/],
    ['single quotes', "{\n'a': 1}", 2, /double quotes/],
    ['a lone backslash', '{\n"a": "x\\y"}', 2, /backslash/],
    ['a backslash that makes a line break', '{"lora": {\n"lora_name": "x\\new"}}', 2, /"lora.lora_name" must/],
    ['no end', '{\n"a": 1', 2, /never closed/],
    ['no content', '', 1, /empty/],
    ['only a comment', '// soon', 1, /value is missing/],
    ['a list at the top', '\n[{}]', 2, /one object/],
    ['binary content', Buffer.from([0x89, 0x50, 0, 0, 0]), 1, /not text/],
    ['another code page', iconv.encode('{\n"a": "Привет"}', 'windows-1251'), 2, /Save it as UTF-8/],
    ['two encodings', Buffer.concat([Buffer.from('{\n"a": "é'), Buffer.from('é"}', 'latin1')]), 2, /mixed encoding/],
    ['a code fence', '```json\n{}\n```', 1, /code fence/],
    ['a word for a number', '{\r\n"lora": {\r\n"lora_weight": "0,8"}}', 3, /"lora.lora_weight" must be a number/],
    ['an unclear flag', '{\n"minor": "perhaps"}', 2, /"minor" must be true or false/],
    ['an unclear flag in tags', '{"tags": {\n"nsfw": "perhaps"}}', 2, /"tags.nsfw" must be true or false/],
    ['text for a section', '{\n\n"identity": "tall"}', 3, /"identity" must be an object/],
    ['a fault in a nested wardrobe', '{"wardrobe": {"winter": {\n"top": {}}}}', 2, /"wardrobe.winter.top"/],
    ['endless nesting', `{"a":\n${'['.repeat(100_000)}${']'.repeat(100_000)}}`, 2, /more than 32 deep/],
    ['too many bytes', { notes: 'x'.repeat(1024 * 1024) }, undefined, /larger than 1 MB/],
  ])('with %s is reported by name, line and cause, and the rest loads', async (_what, content, line, cause) => {
    const catalogue = await catalogueOf({ 'characters/bad.json': content, 'characters/good.json': {} });
    expect(catalogue.problems).toEqual([
      { file: 'characters/bad.json', line, cause: expect.stringMatching(cause), type: 'broken' },
    ]);
    expect(idsOf(catalogue, 'character')).toEqual(['good']);
  });

  it('includes a preset whose seed would be rounded', async () => {
    const { problems } = await catalogueOf({ 'presets/p.json': '{"seed": 18446744073709551615}' });
    expect(problems).toMatchObject([{ cause: expect.stringContaining('in quotes') }]);
  });
});

it('reports a library folder that does not exist', async () => {
  const { library } = await openFolder(join(scratchFolder(), 'typo'));
  expect(library.current().problems).toMatchObject([{ cause: expect.stringContaining('TROUPE_LIBRARY') }]);
});

describe('a wildcard', () => {
  it('has one choice a line, and is named by its path in any case', async () => {
    const catalogue = await catalogueOf({
      'Wildcards/Colours/Warm.TXT': iconv.encode('# warm\r\n café \r\n\r\nred, bright', 'utf-16le', { addBOM: true }),
      'Wildcards/sky.txt': 'clear',
    });
    expect(catalogue.wildcardNames()).toEqual(['Colours/Warm', 'sky']);
    expect(catalogue.wildcard('colours\\warm')).toEqual(['café', 'red, bright']);
    expect(catalogue.wildcard('constructor')).toBeUndefined();
  });

  it('with no choices is reported', async () => {
    const catalogue = await catalogueOf({ 'wildcards/none.txt': '# later\n' });
    expect(catalogue.problems).toMatchObject([{ file: 'wildcards/none.txt', type: 'broken' }]);
    expect(catalogue.wildcardNames()).toEqual([]);
  });
});
