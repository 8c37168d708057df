import { expect, it } from 'vitest';
import { PLAN_VERSION, shownPlan } from '../../../../core/planning/prompt/plan.js';
import { readPlan } from '../../../../core/planning/prompt/read-plan.js';
import { planner } from './planner.js';

const { plan } = await planner();

it('upgrades a plan that was stored without a version, and still shows its English warnings', () => {
  const { version: _, ...released } = { ...plan({ prompt: 'fog' }), warnings: ['A weight was lowered.'] };
  expect(shownPlan(readPlan(JSON.stringify(released)))).toEqual({ ...released, version: PLAN_VERSION });
});

it('refuses a plan from a newer Troupe', () => {
  expect(() => readPlan({ ...plan({ prompt: 'fog' }), version: PLAN_VERSION + 1 })).toThrow(/update Troupe/);
});
