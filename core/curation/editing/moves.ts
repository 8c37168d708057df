import { posix } from 'node:path';
import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { listOf } from '../../base/common/loose.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import { createEntry, type Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind, LORA_KINDS } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { entrySubject, type Move, namedEntry } from '../../library/renames/move.js';
import type { Mention, Renames } from '../../library/renames/renames.js';
import { type Changeset, type Opened, withKey } from './changeset.js';
import { rewriteEntries, rewriteTexts } from './model-move.js';
import { assertUsableId, firstFree, stemOf } from './names.js';
import { type Referrer, redirect, referrersOf } from './referrers.js';
import { assertValid, bytesOf, type Data } from './stored.js';
import { labelOf, settled, type Transact } from './transaction.js';

export interface Naming {
  id?: string;
  name?: string;
}

export interface Moved {
  entry: Entry;
  referrers: Referrer[];
  holders: Mention[];
}

export interface Moves {
  clone(actor: Actor, kind: Kind, slug: string, naming: Naming): Promise<Entry>;
  /** Gives the entry a new id or name. Its cover, its images and everything that refers to it are updated too. */
  rename(actor: Actor, kind: Kind, slug: string, naming: Naming): Promise<Moved>;
  /**
   * Makes the entry one of another kind, with `data` laid over its keys. It keeps its cover and images. Stored names
   * are updated where they can hold the new kind, and the others are returned.
   */
  transfer(actor: Actor, kind: Kind, slug: string, to: Naming & { kind: Kind; data?: Data }): Promise<Moved>;
  /** Rewrites what names a model that has moved, all or nothing. Gives the entries that had its name. */
  followModel(actor: Actor, move: Move, alongside: (transaction: Database) => Promise<unknown>): Promise<Entry[]>;
}

export interface MovesOptions {
  library: Library;
  renames: Renames;
}

export function createMoves({ library, renames }: MovesOptions, transact: Transact): Moves {
  return {
    clone: (actor, kind, slug, naming) =>
      transact(actor, (changes) => {
        const { entry, bytes } = changes.open(kind, slug);
        const { idKey, idIsPath } = KINDS[kind];
        const isTaken = (name: string): boolean => changes.find(kind, name) !== undefined;
        // A checkpoint's id is its model file, which cannot be made up.
        if (idIsPath && !naming.id)
          throw new UserError('invalid_request', phrase('editing.id.missing', { field: 'id' }));
        const id = naming.id ?? (naming.name ? '' : firstFree(`${entry.id}_copy`, isTaken));
        const name = naming.name ?? nameOfCopy(entry.name, isTaken);
        const data = withKey(named(kind, entry.data, { name }), idKey, id);
        const copy = changes.create(kind, data, { model: bytes, folder: posix.dirname(entry.file) });
        return { action: 'cloned', detail: `${labelOf(entry)} as ${copy.id}`, result: () => settled(library, copy) };
      }),

    rename: (actor, kind, slug, naming) =>
      transact(actor, async (changes) => {
        const { old, entry, referrers } = await stageRename(changes, changes.open(kind, slug), naming);
        const holders = await renames.mentions(entrySubject(changes.catalogue, old));
        return {
          action: 'renamed',
          detail: `${labelOf(old)} to ${entry.id}`,
          result: () => ({ entry: settled(library, entry), referrers, holders }),
        };
      }),

    followModel: (actor, move, alongside) =>
      transact(actor, async (changes) => {
        const { from, to } = move;
        const { catalogue } = changes;
        const own = from.kind === 'checkpoint' && catalogue.list(from.kind).find(({ id }) => from.isNamedBy(id));
        const entries = await rewriteEntries(changes, move);
        await rewriteTexts(changes, library.folder, move);
        const renamed = own && (await stageRename(changes, changes.open(own.kind, own.id), { id: to.id }));
        // A checkpoint also answers to the slug and the name of its entry, so the two make one move.
        const ofEntry = changes.moves.pop();
        changes.moves.push(ofEntry ? joined(move, ofEntry) : move);
        const model = from.kind === 'lora' || from.kind === 'checkpoint' ? from.kind : undefined;
        if (model) changes.modelRefilings.push({ model, from: from.id, to: to.id });
        return {
          action: 'followed',
          detail: `${from.id} to ${to.id}`,
          alongside,
          result: () => [...(renamed ? [renamed.entry] : []), ...entries].map((entry) => settled(library, entry)),
        };
      }),

    transfer: (actor, kind, slug, to) =>
      transact(actor, (changes) => {
        if (kind === to.kind || !LORA_KINDS.includes(kind) || !LORA_KINDS.includes(to.kind)) {
          throw new UserError('invalid_request', phrase('editing.noTransfer', { kinds: LORA_KINDS.join(', ') }));
        }
        const { entry: old, bytes } = changes.open(kind, slug);
        const data = named(to.kind, { ...rekeyed(old, to.kind), ...to.data }, { id: to.id ?? old.id, name: to.name });
        const entry = changes.create(to.kind, data, { model: bytes });
        changes.erase(old);
        changes.refile(old, entry);
        const from = entrySubject(changes.catalogue, old);
        changes.moves.push({ from, to: namedEntry(entry) });
        return {
          action: 'transferred',
          detail: `${labelOf(old)} to ${labelOf(entry)}`,
          result: async () => ({
            entry: settled(library, entry),
            referrers: referrersOf(changes.catalogue, old),
            holders: await renames.mentions(from),
          }),
        };
      }),
  };
}

