import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writesOf } from '../../../../core/curation/wardrobes/migrate.js';
import { planMigration } from '../../../../core/curation/wardrobes/migration-plan.js';
import { SLOW } from '../../../rig/tiers.js';
import { afterWrites, catalogueOf, library, promptsOf, selectionsIn } from './libraries.js';

const RUNS = { seed: 6, numRuns: 50 };
const writesFor = async (entries) => writesOf(await planMigration(catalogueOf(entries)));

it('leaves every prompt and LoRA chain the same, wherever it is interrupted', SLOW, async () => {
  let written = 0;
  await fc.assert(
    fc.asyncProperty(library, fc.nat(), async (entries, stop) => {
      const writes = await writesFor(entries);
      written += writes.length;
      const selections = selectionsIn(catalogueOf(entries));
      const before = promptsOf(entries, selections, '1');
      for (const count of [stop % (writes.length + 1), writes.length]) {
        expect(promptsOf(afterWrites(entries, writes.slice(0, count)), selections, '1')).toEqual(before);
      }
    }),
    RUNS,
  );
  expect(written).toBeGreaterThan(RUNS.numRuns);
});

it('finishes an interrupted run as if it had never stopped, and then has nothing left to do', async () => {
  await fc.assert(
    fc.asyncProperty(library, async (entries) => {
      const writes = await writesFor(entries);
      const whole = afterWrites(entries, writes);
      for (let count = 0; count <= writes.length; count++) {
        const half = afterWrites(entries, writes.slice(0, count));
        const rest = await writesFor(half);
        expect(rest).toHaveLength(writes.length - count);
        expect(afterWrites(half, rest)).toEqual(whole);
      }
    }),
    { ...RUNS, numRuns: 20 },
  );
});
