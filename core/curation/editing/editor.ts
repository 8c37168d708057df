import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { isObject } from '../../base/common/loose.js';
import { paced } from '../../base/common/pace.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import { stageWorkflow } from './add-workflow.js';
import type { Changeset } from './changeset.js';
import { createMoves, type Moves } from './moves.js';
import { createReader, type Reader } from './reader.js';
import type { Data } from './stored.js';
import { labelOf, openTransact, settled, type TransactOptions } from './transaction.js';
import { createTrash, type Trash, type TrashOptions } from './trash.js';

const MAX_SHOWN = 80;
const SECTIONS = new Set(['special', ...Object.values(KINDS).flatMap(({ sections }) => Object.keys(sections))]);

/** Is given a copy of the file's JSON, which it may alter and hand back. It may throw to call the edit off. */
export type Change = (data: Data) => Data;

/** `slug` may also be an id or a name, and may name an entry that an earlier write of the batch creates. */
export type Write =
  | { op: 'create'; kind: Kind; data: Data; source?: string }
  | { op: 'replace'; kind: Kind; slug: string; data: Data; ifMatch?: string; source?: string }
  | { op: 'change'; kind: Kind; slug: string; change: Change }
  | { op: 'remove'; kind: Kind; slug: string };

export type EditorOptions = TrashOptions & TransactOptions;

/** The only writer of entries. For the operator; one edit at a time; `library.current()` shows it on return. */
export interface Editor extends Reader, Moves {
  trash: Trash;
  /** Data with a name and no id is given a free id. `source` is the JSON text that `data` was parsed from. */
  create(actor: Actor, kind: Kind, data: Data, source?: string): Promise<Entry>;
  replace(actor: Actor, kind: Kind, slug: string, data: Data, ifMatch?: string, source?: string): Promise<Entry>;
  /** Works on the file as it is on disk now. */
  change(actor: Actor, kind: Kind, slug: string, change: Change): Promise<Entry>;
  /** An empty list means all fields. */
  saveDefaultFields(actor: Actor, kind: Kind, slug: string, fields: string[]): Promise<Entry>;
  /** Moves the file to the trash. */
  remove(actor: Actor, kind: Kind, slug: string): Promise<Entry>;
  /** Gives its name in the library. */
  addWorkflow(actor: Actor, fileName: string, bytes: Buffer): Promise<string>;
  /** Checks all the writes, then makes them in order: all or none. One entry for each. */
  batch(actor: Actor, writes: readonly Write[]): Promise<Entry[]>;
}

const ACTIONS = { create: 'created', replace: 'changed', change: 'changed', remove: 'trashed' } as const;

export async function openEditor(options: EditorOptions): Promise<Editor> {
  const { library } = options;
  const transact = await openTransact(options);

  function one(actor: Actor, write: Write): Promise<Entry> {
    return transact(
      actor,
      (changes) => {
        const entry = stage(changes, write);
        return { action: ACTIONS[write.op], detail: labelOf(entry), result: () => settled(library, entry) };
      },
      write.op === 'create' ? undefined : [write],
    );
  }

  return {
    ...createReader(options),
    ...createMoves(options, transact),
    trash: createTrash(options, transact),
    create: (actor, kind, data, source) => one(actor, { op: 'create', kind, data, source }),
    replace: (actor, kind, slug, data, ifMatch, source) =>
      one(actor, { op: 'replace', kind, slug, data, ifMatch, source }),
    saveDefaultFields: (actor, kind, slug, fields) =>
      one(actor, { op: 'change', kind, slug, change: (data) => withDefaultFields(data, fields) }),
    change: (actor, kind, slug, change) => one(actor, { op: 'change', kind, slug, change }),
    remove: (actor, kind, slug) => one(actor, { op: 'remove', kind, slug }),
    addWorkflow: (actor, fileName, bytes) =>
      transact(actor, (changes) => {
        const name = stageWorkflow(changes, fileName, bytes);
        return { action: 'created', detail: `workflow ${name}`, result: () => name };
      }),

    batch: (actor, writes) =>
      transact(actor, async (changes) => {
        const entries: Entry[] = [];
        const done: string[] = [];
        await paced(writes, (write) => {
          const entry = stage(changes, write);
          entries.push(entry);
          done.push(`${ACTIONS[write.op]} ${labelOf(entry)}`);
        });
        keepForSuccessors(changes);
        return {
          action: 'batch',
          detail: `${writes.length}: ${done.join(', ')}`,
          result: () => entries.map((entry) => settled(library, entry)),
        };
      }),
  };
}

/** An entry that one batch removes and creates again is being replaced, and keeps its cover and images. */
function keepForSuccessors(changes: Changeset): void {
  for (const refiling of changes.refilings.splice(0)) {
    const { kind, id } = refiling.from;
    if (changes.find(kind, id)?.id !== id) changes.refilings.push(refiling);
  }
}

function stage(changes: Changeset, write: Write): Entry {
  if (write.op === 'create') return changes.create(write.kind, write.data, { source: write.source });
  const opened = changes.open(write.kind, write.slug, write.op === 'replace' ? write.ifMatch : undefined);
  if (write.op === 'replace') return changes.replace(opened, write.data, write.source);
  if (write.op === 'change') return changes.replace(opened, write.change(opened.entry.data));
  changes.trash(opened);
  return opened.entry;
}

/** A mistyped section would silently leave its text out of every prompt, so it is refused. */
function withDefaultFields(data: Data, given: readonly string[]): Data {
  const fields = [...new Set(given.map((field) => field.trim()))];
  for (const field of fields) {
    const section = /^(\w+)::[^,]+$/.exec(field)?.[1]?.toLowerCase() ?? '';
    if (SECTIONS.has(section) || isObject(data[section])) continue;
    throw new UserError('invalid_request', phrase('editing.badField', { field: truncate(field, MAX_SHOWN) }));
  }
  return { ...data, default_fields: fields.length > 0 ? fields : undefined };
}
