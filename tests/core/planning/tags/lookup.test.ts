import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { lintPrompt } from '../../../../core/planning/tags/lint.js';
import { openTagIndex } from '../../../../core/planning/tags/tag-index.js';
import { TAG_TOOLS } from '../../../../core/planning/tags/tools.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { foreignDatabase, homeWith, names, TAG_LIST } from './samples.js';

const index = openTagIndex(homeWith());
afterAll(index.close);
const search = (query, more = {}) => names(index.search({ query, ...more }));
const suggest = (partial, more = {}) => names(index.suggest({ partial, ...more }));

function open(settings) {
  const opened = openTagIndex(settings);
  onTestFinished(opened.close);
  return opened;
}

describe('search and suggest', () => {
  it.each([
    ['cat', 'cat'],
    ['miku', 'hatsune_miku'],
    ['/lh', 'long_hair'],
    ['^_^', '^_^'],
    ['^', '^_^'],
    [':D', ':d'],
    ['\\m/', '\\m/'],
    ['d.va', 'd.va_(overwatch)'],
    ["jack-o'", "jack-o'-lantern"],
    ['"harbour"_sign', '"harbour"_sign'],
    ['(Blue Hair:1.2)', 'blue_hair'],
    ['hatsune mkiu', 'hatsune_miku'],
    ['looking_at_vewer', 'looking_at_viewer'],
    ['loking at vie', 'looking_at_viewer'],
    ['mkiu hatsnue', 'hatsune_miku'],
    ['kitty', 'cat_ears'],
  ])('answer %s with %s first', (typed, name) => {
    expect([search(typed)[0], suggest(typed)[0]]).toEqual([name, name]);
  });

  it('put an exact name first and the rest by post count, within the limit and the category', () => {
    expect(search('cat')).toEqual(['cat', 'cat_ears', 'catalogue_of_winds']);
    expect(suggest('ca', { limit: 2 })).toEqual(['cat_ears', 'cat']);
    expect(index.search({ query: 'cat', category: 'copyright' })).toEqual([
      { name: 'catalogue_of_winds', post_count: 200, category: 'copyright', is_deprecated: false },
    ]);
    expect([search('general'), search('_meta'), search(' ')]).toEqual([[], [], []]);
  });

  it.each([
    ['hair long', ['long_hair', 'very_long_hair']],
    ['"hair long"', []],
    ['"cat"', ['cat', 'cat_ears']],
    ['hair AND bl', ['blue_hair']],
    ['hair NOT long NOT blue', ['hair_between_eyes']],
    ['hair AND NOT "long hair"', ['blue_hair', 'hair_between_eyes']],
    ['boat OR coat', ['red_coat', 'boat']],
    ['black AND', ['black_and_white_kite']],
  ])('read the query %s', (query, expected) => {
    expect(search(query)).toEqual(expected);
  });

  it('take any text without an error, and never repeat a tag', () => {
    const piece = fc.constantFrom(
      ...'" " * ( ) : ^ - + { } \\ \0 \ud800 _ , AND OR NOT NEAR words: hair cat 水 ´ ﬁ'.split(' '),
      ' ',
    );
    const text = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 40 }),
      fc.tuple(fc.array(piece, { maxLength: 30 }), fc.constantFrom('', ' ')).map(([all, gap]) => all.join(gap)),
    );
    fc.assert(
      fc.property(text, fc.constantFrom(undefined, 'general'), (typed, category) => {
        for (const found of [search(typed, { category }), suggest(typed, { category })])
          expect(found).toEqual([...new Set(found)]);
        const { valid, deprecated, invalid } = index.validate([typed]);
        expect([...valid, ...deprecated, ...invalid]).toEqual([typed]);
        for (const { tag } of lintPrompt(index, typed)) expect(typed).toContain(tag);
      }),
      { seed: 8, numRuns: 1500 },
    );
  });

  it('name the argument that is out of bounds', () => {
    expect(() => search('a', { limit: 201 })).toThrow(/^limit:.*200/);
    expect(() => suggest('a', { limit: 51 })).toThrow(/^limit:.*50/);
    expect(() => search('a', { category: 'species' })).toThrow(/^category:.*general/);
    expect(() => search('a'.repeat(501))).toThrow(/^query:.*500/);
  });

  it('hide adult tags, and those that imply one, unless the instance allows them', () => {
    const settings = homeWith({ 'tags.csv': TAG_LIST, 'implications.csv': 'boat,dress\ndress,nude\nnude,boat' });
    const offered = (tags) => [
      ...names(tags.search({ query: 'nude OR boat' })),
      ...Object.values(tags.validate(['nudde']).replacements),
    ];
    expect(offered(open(settings))).toEqual([]);
    expect(offered(open({ ...settings, TROUPE_ALLOW_ADULT: true }))).toEqual(['nude', 'boat', 'nude']);
  });
});

