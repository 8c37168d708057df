import { describe, expect, it } from 'vitest';
import { lastRender, SMALL } from '../rig/rendered.js';
import { swapPanel } from '../rig/result-menu.js';
import { writeFiles } from '../rig/scratch.js';
import { sharedStage } from '../rig/stage.js';

const LONG = `archive/${'very_long_folder/'.repeat(7)}`;
const AWKWARD = [
  `${LONG}odd_one.safetensors`,
  `other/${LONG}odd_one.safetensors`,
  'odd twin.safetensors',
  'odd twin.pt',
  'odd, with comma.safetensors',
  'odd_v1.5.safetensors',
  `odd_${'🌊'.repeat(60)}.safetensors`,
];
const loras = [
  ...Array.from({ length: 5000 }, (_, number) => `bulk/texture_${number}.safetensors`),
  ...['ink', 'pink_haze', 'styles/Watercolour', 'nude_study', '水墨画'].map((name) => `${name}.safetensors`),
  ...AWKWARD,
];
const character = (name, more = {}) => ({ character_name: name, identity: { base_specs: 'adult' }, ...more });
const library = {
  'characters/zoe.json': character('Zoë Müller'),
  'characters/mara.json': character('Mara Voss'),
  'characters/tamara.json': character('Tamara Finch'),
  'characters/hidden.json': character('Marlow Night', { nsfw: true }),
  'characters/long.json': character(`Lord ${'Long '.repeat(30)}`, { character_id: 'lord_'.repeat(30) }),
  'characters/kit_a.json': character('Kit'),
  'characters/kit_b.json': character('Kit'),
  'characters/nell.json': character('Nell', {
    wardrobe: { default: { top: 'shirt' }, winter: { top: 'parka' } },
    assigned_outfit_ids: ['wig'],
  }),
  'clothing/apron.json': { wardrobe: { top: 'apron' } },
  'clothing/default.json': { wardrobe: { top: 'smock' } },
  'clothing/wig.json': { wardrobe: { headwear: 'wig' } },
  'scenes/mill.json': { scene_name: 'Old Mill', scene: { background: 'a mill' } },
  'scenes/rain.json': { scene_name: 'Heavy Rain', scene: { background: 'rain' } },
  ...Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`styles/s${n}.json`, { style_name: `Sketch ${n}` }])),
};

const parts = sharedStage({
  library,
  comfy: { loras, windows: true, checkpoints: ['alpha.safetensors', `${LONG}big.ckpt`] },
});
const offer = (option, typed, who = {}) =>
  parts.discord.autocomplete('imagine', { [option]: typed }, option, who).choices();
const names = async (option, typed, who = {}) => (await offer(option, typed, who)).map(({ name }) => name);

async function render(options, who = {}) {
  const { message } = await parts.discord
    .slash('imagine', { prompt: 'a', width: 64, height: 64, ...options }, who)
    .image();
  const { graph, checkpoint } = parts.comfy.runs.at(-1);
  const loaded = Object.values(graph).flatMap(({ inputs }) => inputs.lora_name?.replaceAll('\\', '/') ?? []);
  return { text: message.text, loaded, checkpoint };
}

describe("a character's own outfits", () => {
  it('come first in autocomplete, nested ones too', async () => {
    const offered = async (outfit) =>
      (await parts.discord.autocomplete('imagine', { character: 'nell', outfit }, 'outfit').choices()).map(
        ({ value }) => value,
      );
    expect(await offered('')).toEqual(['default', 'winter', 'wig', 'apron', 'random']);
    expect(await offered('win')).toContain('winter');
    expect(await names('outfit', 'win')).not.toContain('winter');
  });

  it("come first in a result's select, and a nested one can be chosen there", async () => {
    const { discord, comfy } = parts;
    const { message } = await discord.slash('imagine', { character: 'nell', checkpoint: 'alpha', ...SMALL }).image();
    const panel = await swapPanel(discord, message);
    expect(panel.selects[0].options.map(({ label }) => label)).toEqual(['default', 'winter', 'wig', 'apron']);
    await discord.choose(panel, 'Change the outfit', ['winter']).image();
    expect(lastRender(comfy).positive).toContain('parka');
  });
});

