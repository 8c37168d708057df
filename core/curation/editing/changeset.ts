import { join, posix } from 'node:path';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import { textOf } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import { createEntry, type Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import { kindOfFolder } from '../../library/entries/layout.js';
import { describeProblem, type Problem } from '../../library/entries/problem.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { digestSlug, plainSlug } from '../../library/entries/slugs.js';
import type { Move } from '../../library/renames/move.js';
import type { Filing } from '../../rendering/gallery/terms.js';
import { type FileChange, isSame, namesIn, readIfThere } from './disk.js';
import { assertUsableId, firstFree, idFromName, MAX_ID_LENGTH, MAX_STEM_LENGTH, stemOf } from './names.js';
import type { EntryRefiling, ModelRefiling } from './refiling.js';
import { assertUnchanged, assertValid, bytesOf, type Data, dataIn } from './stored.js';

/** Hidden, so that the library does not read it. */
export const TRASH_FOLDER = '.trash';

/** An entry as its file is now. */
export interface Opened {
  entry: Entry;
  bytes: Buffer;
}

export interface Placing {
  /** A file whose comments and layout the new one takes over. */
  model?: Buffer;
  /** The JSON text that the data came as. */
  source?: string;
  /** The folder, when it is not the top one of the kind. */
  folder?: string;
}

export function unknownEntry(kind: Kind, slug: string): UserError {
  return new UserError('not_found', phrase('editing.unknown', { kind, name: truncate(slug, MAX_ID_LENGTH) }));
}

/** Edits that are checked and held in memory until all of them are known to be good. Later ones see earlier ones. */
export class Changeset {
  readonly catalogue: Catalogue;
  /** The stored names that are to follow. */
  readonly moves: Move[] = [];
  readonly refilings: EntryRefiling[] = [];
  readonly modelRefilings: ModelRefiling[] = [];
  readonly #folder: string;
  readonly #files = new Map<string, FileChange>();
  /** By kind and id. Undefined for one that was taken away. */
  readonly #entries = new Map<string, Entry | undefined>();
  readonly #listings = new Map<string, Set<string>>();

  constructor(folder: string, catalogue: Catalogue) {
    this.#folder = folder;
    this.catalogue = catalogue;
  }

  changes(): FileChange[] {
    return [...this.#files.values()].filter(({ before, after }) => !isSame(before, after));
  }

  /** The entries that keep their id under another name, as they were and as they are. */
  newNames(): { old: Entry; entry: Entry }[] {
    return [...this.#entries.values()].flatMap((entry) => {
      const old = entry && this.catalogue.find(entry.kind, entry.id);
      return entry && old?.id === entry.id && old.name !== entry.name ? { old, entry } : [];
    });
  }

  /** Has the entry's cover, jobs and images follow it. */
  refile(from: Filing, to?: Filing): void {
    const filingOf = ({ kind, id, trashId }: Filing): Filing => ({ kind, id, trashId });
    this.refilings.push({ from: filingOf(from), to: to && filingOf(to) });
  }

  find(kind: Kind, slug: string): Entry | undefined {
    const known = this.catalogue.find(kind, slug);
    const key = [slug, known?.id ?? slug].map((id) => keyOf(kind, id)).find((key) => this.#entries.has(key));
    return key ? this.#entries.get(key) : known;
  }

  open(kind: Kind, slug: string, ifMatch?: string): Opened {
    const known = this.find(kind, slug);
    const bytes = known && this.#read(known.file);
    if (!known) this.#assertNotBroken(`${this.folderOf(kind)}/${stemOf(kind, slug)}.json`);
    if (!known || !bytes) throw unknownEntry(kind, slug);
    assertUnchanged(bytes, ifMatch);
    const entry = createEntry(kind, known.file, dataIn(kind, known.file, bytes));
    if (lookupKey(entry.id) !== lookupKey(known.id)) throw unknownEntry(kind, slug);
    return { entry: { ...entry, slug: known.slug }, bytes };
  }

  /** Data with a name and no id is given a free id. */
  create(kind: Kind, given: unknown, { model, source, folder = this.folderOf(kind) }: Placing = {}): Entry {
    assertValid(kind, given);
    const data = this.#withId(kind, given, folder);
    const { id } = createEntry(kind, '', data);
    assertUsableId(kind, id);
    this.assertFree(kind, id);
    const stem = stemOf(kind, id);
    // Most likely that is the same entry, which would be a duplicate once it is mended.
    const broken = this.#brokenAt(`${folder}/${stem}.json`);
    if (broken) throw new UserError('conflict', phrase('editing.fileTaken', { file: broken.file }));
    // A file named after the digest leaves the plain slug with the entry that has it.
    const slug = plainSlug(kind, id);
    const isContested = slug !== id && lookupKey(this.find(kind, slug)?.slug ?? '/') === lookupKey(slug);
    const name = isContested && slug.length <= MAX_STEM_LENGTH ? digestSlug(kind, id) : stem;
    const file = `${folder}/${firstFree(name, (other) => this.hasFile(`${folder}/${other}.json`))}.json`;
    return this.put(createEntry(kind, file, data), bytesOf(data, model, source));
  }

  replace({ entry, bytes }: Opened, given: unknown, source?: string): Entry {
    const { kind, id, file } = entry;
    const { idKey } = KINDS[kind];
    assertValid(kind, given);
    const losesId = !textOf(given[idKey]) && createEntry(kind, file, given).id !== id;
    const next = createEntry(kind, file, losesId ? withKey(given, idKey, id) : given);
    if (next.id !== id) throw new UserError('invalid_request', phrase('editing.id.changed', { field: idKey, id }));
    return this.put(next, bytesOf(next.data, bytes, source));
  }

  /** Gives the id under which the trash keeps it. */
  trash(opened: Opened): string {
    const trashId = newId();
    this.write(`${TRASH_FOLDER}/${trashId}/${opened.entry.file}`, opened.bytes);
    this.erase(opened.entry);
    this.refile(opened.entry, { ...opened.entry, trashId });
    return trashId;
  }

  erase(entry: Entry): void {
    this.forget(entry);
    this.write(entry.file, undefined);
  }

  /** Frees its id, and leaves its file to the caller. */
  forget({ kind, id }: Entry): void {
    this.#entries.set(keyOf(kind, id), undefined);
  }

  put(entry: Entry, bytes: Buffer): Entry {
    this.#entries.set(keyOf(entry.kind, entry.id), entry);
    this.write(entry.file, bytes);
    return entry;
  }

  write(file: string, after: Buffer | undefined): void {
    const before = this.#files.has(file) ? this.#files.get(file)?.before : this.#read(file);
    this.#files.set(file, { file, before, after });
    if (after) this.#listings.get(posix.dirname(file))?.add(lookupKey(posix.basename(file)));
  }

  assertFree(kind: Kind, id: string): void {
    const owner = this.find(kind, id);
    if (!owner || lookupKey(owner.id) !== lookupKey(id)) return;
    throw new UserError('conflict', phrase('editing.id.taken', { kind, id: owner.id }));
  }

  #assertNotBroken(file: string): void {
    const broken = this.#brokenAt(file);
    if (broken) throw new UserError('not_found', describeProblem(broken));
  }

  #brokenAt(path: string): Problem | undefined {
    return this.catalogue.problems.find(({ type, file }) => type === 'broken' && lookupKey(file) === lookupKey(path));
  }

  /** In any case, because some file systems ignore it. */
  hasFile(file: string): boolean {
    const staged = this.#files.get(file);
    if (staged) return staged.after !== undefined;
    const folder = posix.dirname(file);
    const names = this.#listings.get(folder) ?? new Set(namesIn(join(this.#folder, folder)).map(lookupKey));
    this.#listings.set(folder, names);
    return names.has(lookupKey(posix.basename(file)));
  }

  #read(file: string): Buffer | undefined {
    return this.#files.has(file) ? this.#files.get(file)?.after : readIfThere(join(this.#folder, file));
  }

  folderOf(kind: Kind | 'workflow'): string {
    const usual = kind === 'workflow' ? 'workflows' : KINDS[kind].folder;
    return namesIn(this.#folder).find((name) => kindOfFolder(name) === kind) ?? usual;
  }

  #withId(kind: Kind, data: Data, folder: string): Data {
    const { idKey, nameKey, idIsPath } = KINDS[kind];
    const name = textOf(data[nameKey]);
    if (textOf(data[idKey]) || !name || idIsPath) return data;
    if (this.find(kind, name)) throw new UserError('conflict', phrase('editing.nameTaken', { kind, name }));
    const isTaken = (id: string): boolean => this.find(kind, id) !== undefined || this.hasFile(`${folder}/${id}.json`);
    return withKey(data, idKey, idFromName(kind, name, isTaken));
  }
}

/** A key that is new comes first. */
export function withKey(data: Data, key: string, value: unknown): Data {
  return key in data ? { ...data, [key]: value } : { [key]: value, ...data };
}

function keyOf(kind: Kind, id: string): string {
  return `${kind}:${lookupKey(id)}`;
}
