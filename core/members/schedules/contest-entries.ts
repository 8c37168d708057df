import type { Actor } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import { toFlag } from '../../base/db/flag.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Audiences } from '../../rendering/gallery/audiences.js';
import { planOf } from '../../rendering/gallery/image-records.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { mayFeature } from './claim-images.js';
import type { ContestRow } from './contest.js';
import { needsOfContest, rulesOf } from './contest.js';

type Judges = { db: Database; planner: Planner; audiences: Audiences };

/** Why a picture cannot be entered now. `place` is the contest's thread. */
export async function obstacleTo(
  { db, planner, audiences }: Judges,
  contest: ContestRow,
  place: Actor,
  image: { id: string; ownerId: string },
): Promise<Sentence | undefined> {
  if (!(await mayFeature(db, image.id, { planner, audiences, actor: place }))) return phrase('contest.notPublic');
  const rules = rulesOf(contest);
  const used = (await planOf(db, image.id))?.entries ?? [];
  const lacking = needsOfContest(rules, planner.contextFor(place).catalogue).filter(
    (need) => !used.some(({ kind, id }) => kind === need.kind && id === need.id),
  );
  if (lacking.length > 0) return phrase('contest.lacks', { names: { allOf: lacking.map(({ name }) => name) } });
  const entered = await enteredIn(db, contest.id);
  const own = entered.filter(({ owner_id }) => owner_id === image.ownerId);
  return own.length >= rules.entries ? phrase('contest.full', { limit: rules.entries }) : undefined;
}

/** A picture whose post was deleted no longer takes up one of its maker's entries. */
export function enteredIn(db: Database, contestId: string): Promise<{ image_id: string; owner_id: string }[]> {
  return db
    .selectFrom('contest_entries')
    .innerJoin('images', 'images.id', 'image_id')
    .select(['image_id', 'images.owner_id'])
    .where('contest_id', '=', contestId)
    .where('entered', '=', 1)
    .where('unlisted', '=', 0)
    .execute();
}

export async function writeEntry(
  db: Database,
  contestId: string,
  image: { id: string; ownerId: string },
  isEntered: boolean,
): Promise<void> {
  const row = { contest_id: contestId, image_id: image.id, owner_id: image.ownerId, entered: toFlag(isEntered) };
  await db.replaceInto('contest_entries').values(row).execute();
}