describe('autocomplete', () => {
  it.each([
    ['character', 'ZOE MULL', 'Zoë Müller'],
    ['character', 'voss mara', 'Mara Voss'],
    ['character', 'mara', 'Mara Voss'],
    ['character', 'mraa', 'Mara Voss'],
    ['character', 'tamra finhc', 'Tamara Finch'],
    ['character', 'ran', 'random'],
    ['lora', 'ink', 'ink'],
    ['lora', 'i', 'ink'],
    ['lora', 'watercolor', 'styles/Watercolour'],
    ['lora', 'qatercolour', 'styles/Watercolour'],
    ['lora', 'colour', 'styles/Watercolour'],
    ['lora', 'STYLES\\water', 'styles/Watercolour'],
    ['lora', 'textrue 4999', 'bulk/texture_4999'],
    ['lora', '墨', '水墨画'],
    ['aspect', 'Po', 'portrait'],
    ['aspect', '16:9', '16:9'],
  ])('offers for %s:%s first %s', async (option, typed, first) => {
    expect((await names(option, typed))[0]).toBe(first);
  });

  it('offers 25 of thousands, and none for nonsense', async () => {
    for (const typed of ['', 't', '.*(']) expect(await offer('lora', typed)).toHaveLength(25);
    for (const typed of ['qqqqq', 'x'.repeat(100), 'a,'.repeat(50)]) expect(await offer('lora', typed)).toEqual([]);
  });

  it('offers only values that resolve, however long or awkward the name', async () => {
    const loaded = [];
    for (const { value } of await offer('lora', 'odd')) loaded.push(...(await render({ lora: value })).loaded);
    expect(loaded.sort()).toEqual(AWKWARD.toSorted());
    expect((await render({ checkpoint: (await offer('checkpoint', 'big'))[0].value })).checkpoint).toContain(
      'big.ckpt',
    );
    expect((await render({ character: (await offer('character', 'lord'))[0].value })).text).toContain('Lord Long');
  });

  it('tells apart entries that share a name', async () => {
    expect(await names('character', 'kit')).toEqual(['kit_a', 'kit_b']);
  });

  it('completes the last item of a list, keeping the others and a weight', async () => {
    const [lora] = await offer('lora', 'ink:0.5,water:0.7');
    expect(lora.name).toBe('ink:0.5, styles/Watercolour:0.7');
    const [scene] = await offer('scene', 'Old Mill, hea');
    expect(scene.name).toBe('Old Mill, Heavy Rain');
    // Discord sends the value of a choice that was picked, and its name once the member has typed on.
    for (const key of ['value', 'name']) {
      const { text, loaded } = await render({ lora: lora[key], scene: scene[key] });
      expect(text).toContain('Old Mill · Heavy Rain');
      expect(loaded).toEqual(['ink.safetensors', 'styles/Watercolour.safetensors']);
    }
  });

  it("puts a member's recent choices first, for that member only", async () => {
    const [who, other] = [{ member: parts.discord.addMember() }, { member: parts.discord.addMember() }];
    await render({ character: 'zoe' }, who);
    await render({ character: 'tamara', lora: 'texture_4321' }, who);
    expect((await names('character', '', who)).slice(0, 2)).toEqual(['Tamara Finch', 'Zoë Müller']);
    expect(await names('character', 'mara', who)).toEqual(['Tamara Finch', 'Mara Voss']);
    expect(await names('character', 'mara', other)).toEqual(['Mara Voss', 'Tamara Finch']);
    expect((await names('lora', 'tex', who))[0]).toBe('bulk/texture_4321');
  });

  it('hides what the place forbids', async () => {
    expect(await names('character', '')).not.toContain('Marlow Night');
    expect(await names('character', 'marlow')).toEqual([]);
    expect(await names('lora', 'study')).toEqual([]);
  });

  it('follows edits to a long list', async () => {
    const { troupe } = parts;
    expect((await names('style', 'sketch 7'))[0]).toBe('Sketch 7');
    writeFiles(troupe.library, { 'styles/s7.json': { style_name: 'Sketch 7', nsfw: true }, 'styles/fresco.json': {} });
    await troupe.program.until('the new style', async () => (await names('style', 'fres')).includes('fresco'));
    await troupe.program.until('the flag', async () => !(await names('style', 'sketch 7')).includes('Sketch 7'));
  });
});