describe('validate', () => {
  it('reads tags as prompts write them', () => {
    const valid = ['Long Hair', '(smile:1.2)', '((cat))', '[cat]', '( cat : 0.8 )', 'cat:1.1', 'd.va \\(overwatch\\)'];
    valid.push('(d.va \\(overwatch\\):1.1)', '16:9', '(16:9:1.2)', '(:d:1.3)', '\\m/', '2001', 'grin');
    expect(index.validate(valid)).toEqual({ valid, deprecated: [], invalid: [], replacements: {} });
  });

  it('replaces aliases and near misses', () => {
    expect(index.validate(['LongHair', 'blue hiar', 'zeppelin', ''])).toEqual({
      valid: [],
      deprecated: ['LongHair'],
      invalid: ['blue hiar', 'zeppelin', ''],
      replacements: { LongHair: 'long_hair', 'blue hiar': 'blue_hair' },
    });
  });
});

describe('the lint of a prompt', () => {
  it('remarks on slips, aliases and unknown tags, inside groups too', () => {
    expect(lintPrompt(index, '(blue hiar, smiling:1.2), looking at vewer, cat, red boat, serene')).toEqual([
      { tag: 'blue hiar', type: 'misspelt', replacement: 'blue_hair' },
      { tag: 'smiling', type: 'deprecated', replacement: 'smile' },
      { tag: 'looking at vewer', type: 'misspelt', replacement: 'looking_at_viewer' },
      { tag: 'red boat', type: 'unknown' },
      { tag: 'serene', type: 'unknown' },
    ]);
  });

  it('passes over prose, quality words and syntax', () => {
    const prompt =
      'a boat, tall ships drift past slowly, masterpiece, (best quality:1.2), high resolution, score_9, 8k';
    expect(lintPrompt(index, `${prompt}, <lora:ink:0.5>, __weather__, {dawn|dusk}, embedding:soft BREAK cat`)).toEqual(
      [],
    );
  });
});

describe('where the index comes from', () => {
  it('says how to get one, and then sees it and each later one without reopening', () => {
    const settings = { TROUPE_HOME: join(scratchFolder(), 'new') };
    const tags = open(settings);
    expect(tags.isAvailable()).toBe(false);
    for (const tool of TAG_TOOLS) {
      expect(() => tool.run(tags, { query: 'a', partial: 'a', tags: [] })).toThrow(
        /troupe tags sync.*troupe tags import/,
      );
    }
    for (const name of ['kite_one', 'kite_two']) {
      homeWith({ 'tags.csv': `${name},0,5` }, settings);
      expect(names(tags.search({ query: 'kite' }))).toEqual([name]);
    }
  });

  it("follows another program's database without writing to it", () => {
    const file = foreignDatabase();
    const before = readFileSync(file);
    const tags = open({ ...homeWith(), DANBOORU_TAGS_DB: file });
    expect(names(tags.search({ query: 'paper' }))).toEqual(['paper_lamp', 'paper_fox', 'paper_lantern']);
    expect(names(tags.suggest({ partial: 'paper_la' }))).toEqual(['paper_lantern']);
    expect(tags.validate(['paper lamp', 'cat'])).toMatchObject({ deprecated: ['paper lamp'], invalid: ['cat'] });
    expect(readFileSync(file).equals(before)).toBe(true);
    new Sqlite(file).exec("INSERT INTO tags VALUES (10, 'cat', 5, 0, 0)").close();
    expect(tags.validate(['cat']).valid).toEqual(['cat']);
  });

  it('reads that database when the home cannot be written', () => {
    const tags = open({ TROUPE_HOME: join(scratchFolder({ file: '' }), 'file'), DANBOORU_TAGS_DB: foreignDatabase() });
    expect(names(tags.search({ query: 'fox' }))).toEqual(['paper_fox']);
  });

  it('names the setting when its file is missing or no database', () => {
    const folder = scratchFolder({ 'tags.csv': TAG_LIST });
    for (const name of ['tags.csv', 'missing.db', '.', 'tags.csv/inside']) {
      const tags = open({ TROUPE_HOME: folder, DANBOORU_TAGS_DB: join(folder, name) });
      expect(tags.isAvailable()).toBe(false);
      expect(() => tags.validate(['cat'])).toThrow(/DANBOORU_TAGS_DB/);
    }
  });

  it('reports a damaged index, which an import mends', () => {
    const settings = homeWith();
    writeFileSync(join(settings.TROUPE_HOME, 'tags.db'), 'damaged'.repeat(100));
    const tags = open(settings);
    expect(() => tags.validate(['cat'])).toThrow(/cannot be read.*Make it again/);
    homeWith(undefined, settings);
    expect(tags.validate(['cat']).valid).toEqual(['cat']);
  });
});
