import fc from 'fast-check';
import { expect, it } from 'vitest';
import { inEnglish } from '../../../../core/base/i18n/phrases.js';
import { createCatalogue } from '../../../../core/library/entries/catalogue.js';
import { createEntry } from '../../../../core/library/entries/entry.js';
import { resolvePlan, resolvePlans } from '../../../../core/planning/prompt/resolve-plan.js';

const RUNS = { seed: 11, numRuns: 300 };
const PLAIN = { family: 'sdxl', baseModel: 'SDXL 1.0', triggers: [], strength: null, strengthRange: null };
const ONE = {
  count: { min: 1, max: 1 },
  locked: [],
  strength: { mode: 'recommended', min: 1, max: 1 },
  position: null,
};
const catalogue = createCatalogue({
  entries: [createEntry('preset', 'presets/stale.json', { preset_name: 'Stale', lora: 'pool:gone' })],
});

const warningsOf = (plan) => plan.warnings.map((warning) => inEnglish(warning));
const seeds = fc.bigInt(0n, 2n ** 64n - 1n).map(String);
const range = (min, max, step = 1) =>
  fc
    .tuple(fc.integer({ min, max }), fc.integer({ min, max }))
    .map((ends) => ({ min: Math.min(...ends) / step, max: Math.max(...ends) / step }));
const named = (list) => list.map((lora, at) => ({ ...PLAIN, ...lora, name: `m${String(at).padStart(2, '0')}.pt` }));
const alike = (length) => named(Array.from({ length }, () => ({ servers: ['a'] })));
const shelves = (servers) =>
  fc
    .array(
      fc.record({
        family: fc.constantFrom('sdxl', 'sdxl', 'sd1', null),
        strength: fc.constantFrom(null, 0.5, 2),
        isForbidden: fc.constantFrom(false, false, true),
        servers,
      }),
      { maxLength: 20, size: 'max' },
    )
    .map(named);
const onOneServer = shelves(fc.constantFrom(['a'], ['a'], []));
const usable = (loras) => loras.filter((lora) => !lora.isForbidden && lora.family !== 'sd1' && lora.servers.length > 0);
const namesOf = (loras) => loras.map(({ name }) => name);

function contextOf(loras, pool = {}) {
  const byName = (file) => loras.find(({ name }) => name === file);
  return {
    catalogue,
    models: { checkpoints: ['base.pt'], loras: namesOf(loras.filter(({ servers }) => servers.length > 0)) },
    modelFacts: (type, file) => (type === 'lora' ? byName(file) : { ...PLAIN, servers: ['a', 'b'] }),
    pools: {
      names: () => ['p'],
      find: (name) => (name === 'p' ? { ...ONE, members: namesOf(loras), ...pool } : undefined),
    },
    permitsEntry: () => true,
    permitsCheckpoint: () => true,
    permitsText: (file) => !byName(file)?.isForbidden,
  };
}

it('draws as many usable LoRAs as asked, at weights in range, and the same for the same seed', () => {
  const modes = fc.constantFrom('range', 'recommended');
  const property = fc.property(
    onOneServer,
    range(1, 10),
    range(-100, 200, 100),
    modes,
    seeds,
    (loras, count, ends, mode, seed) => {
      const draw = () =>
        resolvePlan({ lora: 'pool:p' }, seed, contextOf(loras, { count, strength: { mode, ...ends } }));
      const plan = draw();
      expect(plan).toEqual(JSON.parse(JSON.stringify(draw())));
      expect(plan.loras.length).toBeGreaterThanOrEqual(Math.min(count.min, usable(loras).length));
      expect(plan.loras.length).toBeLessThanOrEqual(count.max);
      expect(plan.warnings.length).toBe(plan.loras.length === 0 ? 1 : 0);
      for (const { name, weight } of plan.loras) {
        const lora = usable(loras).find((each) => each.name === name);
        const scale = (mode === 'recommended' && lora.strength) || 1;
        expect(lora).toBeDefined();
        expect(weight).toBeGreaterThanOrEqual(ends.min * scale - 0.0051);
        expect(weight).toBeLessThanOrEqual(ends.max * scale + 0.0051);
      }
    },
  );
  fc.assert(property, RUNS);
});

