import { readFileSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { type Actor, assertOperator, OPERATOR } from '../../base/access/actor.js';
import type { Background } from '../../base/common/background.js';
import { UserError } from '../../base/common/errors.js';
import { newId, timeOfId } from '../../base/common/ids.js';
import { paced } from '../../base/common/pace.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import { createEntry, type Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, KINDS, type Kind } from '../../library/entries/kinds.js';
import { hasExtensionOf, isClutter, kindOfFolder } from '../../library/entries/layout.js';
import { parseEntry } from '../../library/entries/parse.js';
import { BrokenFile } from '../../library/entries/problem.js';
import { entrySubject } from '../../library/renames/move.js';
import type { Mention } from '../../library/renames/renames.js';
import { CoverStore } from '../covers/cover-store.js';
import { type Changeset, TRASH_FOLDER, withKey } from './changeset.js';
import { namesIn } from './disk.js';
import { deletableModel, type ModelFileOptions } from './model-file.js';
import { type Referrer, referrersOf } from './referrers.js';
import { dataIn } from './stored.js';
import { labelOf, settled, type Transact } from './transaction.js';

const TRASH_ID = /^[a-z0-9]{20}$/;
const CHECK_MS = 2000;

export type TrashOptions = ModelFileOptions & { background: Background };

export interface Trashed {
  trashId: string;
  entry: Entry;
  deletedAt: number;
}

export interface Deletion {
  /** For good, with its cover, and not into the trash. */
  isHard?: boolean;
  withModel?: boolean;
  ifMatch?: string;
}

export interface Deleted {
  entry: Entry;
  trashId: string | undefined;
  /** What still names the entry. */
  referrers: Referrer[];
  holders: Mention[];
  /** The model file that went with it. */
  model: string | undefined;
}

/** Each deleted file lies under its old path in a folder of its own, so it can also be put back by hand. */
export interface Trash {
  delete(actor: Actor, kind: Kind, slug: string, how: Deletion): Promise<Deleted>;
  /** Newest first. */
  list(actor: Actor, query: PageQuery): Page<Trashed>;
  /** `id` is for an entry whose own has been taken since. */
  restore(actor: Actor, trashId: string, id?: string): Promise<Entry>;
  purge(actor: Actor, trashId: string): Promise<void>;
}

type Kept = Trashed & { path: string; bytes: Buffer };

export function createTrash(options: TrashOptions, transact: Transact): Trash {
  const { library, db, renames } = options;
  const covers = new CoverStore(db);
  const looked = new Set<string>();
  let matched: Catalogue | undefined;
  const folderOf = (trashId: string): string => join(library.folder, TRASH_FOLDER, trashId);
  const trashIds = (): string[] => namesIn(folderOf('')).sort().reverse();

  function find(trashId: string): Kept | undefined {
    const file = TRASH_ID.test(trashId) ? fileUnder(folderOf(trashId)) : undefined;
    const kind = KIND_NAMES.find((kind) => kind === kindOfFolder(file?.split('/')[0] ?? ''));
    if (!file || !kind) return undefined;
    const path = `${TRASH_FOLDER}/${trashId}/${file}`;
    const bytes = readFileSync(join(library.folder, path));
    // Not the file's own time, which a backup or a copy of the library loses.
    const deletedAt = timeOfId(trashId);
    return { trashId, entry: entryIn(kind, file, bytes), deletedAt, path, bytes };
  }

  function demand(trashId: string): Kept {
    const kept = find(trashId);
    if (kept) return kept;
    throw new UserError('not_found', phrase('editing.notInTrash'));
  }

  /** Sets aside what an older release left in the trash, and gives back what has been put back by hand. */
  async function matchFolder(changes: Changeset): Promise<void> {
    const rows = await db.selectFrom('trashed_entries').selectAll().execute();
    for (const { trash_id: trashId, kind, entry_id: id } of rows) {
      looked.add(trashId);
      const entry = changes.find(kind as Kind, id);
      if (entry?.id !== id || find(trashId)) continue;
      // With a cover of its own it is another entry, and the trash was emptied by hand.
      changes.refile({ ...entry, trashId }, (await covers.find(entry)) ? undefined : entry);
    }
    const broken = new Set(changes.catalogue.problems.flatMap(({ type, file }) => (type === 'broken' ? file : [])));
    await paced(trashIds(), (trashId) => {
      const entry = looked.has(trashId) ? undefined : find(trashId)?.entry;
      looked.add(trashId);
      if (!entry || broken.has(entry.file) || changes.find(entry.kind, entry.id)) return;
      changes.refile(entry, { ...entry, trashId });
    });
  }

  options.background.every(CHECK_MS, async () => {
    if (matched === library.current()) return;
    matched = library.current();
    const plan = { action: 'matched', detail: '', result: () => undefined };
    await transact(OPERATOR, (changes) => matchFolder(changes).then(() => plan), []);
  });

  return {
    delete: (actor, kind, slug, { isHard, withModel, ifMatch }) =>
      transact(actor, async (changes) => {
        if (withModel && !isHard) throw new UserError('invalid_request', phrase('editing.model.needsHard'));
        const opened = changes.open(kind, slug, ifMatch);
        const { entry } = opened;
        const trashed = withModel ? trashIds().flatMap((trashId) => find(trashId)?.path ?? []) : [];
        const model = withModel ? await deletableModel(entry, trashed, options) : undefined;
        const trashId = isHard ? undefined : changes.trash(opened);
        if (isHard) {
          // As if it were trashed and purged.
          const gone = { ...entry, trashId: newId() };
          changes.erase(entry);
          changes.refile(entry, gone);
          changes.refile(gone);
        }
        return {
          action: isHard ? 'deleted' : 'trashed',
          detail: `${labelOf(entry)}${model ? ` with ${model.name}` : ''}`,
          model,
          async result(): Promise<Deleted> {
            const holders = await renames.mentions(entrySubject(changes.catalogue, entry));
            return { entry, trashId, referrers: referrersOf(changes.catalogue, entry), holders, model: model?.name };
          },
        };
      }),

    list(actor, { cursor, limit }): Page<Trashed> {
      assertOperator(actor);
      const items: Trashed[] = [];
      for (const trashId of trashIds()) {
        const kept = items.length <= limit && (!cursor || trashId < cursor) && find(trashId);
        if (kept) items.push(kept);
      }
      return pageOf(items, limit, ({ trashId }) => trashId);
    },

    restore: (actor, trashId, id) =>
      transact(actor, (changes) => {
        const kept = demand(trashId);
        const entry = putBack(changes, kept, id);
        changes.refile({ ...kept.entry, trashId }, entry);
        changes.write(kept.path, undefined);
        return {
          action: 'restored',
          detail: labelOf(entry),
          async result(): Promise<Entry> {
            await rm(folderOf(trashId), { recursive: true, force: true });
            return settled(library, entry);
          },
        };
      }),

    purge: (actor, trashId) =>
      transact(actor, (changes) => {
        const { entry, path } = demand(trashId);
        changes.refile({ ...entry, trashId });
        changes.write(path, undefined);
        return {
          action: 'purged',
          detail: labelOf(entry),
          result: () => rm(folderOf(trashId), { recursive: true, force: true }),
        };
      }),
  };
}

function putBack(changes: Changeset, { entry, path, bytes }: Kept, id: string | undefined): Entry {
  const { kind, file } = entry;
  const data = dataIn(kind, path, bytes);
  if (id) {
    return changes.create(kind, withKey(data, KINDS[kind].idKey, id), { model: bytes, folder: posix.dirname(file) });
  }
  changes.assertFree(kind, entry.id);
  if (changes.hasFile(file)) throw new UserError('conflict', phrase('editing.fileTaken', { file }));
  return changes.put(entry, bytes);
}

function fileUnder(folder: string): string | undefined {
  for (const name of namesIn(folder).filter((name) => !isClutter(name))) {
    const isFolder = statSync(join(folder, name)).isDirectory();
    const below = isFolder && fileUnder(join(folder, name));
    if (below) return `${name}/${below}`;
    if (!isFolder && hasExtensionOf('character', name)) return name;
  }
  return undefined;
}

/** A file that broke in the trash is still listed, under its file name. */
function entryIn(kind: Kind, file: string, bytes: Buffer): Entry {
  try {
    return createEntry(kind, file, parseEntry(kind, bytes));
  } catch (error) {
    if (error instanceof BrokenFile) return createEntry(kind, file, {});
    throw error;
  }
}