async function stageRename(
  changes: Changeset,
  opened: Opened,
  naming: Naming,
): Promise<{ old: Entry; entry: Entry; referrers: Referrer[] }> {
  const old = opened.entry;
  const entry = placeRenamed(changes, opened, named(old.kind, old.data, naming));
  const referrers = await redirect(changes, old, entry);
  if (entry.id !== old.id) changes.refile(old, entry);
  if (entry.file !== old.file) changes.write(old.file, undefined);
  return { old, entry, referrers };
}

function joined({ from, to }: Move, { from: old, to: renamed }: Move): Move {
  const isNamedBy = (name: string): boolean => from.isNamedBy(name) || old.isNamedBy(name);
  return {
    from: { ...from, isNamedBy, spellings: [...from.spellings, ...old.spellings] },
    to: { ...to, spellings: renamed.spellings },
  };
}

function nameOfCopy(name: string, isTaken: (name: string) => boolean): string {
  let copy = `${name} (copy)`;
  for (let number = 2; isTaken(copy); number++) copy = `${name} (copy ${number})`;
  return copy;
}

function named(kind: Kind, data: Data, { id, name }: Naming): Data {
  const withName = name === undefined ? data : withKey(data, KINDS[kind].nameKey, name);
  return id === undefined ? withName : withKey(withName, KINDS[kind].idKey, id);
}

function placeRenamed(changes: Changeset, { entry: old, bytes }: Opened, data: Data): Entry {
  const { kind, file } = old;
  const folder = posix.dirname(file);
  assertValid(kind, data);
  const inPlace = createEntry(kind, file, data);
  changes.forget(old);
  if (inPlace.id !== old.id) {
    // Where case is ignored, a new file under such a name would be the very one that is then deleted.
    const isSameName = lookupKey(`${folder}/${stemOf(kind, inPlace.id)}.json`) === lookupKey(file);
    if (!isSameName) return changes.create(kind, data, { model: bytes, folder });
    assertUsableId(kind, inPlace.id);
    changes.assertFree(kind, inPlace.id);
  }
  return changes.put(inPlace, bytesOf(data, bytes));
}

/** The old kind's own keys stay, unread, so that moving back loses no text. */
function rekeyed({ kind, data }: Entry, to: Kind): Data {
  const { idKey, nameKey, sections } = KINDS[to];
  const keys = new Map([
    [KINDS[kind].idKey, idKey],
    [KINDS[kind].nameKey, nameKey],
  ]);
  // Fields that the new kind lacks would switch all of its text off.
  const fields = listOf(data.default_fields).filter((field) => (field.split('::')[0] ?? '') in sections);
  return {
    ...Object.fromEntries(Object.entries(data).map(([key, value]) => [keys.get(key) ?? key, value])),
    default_fields: fields.length > 0 ? fields : undefined,
  };
}
