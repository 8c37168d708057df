import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { codeOf, UserError } from '../../base/common/errors.js';
import type { Library } from '../../library/entries/library.js';
import type { Editor, Write } from '../editing/editor.js';
import { type MigrationPlan, type Move, planMigration } from './migration-plan.js';

export interface MigrationReport {
  /** The folder, inside the library, with the files as they were. Null when nothing was written. */
  backup: string | null;
  changed: { file: string; outfits: string[] }[];
  kept: MigrationPlan['kept'];
}

export function reportOn({ moves, kept }: MigrationPlan, backup: string | null = null): MigrationReport {
  const changed = moves.map(({ entry, outfits }) => ({ file: entry.file, outfits: outfits.map(({ id }) => id) }));
  return { backup, changed, kept };
}

/** An outfit changes no prompt until a character names it, so the library is whole after every one of these writes. */
export function writesOf({ moves }: MigrationPlan): Write[] {
  return moves.flatMap((move): Write[] => [
    ...move.outfits.filter(({ file }) => !file).map(({ kind, data }): Write => ({ op: 'create', kind, data })),
    rewrite(move),
  ]);
}

export async function migrate(
  actor: Actor,
  { library, editor }: { library: Library; editor: Editor },
  dryRun: boolean,
): Promise<MigrationReport> {
  assertOperator(actor);
  const plan = await planMigration(await library.rescan());
  if (dryRun || plan.moves.length === 0) return reportOn(plan);
  const backup = `.backups/migrate-${new Date().toISOString().replace(/[:.]/g, '-')}`;
  for (const { file } of plan.moves.map(({ entry }) => entry)) {
    try {
      await writeAtomically(join(library.folder, backup, file), await readFile(join(library.folder, file)));
    } catch (cause) {
      const problem = `${file} could not be backed up (${codeOf(cause)}), so nothing was changed.`;
      throw new UserError('unavailable', `${problem} Check the library's permissions and free space.`, { cause });
    }
  }
  await editor.batch(actor, writesOf(plan));
  return reportOn(plan, backup);
}

function rewrite({ entry: { kind, id, file, data: planned }, data }: Move): Write {
  return {
    op: 'change',
    kind,
    slug: id,
    change(current): Move['data'] {
      if (isDeepStrictEqual(current, planned)) return data;
      throw new UserError('conflict', `${file} was edited meanwhile, so nothing was changed. Migrate again.`);
    },
  };
}
