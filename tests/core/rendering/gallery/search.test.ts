import fc from 'fast-check';
import { expect, it } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { createCatalogue } from '../../../../core/library/entries/catalogue.js';
import { createEntry } from '../../../../core/library/entries/entry.js';
import { parsePeriod } from '../../../../core/rendering/gallery/period.js';
import { TOKENS } from '../../../../core/rendering/gallery/search-index.js';
import { termsNamed } from '../../../../core/rendering/gallery/terms.js';
import { member, openShelf } from './shelf.js';

const [ann, bob] = [member('ann'), member('bob')];
const mara = createEntry('character', 'characters/mara.json', { character_name: 'Mara Voss' });
const withMara = { plan: { entries: [{ kind: 'character', id: mara.id }] } };

it('shows each viewer only what they may see, in a search and by id', async () => {
  const { add, labels, gallery } = await openShelf();
  const made = {
    public: await add('public'),
    private: await add('private', { private: true }),
    adult: await add('adult', { adult: true }),
    both: await add('both', { adult: true, private: true }),
    elsewhere: await add('elsewhere', { by: member('ann', 'two') }),
    direct: await add('direct', { by: member('ann', null) }),
    api: await add('api', { by: OPERATOR }),
  };
  for (const [viewer, expected] of [
    [ann, ['private', 'public']],
    [bob, ['public']],
    [{ ...bob, isModerator: true, isOperator: true }, ['public']],
    [member('bob', 'one', true), ['adult', 'public']],
    [member('ann', 'one', true), ['both', 'adult', 'private', 'public']],
    [member('bob', 'two'), ['elsewhere']],
    [member('ann', null), ['direct']],
    [member('bob', null), []],
    [OPERATOR, Object.keys(made).reverse()],
  ]) {
    expect(await labels(viewer)).toEqual(expected);
    for (const [label, { id }] of Object.entries(made)) {
      expect(await gallery.open(viewer, id).then(Boolean, () => false)).toBe(expected.includes(label));
    }
  }
  expect(await labels(bob, { guildId: 'two' })).toEqual([]);
  expect(await labels(OPERATOR, { guildId: 'two' })).toEqual(['elsewhere']);
});

it('hides a member who opted out from others, also as a cover, but leaves their posts usable', async () => {
  const { add, labels, gallery, covers, favourites, db } = await openShelf();
  const { id } = await add('hers', withMara);
  expect(await covers.find(bob, mara)).toMatchObject({ isFallback: true });
  await db.insertInto('gallery_opt_outs').values({ user_id: 'ann' }).execute();

  expect(await favourites.toggle(bob, id)).toMatchObject({ count: 1 });
  for (const query of [{}, { ownerId: 'ann' }, { favouriteOf: 'bob' }]) expect(await labels(bob, query)).toEqual([]);
  await expect(gallery.open(bob, id)).rejects.toMatchObject({ code: 'not_found' });
  expect(await covers.find(bob, mara)).toBeUndefined();
  expect(await labels(ann, { ownerId: 'ann' })).toEqual(['hers']);
  expect(await labels(OPERATOR)).toEqual(['hers']);
});

it('finds entries and models however they are named', async () => {
  const { add, labels } = await openShelf();
  await add('mara', withMara);
  await add('ink', { plan: { loras: [{ name: 'styles/Ink.safetensors' }], checkpoint: 'xl/Base.safetensors' } });
  const named = (names) => labels(ann, { terms: termsNamed(names, createCatalogue({ entries: [mara] })) });
  expect(await named({ character: 'MARA voss' })).toEqual(['mara']);
  for (const lora of ['ink', 'ink:0.7', 'styles\\ink', 'Styles/Ink.safetensors']) {
    expect(await named({ lora, checkpoint: 'base' })).toEqual(['ink']);
  }
  expect(await named({ lora: 'ink', character: 'mara' })).toEqual([]);
  expect(await named({ scene: 'mara' })).toEqual([]);
});

it('finds a LoRA with a comma or an accent in its name', async () => {
  const { add, labels, db } = await openShelf();
  const using = (...names) => ({ plan: { loras: names.map((name) => ({ name: `${name}.safetensors` })) } });
  await add('comma', using('red, blue', 'ink'));
  await add('red', using('red', 'ink'));
  await add('accent', using('cafe\u0301'));
  const named = (lora) => labels(ann, { terms: termsNamed({ lora }, createCatalogue({ entries: [] })) });
  for (const lora of ['red, blue', 'Red, Blue.safetensors:0.7', 'ink, red, blue', 'red, blue:1,ink,']) {
    expect(await named(lora)).toEqual(['comma']);
  }
  expect(await named('red, ink')).toEqual(['red']);
  expect(await named('blue')).toEqual([]);
  for (const lora of ['caf\u00e9', 'cafe\u0301']) expect(await named(lora)).toEqual(['accent']);

  // A home's index may hold the name as the file spells it.
  await db.deleteFrom('image_search').where('rowid', '=', 3).execute();
  await db
    .insertInto('image_search')
    .values({ rowid: 3, tokens: TOKENS.term('lora:cafe\u0301') })
    .execute();
  expect(await labels(OPERATOR, { terms: ['lora:caf\u00e9'] })).toEqual(['accent']);
});

