import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import type { Database } from '../../base/db/database.js';
import { Journal, type JournalOptions } from '../../base/outbox/journal.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { readMove, type StoredMove, storeMove } from '../../library/renames/move.js';
import type { Renames } from '../../library/renames/renames.js';
import { REQUEST_NAMES } from '../../rendering/generation/request-names.js';
import { Changeset, TRASH_FOLDER } from './changeset.js';
import { refuseSystemError, type StoredChange, storeChange, undoChanges, writeChanges } from './disk.js';
import { deleteModel, type ModelFile } from './model-file.js';
import { redirect } from './referrers.js';
import { type Refiling, refileAtOnce, refileImages } from './refiling.js';

export interface Plan<Result> {
  /** For the audit log, after `library.`. */
  action: string;
  detail: string;
  /** Deleted once the files are written. That cannot be undone, so from then on the edit stands. */
  model?: ModelFile;
  /** Runs in the transaction that makes the edit stand. */
  alongside?(transaction: Database): Promise<unknown>;
  /** Runs once the library shows the change. */
  result(): Result | Promise<Result>;
}

/** `only` names the entries that the plan depends on. Without it, the whole library is looked at first. */
export type Transact = <Result>(
  actor: Actor,
  plan: (changes: Changeset) => Plan<Result> | Promise<Plan<Result>>,
  only?: readonly { kind: Kind; slug: string }[],
) => Promise<Result>;

export interface TransactOptions extends JournalOptions {
  library: Library;
  renames: Renames;
  audit: AuditLog;
}

/** What the journal holds of an edit. */
interface Edit {
  /** The files, until the edit stands. */
  undo?: StoredChange[];
  /** The real path of the plan's `model`. */
  model?: string;
  refilings: Refiling[];
  moves: StoredMove[];
}

/**
 * An edit has three steps: the files, one transaction that makes it stand, and then the many rows of earlier images
 * and requests. One that is cut short before the transaction is undone, and after it is finished.
 */
export async function openTransact(options: TransactOptions): Promise<Transact> {
  const { db, library, renames, audit } = options;
  const journal = new Journal<Edit>(options, { name: 'library edit', finish });

  async function finish({ undo, model, refilings, moves }: Edit, signal: AbortSignal): Promise<void> {
    if (undo && !(model && isDeleted(model))) {
      await undoChanges(library.folder, undo);
      await library.reload(entryFilesOf(undo));
      return;
    }
    if (undo) await db.transaction().execute((transaction) => refileAtOnce(transaction, refilings));
    await refileImages(db, refilings, signal);
    for (const move of moves) await REQUEST_NAMES.follow(db, readMove(move));
  }

  async function commit(changeset: Changeset, { model, alongside }: Plan<unknown>): Promise<void> {
    const { moves, catalogue } = changeset;
    const refilings = [...changeset.refilings, ...changeset.modelRefilings];
    const changes = changeset.changes();
    const isOneStep = changes.length <= 1 && refilings.length === 0 && moves.length === 0;
    if (isOneStep) return writeChanges(library.folder, changes);

    const rest = { refilings, moves: moves.map((move) => storeMove(move, catalogue)) };
    const entry = await journal.add({ ...rest, undo: changes.map(storeChange), model: model?.real });
    try {
      await writeChanges(library.folder, changes);
      if (model) await deleteModel(model);
      await renames.follow(moves, async (transaction) => {
        await refileAtOnce(transaction, refilings);
        await alongside?.(transaction);
        await entry.update(transaction, rest);
      });
    } catch (error) {
      await entry.finish();
      throw error;
    }
  }

  const transact: Transact = async (actor, makePlan, only) => {
    const isKnown = only?.every(({ kind, slug }) => library.current().find(kind, slug));
    const changeset = new Changeset(library.folder, isKnown ? library.current() : await library.rescan());
    const plan = await makePlan(changeset);
    // A rename has seen to this itself.
    if (changeset.moves.length === 0) {
      for (const { old, entry } of changeset.newNames()) await redirect(changeset, old, entry);
    }
    const changes = changeset.changes();
    // A write that changes nothing may still have met a hand edit that the library has yet to see.
    const opened = only?.flatMap(({ kind, slug }) => changeset.find(kind, slug)?.file ?? []) ?? [];
    await commit(changeset, plan).finally(() => library.reload([...entryFilesOf(changes), ...opened]));
    if (changes.length > 0) await audit.record(actor, `library.${plan.action}`, plan.detail);
    return plan.result();
  };

  await journal.catchUp();
  return async (actor, makePlan, only) => {
    assertOperator(actor);
    const result = await journal.inTurn(() => transact(actor, makePlan, only)).catch(refuseSystemError);
    await journal.catchUp();
    return result;
  };
}

/** Not so when its whole drive is away. */
function isDeleted(path: string): boolean {
  return !existsSync(path) && existsSync(dirname(path));
}

function entryFilesOf(changes: readonly { file: string }[]): string[] {
  return changes.map(({ file }) => file).filter((file) => !file.startsWith(TRASH_FOLDER));
}

/** The entry as the library now has it, where its slug is settled. */
export function settled(library: Library, entry: Entry): Entry {
  const current = library.current().find(entry.kind, entry.id);
  return current?.file === entry.file ? current : entry;
}

export function labelOf({ kind, id }: Pick<Entry, 'kind' | 'id'>): string {
  return `${kind} ${id}`;
}
