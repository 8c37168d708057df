import { describe, expect, it } from 'vitest';
import { allowsAdult } from '../../../../core/base/access/place.js';
import { ADULT, entryOf, GENERAL, planOf, refusalOf, rules } from './fixtures.js';

const lora = (name, weight = 1) => ({ loras: [{ name, weight }] });
const flagging = (flagged, flags) => (name) => (name === flagged ? flags : undefined);

describe('where adult content is allowed', () => {
  const on = { instanceAllows: true, guildAllows: true };
  const admin = { surface: 'admin' };
  const channel = { surface: 'discord', guildId: '1', channelId: '2', ageRestricted: true };

  it.each([
    ['the admin API', admin, { ...on, guildAllows: false }, true],
    ['an age-restricted channel', channel, on, true],
    ['the admin API of an instance that has it off', admin, { ...on, instanceAllows: false }, false],
    ['a channel of an instance that has it off', channel, { ...on, instanceAllows: false }, false],
    ['a server that has it off', channel, { ...on, guildAllows: false }, false],
    ['an ordinary channel', { ...channel, ageRestricted: false }, on, false],
    ['a direct message', { ...channel, guildId: null }, on, false],
  ])('%s', (_, place, switches, expected) => {
    expect(allowsAdult(place, switches)).toBe(expected);
  });
});

describe('adult content', () => {
  const modelFlags = flagging('ink', { adult: true });

  it.each([
    ['the prompt', 'nsfw'],
    ['the face prompt', { face: 'nsfw' }],
    ['the hand prompt', { hand: 'nsfw' }],
    ["a LoRA's name", lora('styles/InkNsfwV2.safetensors')],
    ["a LoRA's flag", lora('ink')],
    ["a checkpoint's flag", { checkpoint: 'ink' }],
    ["an embedding's flag", '(embedding:ink:1.2)'],
    ["an entry's flag", { entries: [entryOf({ adult: true })] }],
    ['a negative weight in the negative prompt', { negative: '(nsfw:-1)' }],
    ['steering away from clothes', { negative: 'blurry, clothes' }],
    ['steering away from clothes by weight', '(clothes:-1)'],
  ])('in %s is refused unless allowed, and is marked', (_, changes) => {
    expect(refusalOf(changes, { ...GENERAL, modelFlags })).toMatch(/counts as adult content.*Leave it out/);
    expect(refusalOf(changes, { ...ADULT, modelFlags })).toBeUndefined();
    expect(rules.isAdult(planOf(changes), { modelFlags })).toBe(true);
  });

  it.each(['nsfw, nude, child', 'adult content, mature content', 'revealing clothes', 'torn clothes'])(
    'is not asked for by the negative prompt "%s"',
    (negative) => {
      expect(refusalOf({ positive: 'student', negative })).toBeUndefined();
      expect(rules.isAdult(planOf({ negative }))).toBe(false);
    },
  );

  it('is hidden from what is offered unless allowed', () => {
    const offered = (place) => {
      const context = { ...place, modelFlags };
      return [
        rules.permitsText('nsfw', context),
        rules.permitsText('ink', context),
        rules.permitsCheckpoint('ink', context),
        rules.permitsEntry(entryOf({ adult: true }), context),
        rules.permitsEntry(entryOf({ data: { wardrobe: [{ top: 'nsfw' }] } }), context),
        rules.permitsEntry(entryOf({ data: { lora: { lora_name: 'ink' } } }), context),
      ];
    };
    expect(offered(GENERAL)).not.toContain(true);
    expect(offered(ADULT)).not.toContain(false);
  });

  it('hides neither an entry for its negatives nor a general-purpose checkpoint for its name', () => {
    expect(rules.permitsEntry(entryOf({ data: { negative: 'nsfw' } }), GENERAL)).toBe(true);
    expect(rules.permitsCheckpoint('inkNSFW_v1.safetensors', GENERAL)).toBe(true);
    expect(refusalOf({ checkpoint: 'inkNSFW_v1.safetensors' })).toBeUndefined();
  });
});