it('takes any text as plain words', async () => {
  const { add, labels, gallery } = await openShelf();
  await add('(Café_terrace:1.2), not raining');
  await add('水墨画, terrace');
  expect(await labels(ann, { text: 'TERRACE cafe' })).toHaveLength(1);
  expect(await labels(ann, { text: 'terrace NOT "raining' })).toEqual(['(Café_terrace:1.2), not raining']);
  expect(await labels(ann, { text: '水墨' })).toEqual(['水墨画, terrace']);
  for (const text of ['***', 'terr*', 'cafe OR 水墨', 'g_6f6e65', 'blurry'])
    expect(await labels(ann, { text })).toEqual([]);
  await expect(labels(ann, { text: 'a'.repeat(501) })).rejects.toThrow('at most 500 characters');

  const piece = fc.oneof(
    fc.constantFrom(...'"*^:(){}+-\0\ud800', ' NEAR', ' AND '),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece), async (pieces) => {
      const text = `${pieces.join('')} zeppelin`;
      const { id } = await add(text);
      expect((await gallery.search(ann, { text, limit: 1 })).items).toMatchObject([{ id }]);
    }),
    { seed: 5, numRuns: 100 },
  );
});

it('follows favourites as they are given and taken back', async () => {
  const { add, labels, favourites } = await openShelf();
  const { id } = await add('liked');
  await add('plain');
  await favourites.toggle(bob, id);
  expect(await labels(ann, { favourited: true, text: 'liked' })).toEqual(['liked']);
  expect(await labels(ann, { favouriteOf: 'bob' })).toEqual(['liked']);
  expect(await labels(ann, { favouriteOf: 'ann' })).toEqual([]);
  await favourites.toggle(bob, id);
  expect(await labels(ann, { favourited: true })).toEqual([]);
  expect(await labels(ann)).toEqual(['plain', 'liked']);
});

it('takes both days of a period whole, and names a bad date', async () => {
  const { add, labels } = await openShelf();
  for (const time of ['03-13T23:59:59.999', '03-14T00:00:00', '03-15T23:59:59.999', '03-16T00:00:00']) {
    await add(time, { at: Date.parse(`2026-${time}Z`) });
  }
  const period = parsePeriod({ since: '2026-03-14', until: '2026-03-15' });
  for (const viewer of [ann, OPERATOR]) {
    expect(await labels(viewer, period)).toEqual(['03-15T23:59:59.999', '03-14T00:00:00']);
  }
  expect(await labels(ann, parsePeriod({ since: '12h' }, Date.parse('2026-03-16T12:00Z')))).toHaveLength(1);
  expect(await labels(ann, parsePeriod({ since: '2026-03-17' }))).toEqual([]);
  expect(() => parsePeriod({ since: '2026-02-30' })).toThrow('"2026-02-30" is not a date');
  expect(() => parsePeriod({ since: '1d', until: '2w' })).toThrow('Swap them');
});

it('pages without gaps or repeats while images come and go', async () => {
  const { add, labels, gallery } = await openShelf();
  for (const label of 'abcde') await add(label);
  const first = await gallery.search(ann, { limit: 2 });
  await gallery.remove(ann, first.items[0].id);
  await gallery.remove(ann, first.items[1].id);
  await add('f');
  expect(await labels(ann, { cursor: first.next })).toEqual(['c', 'b', 'a']);
  expect(await labels(ann, { text: 'd' })).toEqual([]);
});

it('keeps a saved search for its owner, and steps back from an emptied page', async () => {
  const { add, gallery } = await openShelf();
  const oldest = await add('a');
  await add('b');
  const id = await gallery.searches.save(ann, {});
  expect(await gallery.searches.turn(ann, id, 0, 1)).toMatchObject({ page: 0, hasMore: true });
  expect(await gallery.searches.turn(ann, id, 1, 1)).toMatchObject({ page: 1, items: [{ label: 'a' }] });
  await gallery.remove(ann, oldest.id);
  expect(await gallery.searches.turn(ann, id, 1, 1)).toMatchObject({ page: 0, hasMore: false });
  await expect(gallery.searches.turn(bob, id, 0, 1)).rejects.toThrow('Run /gallery again');
});

it('removes none of several images when one belongs to somebody else', async () => {
  const { add, labels, gallery } = await openShelf();
  const ids = [(await add('own')).id, (await add('his', { by: bob })).id];
  await expect(gallery.removeMany(ann, ids)).rejects.toMatchObject({ code: 'forbidden' });
  expect(await labels(ann)).toHaveLength(2);
});
