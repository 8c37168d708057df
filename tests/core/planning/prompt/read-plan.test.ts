import { expect, it } from 'vitest';
import { PLAN_VERSION, shownPlan } from '../../../../core/planning/prompt/plan.js';
import { readPlan } from '../../../../core/planning/prompt/read-plan.js';
import { planner } from './planner.js';

const { plan } = await planner();

it('upgrades a plan that was stored without a version, and still shows its English warnings', () => {
  const { version: _, ...released } = { ...plan({ prompt: 'fog' }), warnings: ['A weight was lowered.'] };
  expect(shownPlan(readPlan(JSON.stringify(released)))).toEqual({ ...released, version: PLAN_VERSION });
});

it("turns a released plan's source into its first picture, and still shows it as the source", () => {
  const source = { file: 'a.png', mask: 'm.png', strength: 0.5, uploaded: true };
  const { version: _, pictures: __, ...released } = { ...plan({ prompt: 'fog' }), source };
  const read = readPlan(JSON.stringify(released));
  expect(read.pictures).toEqual([{ role: 'start', ...source }]);
  expect(shownPlan(read).source).toEqual(source);
});

it('refuses a plan from a newer Troupe', () => {
  expect(() => readPlan({ ...plan({ prompt: 'fog' }), version: PLAN_VERSION + 1 })).toThrow(/update Troupe/);
});