it('draws only what one server has together with the checkpoint', () => {
  const property = fc.property(shelves(fc.subarray(['a', 'b', 'c'])), seeds, (loras, seed) => {
    const plan = resolvePlan({ lora: 'pool:p, cycle:p' }, seed, contextOf(loras, { count: { min: 5, max: 5 } }));
    const drawn = loras.filter(({ name }) => namesOf(plan.loras).includes(name));
    expect(['a', 'b'].some((server) => drawn.every(({ servers }) => servers.includes(server)))).toBe(true);
  });
  fc.assert(property, RUNS);
});

it('counts locked LoRAs, and leaves out one that cannot be used', () => {
  const property = fc.property(onOneServer, seeds, (loras, seed) => {
    const pool = { count: { min: 2, max: 2 }, locked: [{ name: 'm00', weight: 0.25 }] };
    const plan = resolvePlan({ lora: 'pool:p' }, seed, contextOf(loras, pool));
    const isUsable = namesOf(usable(loras)).includes('m00.pt');
    expect(plan.loras.find(({ name }) => name === 'm00.pt')?.weight).toBe(isUsable ? 0.25 : undefined);
    expect(warningsOf(plan).join().includes('locked')).toBe(!isUsable);
    expect(plan.loras).toHaveLength(Math.min(2, usable(loras).length));
  });
  fc.assert(property, RUNS);
});

it('favours no member and no count', () => {
  const context = contextOf(alike(5), { count: { min: 1, max: 3 } });
  const draws = Array.from({ length: 1500 }, (_, seed) => resolvePlan({ lora: 'pool:p' }, `${seed}`, context).loras);
  const timesDrawn = namesOf(alike(5)).map((name) => draws.filter((loras) => namesOf(loras).includes(name)).length);
  const timesCounted = [1, 2, 3].map((count) => draws.filter(({ length }) => length === count).length);
  for (const times of timesDrawn) expect(Math.abs(times - 600)).toBeLessThan(70);
  for (const times of timesCounted) expect(Math.abs(times - 500)).toBeLessThan(70);
});

it('cycles through the usable members in order from any position, even one that has left the pool', () => {
  const positions = fc.constantFrom(null, 'm03.pt', 'm03x.pt', 'zz.pt');
  const property = fc.property(onOneServer, positions, fc.integer({ min: 1, max: 20 }), (loras, position, count) => {
    const plans = resolvePlans({ lora: 'cycle:p', count }, contextOf(loras, { position }), () => '1');
    const round = namesOf(usable(loras));
    const start = round.filter((name) => name <= (position ?? '')).length;
    const expected = plans.flatMap((_, at) => round[(start + at) % round.length] ?? []);
    expect(plans.flatMap((plan) => namesOf(plan.loras))).toEqual(expected);
  });
  fc.assert(property, RUNS);
});

it('warns of a pool that a preset has lost, or that is out of reach, and limits how many are used', () => {
  const context = contextOf(alike(1));
  expect(warningsOf(resolvePlan({ preset: 'stale' }, '1', context))).toEqual([
    expect.stringMatching(/no longer exists/),
  ]);
  const homeless = resolvePlan({ lora: 'pool:p' }, '1', { ...context, pools: undefined });
  expect(homeless.loras).toEqual([]);
  expect(warningsOf(homeless)).toEqual([expect.stringMatching(/running Troupe/)]);
  const lora = [...'abcdef'].map((name) => `pool:${name}`).join();
  expect(() => resolvePlan({ lora }, '1', context)).toThrow(/at most 5 pools/);
});
