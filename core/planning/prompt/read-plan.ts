import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { PLAN_VERSION, type RenderPlan } from './plan.js';

type StoredPlan = Record<string, unknown> & { version?: number };

/** The step at index `n` turns a plan of version `n + 1` into the next. */
const UPGRADES: ((plan: StoredPlan) => StoredPlan)[] = [
  // The first has no number. Its warnings are finished English, which a sentence may still be.
  ({ source, ...plan }) => ({ pictures: source ? [{ role: 'start', ...source }] : [], ...plan }),
];

/** The one way from a stored plan, of any released version, to one that the code can use. */
export function readPlan(stored: string | object): RenderPlan {
  const plan = (typeof stored === 'string' ? JSON.parse(stored) : stored) as StoredPlan;
  const { version = 1 } = plan;
  if (version > PLAN_VERSION) throw new UserError('unavailable', phrase('plan.tooNew'));
  const upgraded = UPGRADES.slice(version - 1).reduce((older, upgrade) => upgrade(older), plan);
  return { ...upgraded, version: PLAN_VERSION } as RenderPlan;
}
