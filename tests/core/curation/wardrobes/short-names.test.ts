import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writesOf } from '../../../../core/curation/wardrobes/migrate.js';
import { planMigration } from '../../../../core/curation/wardrobes/migration-plan.js';
import { afterWrites, catalogueOf, library, promptsOf, selectionsIn } from './libraries.js';

it('moves every wardrobe, and keeps its old names and its draws on any seed', async () => {
  await fc.assert(
    fc.asyncProperty(library, fc.nat().map(String), async (entries, seed) => {
      const before = catalogueOf(entries);
      const plan = await planMigration(before);
      expect(plan.kept).toEqual([]);
      const after = afterWrites(entries, writesOf(plan));
      const selections = selectionsIn(before);
      expect(promptsOf(after, selections, seed)).toEqual(promptsOf(entries, selections, seed));
    }),
    { seed: 11, numRuns: 60 },
  );
});
