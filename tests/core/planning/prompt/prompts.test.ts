import { describe, expect, it } from 'vitest';
import { previewSchema, toPreview } from '../../../../core/planning/prompt/preview.js';
import { planner } from './planner.js';

const ODILE = {
  character_id: 'odile_(harbour)',
  identity: { freckles: 'freckles', eyes: 'grey eyes', hands: 'inky fingers', hair: ['red hair', 'braid'] },
  defaults: { expression: 'calm', pose: 'standing', scene: 'pier' },
  styles: { aesthetic: 'linocut', primary_color: 'teal' },
  participants: { orientation: '1F', solo_focus: 'true' },
  lora: { lora_name: 'odile.safetensors', lora_triggers: 'odl' },
  tags: ['sailor'],
};
const full = await planner({
  'characters/odile.json': ODILE,
  'looks/winter.json': { positive: 'rosy cheeks', negative: 'tan' },
  'clothing/oilskin.json': { wardrobe: { gloves: 'mittens', top: 'oilskin' }, tags: { mood: 'wet' } },
  'clothing/rings.json': { wardrobe: { hands: 'silver ring' } },
  'actions/row.json': { action: { hands: 'holding oar', eyes: 'squinting', head: 'chin up', full_body: 'rowing' } },
  'scenes/bay.json': { scene: { lighting: 'dawn', background: 'bay' }, tags: ['mist'] },
  'scenes/rain.json': { scene: { theme: 'rain' } },
  'styles/wash.json': { style: { artistic_style: 'ink wash', artist_name: 'nobody' } },
  'detailers/lashes.json': { prompt: 'fine lashes', focus: { face: true, hands: 'false' } },
  'detailers/nails.json': { prompt: ['neat nails'], focus: { hands: true } },
  'checkpoints/base.json': { checkpoint_path: 'base.safetensors', base_positive: 'sharp', base_negative: 'blurry' },
});
const character = 'odile_harbour';
const EVERYTHING = {
  character,
  look: 'winter',
  outfit: 'oilskin',
  action: 'row',
  scene: 'bay',
  style: 'wash',
  detailer: ['lashes', 'nails'],
  checkpoint: 'base',
  prompt: 'gulls',
  negative: 'crowd',
};
const withCharacter = (data, files = {}) => planner({ 'characters/ivo.json': data, ...files });

describe('order', () => {
  it('puts every part of the positive prompt in its place', () => {
    expect(full.positive(EVERYTHING)).toBe(
      'sharp, 1girl, solo focus, odile \\(harbour\\), red hair, braid, grey eyes, inky fingers, freckles, ' +
        'rosy cheeks, oilskin, mittens, calm, rowing, chin up, squinting, holding oar, bay, dawn, gulls, ' +
        'by nobody, ink wash, fine lashes, neat nails, sailor, mist, odl',
    );
  });

  it("orders the negative prompt as the look's, the user's, the checkpoint's", () => {
    expect(full.plan(EVERYTHING).negative).toBe('tan, crowd, blurry');
  });

  it("falls back on the character's pose, scene and aesthetic", () => {
    expect(full.positive({ character })).toMatch(/freckles, calm, standing, pier, linocut, sailor, odl$/);
  });

  it('gives a plain background only to a character with no scene and no user text', async () => {
    const { positive } = await withCharacter({ styles: { primary_color: 'ochre' } });
    expect(positive({ character: 'ivo' })).toBe('(solo:1.2), ivo, ochre simple background');
    expect(positive({ character: 'ivo', prompt: '<lora:ink>' })).toContain('simple background');
    expect(positive({ character: 'ivo', prompt: 'on a hill' })).toBe('(solo:1.2), ivo, on a hill');
    expect(positive({})).toBe('');
  });

  it('takes several entries of a kind as a list or separated by commas', () => {
    expect(full.positive({ scene: ['rain', 'bay'] })).toBe('rain, bay, dawn, mist');
    expect(full.positive({ scene: 'Rain, bay, rain' })).toBe('rain, bay, dawn, mist');
  });

  it('lists every entry used, and previews the plan', () => {
    const plan = full.plan(EVERYTHING);
    expect(plan.entries.map(({ kind }) => kind).join()).toBe(
      'character,look,outfit,action,scene,style,detailer,detailer,checkpoint',
    );
    expect(previewSchema.strict().parse(toPreview(plan))).toMatchObject({ positive: plan.positive, seed: '1' });
  });
});

it.each([
  ['1F', '1girl'],
  ['2F', '2girls'],
  ['1M1F', '1boy, 1girl, hetero'],
  ['ffm', '1boy, 2girls, hetero'],
  ['5M', '5boys'],
  ['12F', '6+girls'],
  ['', '(solo:1.2)'],
])('counts the participants %j as %s', async (orientation, tags) => {
  const { positive } = await withCharacter({ participants: { orientation } });
  expect(positive({ character: 'ivo' })).toBe(`${tags}, ivo, simple background`);
});

