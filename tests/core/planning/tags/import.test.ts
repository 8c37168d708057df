import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { importTags } from '../../../../core/planning/tags/import-tags.js';
import { readList } from '../../../../core/planning/tags/read-list.js';
import { openTagIndex } from '../../../../core/planning/tags/tag-index.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';
import { SLOW } from '../../../rig/tiers.js';
import { DANBOORU_LIST, foreignDatabase, homeWith, names, randomFrom, TAG_LIST, withTypo } from './samples.js';

const CLEAN = 'name,0,12000,"title,label"\npaper_fox,4,30,\n';
const HEADER = 'antecedent_name,consequent_name,status\n';

function open(settings) {
  const index = openTagIndex(settings);
  onTestFinished(index.close);
  return index;
}

describe('a tag list', () => {
  it.each([
    ['no header', CLEAN],
    ['a header', `tag,type,count,aliases\n${CLEAN}`],
    ['no category in the first row', CLEAN.replace(',0,', ',,')],
    ['a BOM and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['semicolons', 'sep=;\nname;0;12.000;title,label\n;;;\npaper_fox;4;30;'],
    ['tabs and a title', 'My tags\n\nname\t0\t12,000\ttitle,label\nPaper Fox\t4\t30.0'],
    [
      'columns in another order',
      'Post Count,Aliases,Category,Name\n12000,"title, label",General,name\n30,,Character,paper_fox',
    ],
    ['spaces around cells', 'name , 0 , 12000 , "title,label" \npaper_fox, 4, 30,'],
  ])('reads the same with %s', (_, content) => {
    expect(readList('tags.csv', Buffer.from(content))).toEqual({
      tags: [
        { name: 'name', post_count: 12_000, category: 'general', is_deprecated: false },
        { name: 'paper_fox', post_count: 30, category: 'character', is_deprecated: false },
      ],
      aliases: ['title', 'label'].map((name) => ({ name, target: 'name' })),
    });
  });

  it.each([
    ['', /holds no tags/],
    ['category,post_count\n0,500', /holds no tags/],
    ['<html><body>Not found</body></html>', /holds no tags/],
    [Buffer.from([80, 75, 3, 4, 0, 1, 2]), /neither text nor a tag database/],
    ['SQLite format 3\0 and then nothing', /cannot be read/],
    [`${CLEAN}kite,99,5`, /:3: "99" is no category/],
    [`${CLEAN}kite,0,-5`, /:3: "-5" is no count/],
    [`${CLEAN}kite,0,5,"cut o`, /:3: A quote/],
    [`${CLEAN}kite,0,5,"open\nboat,0,4,"shut"`, /:3: A quote/],
    [`${CLEAN}kit`, /:3: The row has no category/],
    [`${HEADER}a,b,active`, /--as aliases or --as implications/],
  ])('is refused, and the old index stays: %j', (content, message) => {
    const settings = homeWith();
    expect(() => homeWith({ 'good.csv': CLEAN, 'bad.csv': content }, settings)).toThrow(message);
    expect(open(settings).validate(['cat', 'paper_fox']).valid).toEqual(['cat']);
  });

  it('adds to the index when asked to, or when it has no counts', () => {
    const settings = homeWith({ 'extra.csv': 'crisp_lines,5,Quality tag,,' }, homeWith());
    homeWith({ 'more.csv': 'paper_fox,30' }, settings, { add: true });
    expect(open(settings).validate(['cat', 'crisp lines', 'paper fox', 'smiling']).invalid).toEqual([]);
  });
});

describe('an alias list', () => {
  const aliases = `${HEADER}smiling,smile,deleted\nkitty_ears,cat,active\nship,boat,active\ndress,red_coat,active\nsloop,boat,pending`;

  it('overrules the aliases of a tag list but no real tag, whichever is imported last', () => {
    const settings = homeWith({ 'tag_aliases.csv': aliases }, homeWith());
    const check = () =>
      expect(open(settings).validate(['smiling', 'kitty ears', 'ship', 'dress', 'sloop', '/lh'])).toEqual({
        valid: ['dress'],
        deprecated: ['kitty ears', 'ship', '/lh'],
        invalid: ['smiling', 'sloop'],
        replacements: { 'kitty ears': 'cat', ship: 'boat', '/lh': 'long_hair' },
      });
    check();
    homeWith({ 'tags.csv': TAG_LIST }, settings);
    check();
  });

  it('needs tags, and --as when its name does not say what it is', () => {
    expect(() => homeWith({ 'aliases.csv': aliases })).toThrow(/Import a tag list first/);
    const settings = homeWith({ 'pairs.csv': 'ship,boat' }, homeWith(), { as: 'aliases' });
    expect(open(settings).validate(['ship']).replacements).toEqual({ ship: 'boat' });
  });
});

describe("another program's database", () => {
  it('is imported with its deprecation flags', () => {
    const settings = homeWith();
    expect(importTags(settings, [foreignDatabase()])).toMatchObject({ tags: 3, aliases: 0 });
    expect(open(settings).search({ query: 'lamp' })).toEqual([
      { name: 'paper_lamp', post_count: 90, category: 'general', is_deprecated: true },
    ]);
  });

  it('is never overwritten, even where the index belongs', () => {
    const TROUPE_HOME = scratchFolder();
    const file = foreignDatabase(join(TROUPE_HOME, 'tags.db'));
    const before = readFileSync(file);
    expect(() => homeWith(undefined, { TROUPE_HOME })).toThrow(/Move it elsewhere/);
    expect(() => homeWith(undefined, { TROUPE_HOME, DANBOORU_TAGS_DB: file })).toThrow(/will not write/);
    expect(readFileSync(file).equals(before)).toBe(true);
  });
});

it.skipIf(!sharedDataAvailable(DANBOORU_LIST))(
  "ranks and corrects Danbooru's real tags",
  { ...SLOW, timeout: 120_000 },
  () => {
    const files = [DANBOORU_LIST, 'tags/tag_aliases_2025-05-01.csv', 'tags/tag_implications_2025-05-01.csv'].map(
      sharedData,
    );
    const settings = { TROUPE_HOME: scratchFolder() };
    expect(importTags(settings, files).tags).toBe(150_661);
    const index = open(settings);
    const firsts = (text) => names([index.search({ query: text })[0], index.suggest({ partial: text })[0]]);
    for (const [typed, name] of Object.entries({
      cat: 'cat',
      miku: 'hatsune_miku',
      '^_^': '^_^',
      'd.va': 'd.va_(overwatch)',
      "jack-o'": "jack-o'-lantern",
      'hatsune mkiu': 'hatsune_miku',
      looking_at_vewer: 'looking_at_viewer',
    })) {
      expect(firsts(typed)).toEqual([name, name]);
    }

    const all = names(readList('tags', readFileSync(files[0])).tags);
    const awkward = all.filter((name) => /^\W|["\\:]/.test(name));
    for (let at = 0; at < awkward.length; at += 1000)
      expect(index.validate(awkward.slice(at, at + 1000)).invalid).toEqual([]);
    const pick = randomFrom(8);
    const offered = all.slice(0, 500).filter((name) => index.suggest({ partial: name })[0]?.name === name);
    const right = offered.filter((name) => index.suggest({ partial: withTypo(name, pick) })[0]?.name === name);
    expect(right.length / offered.length).toBeGreaterThan(0.9);
  },
);
