import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { createSerial } from '../../base/common/serial.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { Changeset, TRASH_FOLDER } from './changeset.js';
import { commit, refuseSystemError } from './disk.js';

export interface Plan<Result> {
  /** For the audit log, after `library.`. */
  action: string;
  detail: string;
  /** Runs once the files are written. If it fails they are put back. */
  finish?(): Promise<unknown>;
  /** Runs once the library shows the change. */
  result(): Result | Promise<Result>;
}

/** `only` names the entries that the plan depends on. Without it, the whole library is looked at first. */
export type Transact = <Result>(
  actor: Actor,
  plan: (changes: Changeset) => Plan<Result> | Promise<Plan<Result>>,
  only?: readonly { kind: Kind; slug: string }[],
) => Promise<Result>;

export function createTransact({ library, audit }: { library: Library; audit: AuditLog }): Transact {
  const serial = createSerial();
  return async (actor, makePlan, only) => {
    assertOperator(actor);
    return serial(async () => {
      const isKnown = only?.every(({ kind, slug }) => library.current().find(kind, slug));
      const changeset = new Changeset(library.folder, isKnown ? library.current() : await library.rescan());
      const plan = await makePlan(changeset);
      const changes = changeset.changes();
      const files = changes.map(({ file }) => file).filter((file) => !file.startsWith(TRASH_FOLDER));
      // A write that changes nothing may still have met a hand edit that the library has yet to see.
      const opened = only?.flatMap(({ kind, slug }) => changeset.find(kind, slug)?.file ?? []) ?? [];
      await commit(library.folder, changes, async () => plan.finish?.()).finally(() =>
        library.reload([...files, ...opened]),
      );
      if (changes.length > 0) await audit.record(actor, `library.${plan.action}`, plan.detail);
      return plan.result();
    }).catch(refuseSystemError);
  };
}

/** The entry as the library now has it, where its slug is settled. */
export function settled(library: Library, entry: Entry): Entry {
  const current = library.current().find(entry.kind, entry.id);
  return current?.file === entry.file ? current : entry;
}

export function labelOf({ kind, id }: Pick<Entry, 'kind' | 'id'>): string {
  return `${kind} ${id}`;
}
