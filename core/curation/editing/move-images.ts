import { setImmediate } from 'node:timers/promises';
import { sql } from 'kysely';
import type { Database } from '../../base/db/database.js';
import type { Entry } from '../../library/entries/entry.js';
import { readPlan } from '../../planning/prompt/read-plan.js';
import { reindexImage, TOKENS } from '../../rendering/gallery/search-index.js';
import { entryTerm } from '../../rendering/gallery/terms.js';

/** Hands an entry's cover and its place in the gallery to another. */
export async function moveImages(transaction: Database, from: Entry, to: Entry): Promise<void> {
  if (from.kind === to.kind && from.id === to.id) return;
  // An entry in the trash may have left a cover under the new id.
  await transaction.deleteFrom('covers').where('kind', '=', to.kind).where('entry_id', '=', to.id).execute();
  await transaction
    .updateTable('covers')
    .set({ kind: to.kind, entry_id: to.id })
    .where('kind', '=', from.kind)
    .where('entry_id', '=', from.id)
    .execute();
  await relabel(transaction, from, to);
}

/** The index is made from the stored plans, and made again at each favourite, so it is the plans that must change. */
async function relabel(db: Database, from: Entry, { kind, id }: Entry): Promise<void> {
  const term = entryTerm(from.kind, from.id);
  const found = sql<number>`(SELECT rowid FROM image_search WHERE image_search MATCH ${TOKENS.term(term)})`;
  for (const image of await db.selectFrom('images').select('id').where('position', 'in', found).execute()) {
    const job = await db.selectFrom('jobs').select('plan').where('id', '=', image.id).executeTakeFirstOrThrow();
    const plan = readPlan(job.plan);
    const entries = plan.entries.map((used) => (entryTerm(used.kind, used.id) === term ? { ...used, kind, id } : used));
    await db
      .updateTable('jobs')
      .set({ plan: JSON.stringify({ ...plan, entries }) })
      .where('id', '=', image.id)
      .execute();
    await reindexImage(db, image.id);
    await setImmediate();
  }
}
