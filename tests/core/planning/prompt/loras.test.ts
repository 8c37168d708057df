import { describe, expect, it } from 'vitest';
import { idsOf, planner } from './planner.js';

const lora = (name, more = {}) => ({ lora: { lora_name: name, lora_triggers: `${name}-trigger`, ...more } });
const names = ({ loras }) => loras.map(({ name }) => name).join();
const weight = ({ loras }) => loras[0].weight;
const withStyle = (data, overrides = {}) => planner({ 'styles/ink.json': data }, overrides);

describe('the chain', async () => {
  const { plan } = await planner({
    'characters/a.json': lora('character'),
    'looks/a.json': lora('look'),
    'looks/bare.json': lora(''),
    'clothing/a.json': lora('outfit'),
    'actions/a.json': lora('action'),
    'scenes/a.json': lora('scene'),
    'styles/a.json': lora('style'),
    'detailers/a.json': lora('detailer'),
  });

  it("has a fixed order, with the look's LoRA in place of the character's", () => {
    const all = plan({
      ...Object.fromEntries(
        ['character', 'look', 'outfit', 'action', 'scene', 'style', 'detailer'].map((k) => [k, 'a']),
      ),
      lora: 'own',
    });
    expect(names(all)).toBe('look,outfit,action,style,detailer,scene,own');
    expect(all.positive.match(/\w+(?=-trigger)/g).join()).toBe('look,outfit,action,style,detailer,scene');
  });

  it("keeps the character's when the look has none", () => {
    const bare = plan({ character: 'a', look: 'bare' });
    expect(names(bare)).toBe('character');
    expect(bare.positive).toMatch(/background, character-trigger$/);
  });
});

describe('weights', () => {
  it.each([
    [{}, 1],
    [{ lora_weight: 0 }, 0],
    [{ lora_weight: '0.8' }, 0.8],
    [{ lora_weight: 0.5, lora_weight_min: 0.7, lora_weight_max: 0.7 }, 0.5],
    [{ lora_weight: 80 }, 10],
  ])('reads %j as %d', async (more, expected) => {
    expect(weight((await withStyle(lora('ink', more))).plan({ style: 'ink' }))).toBe(expected);
  });

  it('draws between min and max', async () => {
    const { outcomes } = await withStyle(lora('ink', { lora_weight: 1, lora_weight_min: 0, lora_weight_max: '0.03' }));
    expect(outcomes({ style: 'ink' }, weight)).toEqual([0, 0.01, 0.02, 0.03]);
  });

  it.each([undefined, { checkpoints: ['base.ckpt'], loras: ['Art/ink (v2).safetensors'] }])(
    "loads a file once, unescaped, at the user's weight if there is one (models: %j)",
    async (models) => {
      const { plan } = await withStyle(lora('Art\\ink (v2).safetensors', { lora_weight: 0.6 }), { models });
      const name = 'Art/ink (v2).safetensors';
      expect(plan({ style: 'ink', lora: 'INK (v2):0' }).loras).toEqual([{ name, weight: 0 }]);
      expect(plan({ style: 'ink', prompt: '<lora:ink (v2)>' }).loras).toEqual([{ name, weight: 0.6 }]);
    },
  );

  it('refuses a typed weight out of range', async () => {
    expect((await planner()).refusal({ lora: 'ink:80' }).code).toBe('invalid_request');
  });

  it('keeps the other draws when the outfit is swapped', async () => {
    const { plan } = await planner({
      'styles/ink.json': lora('ink', { lora_weight_min: 0.1, lora_weight_max: 0.9 }),
      'clothing/plain.json': {},
      'clothing/ranged.json': lora('cloth', { lora_weight_min: 0.1, lora_weight_max: 0.9 }),
      ...Object.fromEntries([...'abcdefgh'].map((id) => [`scenes/${id}.json`, {}])),
    });
    const draws = (outfit, seed) => {
      const made = plan({ outfit, style: 'ink', scene: 'random', negative: '{a|b|c}' }, seed);
      return [idsOf('scene')(made), made.loras.at(-1), made.negative];
    };
    for (const seed of '12345') expect(draws('random', seed)).toEqual(draws('plain', seed));
    for (const seed of '12345') expect(draws('ranged', seed)).toEqual(draws('plain', seed));
  });
});

describe("against a server's list", async () => {
  const AWKWARD = ['my lora', 'Wan2.2 ink.v1', 'a (b) [c]', 'Bob "B"', '50%20off', 'salt, sea', 'take:2', '初音'];
  const loras = [
    ...[...AWKWARD, 'salt', 'take', 'Wan2.2 ink', 'Case', 'case', 'banned ink'].map((name) => `x/${name}.safetensors`),
    ...['one/twin.safetensors', 'two/twin.safetensors', 'banned/twin.safetensors', 'cafe\u0301.pt'],
    ...Array.from({ length: 50_000 }, (_, number) => `bulk/filler_${number}.safetensors`),
  ];
  const { plan, refusal } = await withStyle(lora('x/my lorra.safetensors'), {
    models: { checkpoints: ['base.ckpt'], loras },
  });

  it.each(AWKWARD)('resolves %s to itself, weight intact', (bare) => {
    const name = `x/${bare}.safetensors`;
    expect(plan({ lora: bare }).loras).toEqual([{ name, weight: 1 }]);
    expect(plan({ lora: `${bare}:0.7, filler_7` }).loras).toEqual([{ name, weight: 0.7 }, expect.anything()]);
    expect(plan({ prompt: `<lora:${bare}:-0.5>` }).loras).toEqual([{ name, weight: -0.5 }]);
  });

  it.each([
    ['TWO\\Twin', 'two/twin.safetensors'],
    ['my lora.SAFETENSORS', 'x/my lora.safetensors'],
    ['Case', 'x/Case.safetensors'],
    ['caf\u00e9', 'cafe\u0301.pt'],
    ['salt, take', 'x/salt.safetensors,x/take.safetensors'],
  ])('resolves %s to %s', (typed, expected) => {
    expect(names(plan({ lora: typed }))).toBe(expected);
  });

  it('reports a bare name in several folders, listing the permitted ones', () => {
    expect(refusal({ lora: 'twin' })).toEqual({
      code: 'ambiguous_model',
      message: expect.stringMatching(/Did you mean "one\/twin.safetensors" or "two\/twin.safetensors"\?$/),
    });
  });

  it('suggests a near miss instead of loading it, unless it is forbidden', () => {
    expect(refusal({ lora: 'my lorra' })).toEqual({
      code: 'unknown_model',
      message: expect.stringContaining('Did you mean "x/my lora.safetensors"'),
    });
    expect(refusal({ lora: 'baned ink' })).toEqual({
      code: 'unknown_model',
      message: expect.not.stringContaining('banned'),
    });
  });

  it('names the entry whose LoRA is missing', () => {
    expect(refusal({ style: 'ink' }).message).toMatch(/which the style "ink" needs\. Did you mean "x\/my lora/);
  });
});
