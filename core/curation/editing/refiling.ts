import { setImmediate } from 'node:timers/promises';
import { createPacer } from '../../base/common/pace.js';
import type { Database } from '../../base/db/database.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { imagesWithTerm, revisePlan } from '../../rendering/gallery/image-records.js';
import { entryTerm, type Filing, filingTerm, loraTerm } from '../../rendering/gallery/terms.js';
import { Records } from '../../rendering/queue/records.js';
import { CoverStore } from '../covers/cover-store.js';

/** Others get the database between batches. */
const IMAGES_AT_ONCE = 25;

/** Where an entry's cover, jobs and images go. With nowhere to go, the cover is deleted. */
export type EntryRefiling = { from: Filing; to?: Filing };
/** A model file's new name, for the plans that have its old one. */
export type ModelRefiling = { model: 'lora' | 'checkpoint'; from: string; to: string };
export type Refiling = EntryRefiling | ModelRefiling;

/** The part that is small enough for the edit's own transaction: covers, and jobs that have yet to end. */
export async function refileAtOnce(transaction: Database, refilings: readonly Refiling[]): Promise<void> {
  if (refilings.length === 0) return;
  for (const refiling of refilings) if (!('model' in refiling)) await refileEntry(transaction, refiling);
  const pace = createPacer();
  for (const id of await new Records(transaction).unfinishedJobIds()) {
    await revisePlan(transaction, id, (plan) => refilings.reduce(refiled, plan));
    await pace();
  }
}

/** The rest. An image that has been refiled is not found again, so this carries on from wherever it stopped. */
export async function refileImages(db: Database, refilings: readonly Refiling[], signal: AbortSignal): Promise<void> {
  for (const refiling of refilings) {
    const ids = refiling.to ? await imagesWithTerm(db, oldTermOf(refiling)) : [];
    for (let from = 0; from < ids.length; from += IMAGES_AT_ONCE) {
      await setImmediate();
      signal.throwIfAborted();
      await db.transaction().execute(async (transaction) => {
        for (const id of ids.slice(from, from + IMAGES_AT_ONCE)) {
          await revisePlan(transaction, id, (plan) => refiled(plan, refiling));
        }
      });
    }
  }
}

async function refileEntry(db: Database, { from, to }: EntryRefiling): Promise<void> {
  const covers = new CoverStore(db);
  if (from.trashId) await db.deleteFrom('trashed_entries').where('trash_id', '=', from.trashId).execute();
  if (to?.trashId) {
    await db.replaceInto('trashed_entries').values({ trash_id: to.trashId, kind: to.kind, entry_id: to.id }).execute();
  }
  if (!to) await covers.remove(coverKeyOf(from));
  // An entry that comes back from the trash without a cover takes none away.
  else if (!from.trashId || (await covers.find(coverKeyOf(from)))) await covers.move(coverKeyOf(from), coverKeyOf(to));
}

function coverKeyOf({ kind, id, trashId }: Filing): Filing {
  return { kind, id: trashId ? `.trash/${trashId}` : id };
}

function oldTermOf(refiling: Refiling): string {
  if (!('model' in refiling)) return filingTerm(refiling.from);
  return refiling.model === 'lora' ? loraTerm(refiling.from) : entryTerm('checkpoint', refiling.from);
}

function refiled(plan: RenderPlan, refiling: Refiling): RenderPlan {
  if ('model' in refiling) {
    const { model, from, to } = refiling;
    if (model === 'checkpoint') return plan.checkpoint === from ? { ...plan, checkpoint: to } : plan;
    return { ...plan, loras: plan.loras.map((lora) => (lora.name === from ? { ...lora, name: to } : lora)) };
  }
  const { from, to } = refiling;
  if (!to) return plan;
  const isIt = (used: Filing): boolean => filingTerm(used) === filingTerm(from) && used.trashId === from.trashId;
  const filing = { kind: to.kind, id: to.id, trashId: to.trashId };
  return { ...plan, entries: plan.entries.map((used) => (isIt(used) ? { ...used, ...filing } : used)) };
}
