import { describe, expect, it } from 'vitest';
import { randomSeed } from '../../../../core/planning/prompt/random.js';
import { idsOf, planner } from './planner.js';

const LIBRARY = {
  'characters/ivo.json': {
    identity: { hair: 'bun', eyes: 'dark eyes' },
    lora: { lora_name: 'ivo.safetensors', lora_triggers: 'iv0' },
  },
  'characters/pia.json': { identity: { hair: 'bob', eyes: 'blue eyes' }, default_fields: ['identity::hair'] },
  'characters/zed.json': { tags: { nsfw: true } },
  'looks/sooty.json': { character_ids: ['ivo', 'zed'] },
  'looks/sunny.json': { character_id: 'pia' },
  'looks/stray.json': { character_ids: ['nobody'] },
  'scenes/mill.json': { scene: { background: 'mill' } },
  'scenes/pond.json': { scene: { background: 'pond' } },
  'scenes/club.json': { nsfw: true },
};
const preset = 'p';
const withPreset = (data, files = {}) => planner({ ...LIBRARY, ...files, 'presets/p.json': data });

describe('slots', () => {
  it.each([
    ['mill', ['mill']],
    ['random', ['mill', 'pond']],
    ['__random__', ['mill', 'pond']],
    [
      ['mill', 'club', 'gone', 'none'],
      ['', 'mill'],
    ],
    [{ scene_id: 'pond' }, ['pond']],
    [{ scene_id: 'random' }, ['mill', 'pond']],
    ['mill, pond', ['mill,pond']],
    ['club', ['club']],
  ])('fills %j with one of %j', async (scene, expected) => {
    expect((await withPreset({ scene })).outcomes({ preset }, idsOf('scene'))).toEqual(expected);
  });

  it('drops the LoRA and its triggers for use_lora false, unless the user fills the slot', async () => {
    const { plan } = await withPreset({ character: { character_id: 'ivo', use_lora: 'false' } });
    expect(plan({ preset })).toMatchObject({ loras: [], positive: expect.not.stringContaining('iv0') });
    expect(plan({ preset, character: 'ivo' }).loras).toHaveLength(1);
  });

  it('lets the user replace or empty a slot', async () => {
    const { positive } = await withPreset({ scene: 'mill' });
    expect(positive({ preset, scene: 'pond' })).toBe('pond');
    expect(positive({ preset, scene: 'None' })).toBe('');
  });

  it('prefers an entry that is called none', async () => {
    const { positive } = await planner({ 'scenes/none.json': { scene: { background: 'void' } } });
    expect(positive({ scene: 'none' })).toBe('void');
  });

  it('warns of what a preset cannot fill', async () => {
    const { plan } = await withPreset({ scene: 'gone', style: 'random', character: ['zed'], seed: 'x', steps: 900 });
    expect(plan({ preset })).toMatchObject({ positive: '', steps: 150, entries: [{ kind: 'preset' }] });
    expect(plan({ preset }).warnings).toHaveLength(5);
  });

  it('refuses an unknown typed name with suggestions', async () => {
    const { refusal } = await withPreset({ preset_name: 'Postcard' });
    expect(refusal({ preset: 'postcrad' })).toEqual({
      code: 'unknown_entry',
      message: 'There is no preset called "postcrad". Did you mean "Postcard"?',
    });
  });

  it('never draws one entry twice, nor a forbidden preset', async () => {
    const { outcomes } = await withPreset({}, { 'presets/late.json': { nsfw: true } });
    expect(outcomes({ scene: ['random', 'mill'] })).toEqual(['pond, mill']);
    expect(outcomes({ preset: 'random' }, idsOf('preset'))).toEqual(['p']);
  });
});

it('adds the prompt, negative and LoRAs to those of the preset, and replaces its settings', async () => {
  const { plan } = await withPreset({ prompt: 'dusk', negative: 'mud', lora: 'a:0.5, b:0.4', steps: '12', cfg: 3 });
  expect(plan({ preset, prompt: 'owl', negative: 'fog', lora: 'c, a:0.9', cfg: 0 })).toMatchObject({
    positive: 'dusk, owl',
    negative: 'mud, fog',
    loras: [
      { name: 'a', weight: 0.9 },
      { name: 'b', weight: 0.4 },
      { name: 'c', weight: 1 },
    ],
    steps: 12,
    cfg: 0,
  });
});

it("switches fields on, off or at random, unless the user's list is given", async () => {
  const fields = { 'identity::eyes': true, 'identity::hair': 'random', 'special::name': 'false' };
  const { outcomes } = await withPreset({ fields });
  const face = (plan) => plan.face;
  expect(outcomes({ preset, character: 'pia' }, face)).toEqual(['blue eyes', 'bob, blue eyes']);
  expect(outcomes({ preset, character: 'ivo' }, face)).toEqual(['bun, dark eyes', 'dark eyes']);
  expect(outcomes({ preset, character: 'pia', fields: ['special::name'] }, face)).toEqual(['pia']);
});

describe('looks', async () => {
  const { outcomes, plan } = await planner(LIBRARY);

  it('draws a permitted linked character when none is chosen', () => {
    expect(outcomes({ look: 'sooty' }, idsOf('character'))).toEqual(['ivo']);
    expect(outcomes({ look: 'sunny', character: 'random' }, idsOf('character'))).toEqual(['pia']);
  });

  it('keeps the chosen character, or none', () => {
    expect(outcomes({ look: 'sooty', character: 'pia' }, idsOf('character'))).toEqual(['pia']);
    expect(outcomes({ look: 'sooty', character: 'none' }, idsOf('character'))).toEqual(['']);
  });

  it("draws a random look from the character's own", () => {
    expect(outcomes({ look: 'random', character: 'pia' }, idsOf('look'))).toEqual(['sunny']);
  });

  it('warns of a dangling link', () => {
    expect(plan({ look: 'stray' }).warnings).toEqual([expect.stringContaining('"nobody"')]);
  });
});

describe('a series', () => {
  const seeds = (plans) => plans.map(({ seed }) => seed);

  it('takes count and seed from the selection, else the preset, else one image on a fresh seed', async () => {
    const { plans } = await withPreset({ count: '2', seed: 0 });
    expect(seeds(plans({}))).toEqual(['500']);
    expect(seeds(plans({ preset }))).toEqual(['0', '1']);
    expect(seeds(plans({ preset, seed: '007', count: 3 }))).toEqual(['7', '8', '9']);
  });

  it('wraps at 2^64', async () => {
    const { plans } = await planner();
    expect(seeds(plans({ seed: '18446744073709551615', count: 2 }))).toEqual(['18446744073709551615', '0']);
  });

  it('gives each image again from its own seed', async () => {
    const { plan, plans } = await withPreset({ character: 'random' }, { 'presets/q.json': { scene: 'random' } });
    const selection = { preset: 'random', prompt: '{a|b|c}', count: 8 };
    for (const each of plans(selection)) expect(plan(selection, each.seed)).toEqual(each);
  });

  it('makes fresh seeds short enough to retype', () => {
    expect(randomSeed()).toMatch(/^\d{1,10}$/);
  });
});