describe('fields', () => {
  const ivo = { identity: { hair: 'bun', eyes: 'dark eyes' }, default_fields: ['identity::hair'] };

  it("uses an entry's default fields, for that entry only", async () => {
    const { plan } = await withCharacter(ivo, { 'scenes/mill.json': { scene: { background: 'mill' } } });
    expect(plan({ character: 'ivo', scene: 'mill' })).toMatchObject({ positive: '(solo:1.2), bun, mill', face: 'bun' });
  });

  it("prefers the request's list", async () => {
    const { positive } = await withCharacter(ivo);
    const fields = ['special::name', 'identity::eyes'];
    expect(positive({ character: 'ivo', prompt: 'x', fields })).toBe('(solo:1.2), ivo, dark eyes, x');
  });
});

describe('face and hand passes', () => {
  it('builds both from their own fields and detailers', () => {
    expect(full.plan(EVERYTHING)).toMatchObject({
      face: 'odile \\(harbour\\), red hair, braid, grey eyes, calm, chin up, squinting, fine lashes',
      hand: 'mittens, holding oar, neat nails',
    });
  });

  it("falls from gloves to the wardrobe's hands to the character's", () => {
    expect(full.plan({ character, outfit: 'rings' }).hand).toBe('silver ring');
    expect(full.plan({ character }).hand).toBe('inky fingers');
  });

  it('has neither for plain text', () => {
    expect(full.plan({ prompt: 'a kettle' })).toMatchObject({ face: '', hand: '' });
  });

  it('leaves out what the negative prompt cancelled', () => {
    expect(full.plan({ character, negative: 'braid' }).face).not.toContain('braid');
  });
});

it.each([
  ['fog, sun', 'fog, mud', 'sun', 'mud'],
  ['fog, sun, fog', 'fog', 'fog, sun', ''],
  ['fog', 'fog, fog, fog', '', 'fog'],
  ['Sea_Fog, sun, sea fog', '', 'Sea_Fog, sun', ''],
  ['Sea_Fog', 'sea  fog', '', ''],
  ['(fog, sun:1.2), fog', 'sun', '(fog, sun:1.2), fog', 'sun'],
  ['oak (tree)', 'oak_\\(tree\\)', '', ''],
])('de-duplicates %j against %j', (prompt, against, positive, negative) => {
  expect(full.plan({ prompt, negative: against })).toMatchObject({ positive, negative });
});

describe('brackets and other syntax', () => {
  it.each([
    '(smile:1.2), (smile), ((smile))',
    'a (red:1.3) kite, a ((tall)) mast',
    '(oak \\(tree\\):0.8)',
    '(score_9:1), {plain}',
  ])('leaves %s alone', (prompt) => {
    expect(full.positive({ prompt })).toBe(prompt);
  });

  it.each([
    ['oak (tree) (old)', 'oak \\(tree\\) \\(old\\)'],
    ['(oak_(tree):1.1)', '(oak_\\(tree\\):1.1)'],
    [':), (sun:1.3)', ':\\), (sun:1.3)'],
    [':(, sun, :)', ':\\(, sun, :\\)'],
    ['(open, (sun:1.3)', '\\(open, (sun:1.3)'],
    ['(aspect 16:9)', '\\(aspect 16:9\\)'],
    ['(aspect 3:2), (clock 12:30)', '\\(aspect 3:2\\), \\(clock 12:30\\)'],
    ['(route 66:2), (year 2024:1)', '(route 66:2), (year 2024:1)'],
    ['ines_(voyage:1999), (ines (voyage:1999):1.2)', 'ines_\\(voyage:1999\\), (ines \\(voyage:1999\\):1.2)'],
    ['(a:nan), (b:-1), (c:1e9)', '(a:1.0), (b:0.0), (c:3.0)'],
    ['sun BREAK fog\nmud', 'sun, fog, mud'],
    ['[bud:rose:0.5]', 'rose'],
    ['(a,embedding:ink,b), embedding:', '(a, embedding:ink, b)'],
  ])('turns %j into %j', (prompt, expected) => {
    expect(full.positive({ prompt })).toBe(expected);
  });

  it('says when it changed a weight', () => {
    const warning = expect.stringContaining('within 0 to 3');
    expect(full.plan({ prompt: '(fog:5)' }).warnings).toEqual([warning]);
    expect(full.plan({ negative: '(fog:-1)' }).warnings).toEqual([warning]);
    expect(full.plan({ prompt: '(fog:3), ines (voyage:1999)' }).warnings).toEqual([]);
  });

  it('never pairs brackets of different fields', async () => {
    const { positive } = await planner({ 'scenes/odd.json': { scene: { background: '(wall', theme: 'dusk)' } } });
    expect(positive({ scene: 'odd' })).toBe('\\(wall, dusk\\)');
  });
});
