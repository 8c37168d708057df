import { pino } from 'pino';
import { openLibrary } from '../../../../core/library/entries/library.js';
import { shownPlan } from '../../../../core/planning/prompt/plan.js';
import { resolvePlan, resolvePlans } from '../../../../core/planning/prompt/resolve-plan.js';
import { scratchFolder } from '../../../rig/scratch.js';

const SEEDS = Array.from({ length: 60 }, (_, seed) => String(seed));
const permitsName = (name) => !name.includes('banned');

/** Plans against a library of `files`, in a place that forbids adult entries and any name with "banned" in it. */
export async function planner(files = {}, overrides = {}) {
  const library = await openLibrary({ folder: scratchFolder(files), db: ':memory:', log: pino({ level: 'silent' }) });
  const catalogue = library.current();
  await library.close();
  const unread = catalogue.problems.filter(({ type }) => type !== 'dangling');
  if (unread.length > 0) throw new Error(`The test's library has problems: ${JSON.stringify(unread)}`);

  const context = {
    catalogue,
    permitsEntry: (entry) => !entry.adult,
    permitsText: permitsName,
    permitsCheckpoint: permitsName,
    ...overrides,
  };
  const plan = (selection, seed = '1') => shownPlan(resolvePlan(selection, seed, context));
  return {
    plan,
    plans: (selection) => resolvePlans(selection, context, () => '500').map(shownPlan),
    positive: (selection) => plan(selection).positive,
    /** The distinct values that `read` gives over many seeds, sorted. */
    outcomes: (selection, read = ({ positive }) => positive) =>
      [...new Set(SEEDS.map((seed) => read(plan(selection, seed))))].sort(),
    refusal(selection) {
      try {
        return { unexpectedPlan: plan(selection) };
      } catch (error) {
        return { code: error.code, message: error.message };
      }
    },
  };
}

export const idsOf =
  (kind) =>
  ({ entries }) =>
    entries
      .filter((entry) => entry.kind === kind)
      .map(({ id }) => id)
      .join();