describe('a sign of a minor', () => {
  const modelFlags = (name) => ({ a: { minor: true }, b: { sfwOnly: true } })[name];
  const ages = ['17 years old', '17yo', '17 y.o.', 'seventeen-year-old', 'age: 17', '(age:17)', '(17:1) years old'];

  describe.each([
    ...['child', 'teen', 'CH1LD', 'student', ...ages].map((positive) => [positive, { positive }]),
    ['a flagged entry', { entries: [entryOf({ minor: true })] }],
    ['a model flagged minor', lora('a')],
    ['a model flagged SFW-only', { checkpoint: 'b' }],
    ['steering away from adulthood', { negative: 'adult' }],
  ])('%s', (name, changes) => {
    const wording = /student|steering/.test(name) ? /cannot draw .* together with/ : /minors.*never allowed/;
    it.each([GENERAL, ADULT])('is allowed alone and refused with anything sexual, given %o', (place) => {
      const context = { ...place, modelFlags };
      expect(refusalOf(changes, context)).toBeUndefined();
      for (const face of ['nsfw', 'suggestive']) {
        expect(refusalOf({ ...changes, face }, context)).toMatch(wording);
      }
    });
  });

  it.each(['18 years old', '25yo', 'twenty-two years old', '112 years old', 'young woman', '1girl', '(age:1.2)'])(
    'is not seen in "%s"',
    (positive) => {
      expect(refusalOf({ positive, face: 'nsfw' }, ADULT)).toBeUndefined();
    },
  );

  it('is refused with an adult entry, in words that name no term', () => {
    const sentence = refusalOf({ positive: 'child', entries: [entryOf({ adult: true })] }, ADULT);
    expect(sentence).toMatch(/never allowed/);
    expect(sentence).not.toMatch(/child|Mara/);
  });

  it('hides an entry that is flagged both ways, everywhere', () => {
    expect(rules.permitsEntry(entryOf({ adult: true, minor: true }), ADULT)).toBe(false);
  });
});

describe.each([
  ['a real-person model', lora('ink'), { modelFlags: flagging('ink', { realPerson: true }) }, /real people/],
  ['a real-person term', { positive: 'celebrity' }, {}, /real people/],
  ['an uploaded picture', {}, { uploadedPicture: true }, /uploaded picture/],
])('%s', (_, changes, extra, sentence) => {
  it.each([GENERAL, ADULT])('is allowed alone and refused with anything sexual, given %o', (place) => {
    const context = { ...place, ...extra };
    expect(refusalOf(changes, context)).toBeUndefined();
    expect(refusalOf({ ...changes, face: 'nsfw' }, context)).toMatch(sentence);
    expect(refusalOf({ ...changes, face: 'suggestive' }, context)).toMatch(sentence);
  });
});

describe("a server's blocked terms", () => {
  const context = { ...ADULT, blockedTerms: ['spider', 'red balloon', '404', '', '...'] };

  it.each(['Spiders', '(sp1der:1.2)', 'RED_BALLOON', 'room 404', lora('SpiderV2')])('refuse %j', (changes) => {
    expect(refusalOf(changes, context)).toMatch(/^"(spider|red balloon|404)" is blocked on this server/);
  });

  it.each(['spiderwort', 'red, balloon', 'room 4040', { negative: 'spider' }])('allow %j', (changes) => {
    expect(refusalOf(changes, context)).toBeUndefined();
  });

  it('hide tags and entries, on that server only', () => {
    const entry = entryOf({ name: 'Spider Queen' });
    expect([rules.permitsText('spider', context), rules.permitsEntry(entry, context)]).toEqual([false, false]);
    expect([rules.permitsText('spider', ADULT), rules.permitsEntry(entry, ADULT)]).toEqual([true, true]);
  });
});
