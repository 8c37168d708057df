import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import type { Background } from '../../base/common/background.js';
import { UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Task } from '../../base/tasks/task.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, type Kind } from '../../library/entries/kinds.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Gallery } from '../../rendering/gallery/gallery.js';
import { sampleSelection } from '../../rendering/generation/sample-selection.js';
import { PICTURE_LIMITS } from '../../rendering/uploads/limits.js';
import { type CoverFilesOptions, createCoverFiles, type EntryKey } from './cover-files.js';
import { type CoverTasksOptions, defineCoverTasks } from './cover-tasks.js';
import type { Covers } from './covers.js';

const TIDY_MS = 2000;

/** Sets and clears covers, for the operator. Reading them is `Covers`. */
export interface CoverMaker {
  setFromBytes(actor: Actor, entry: EntryKey, bytes: Buffer, flags?: { isAdult?: boolean }): Promise<void>;
  /** The cover is a copy that is adult if the image is, and is deleted with it. */
  promote(actor: Actor, entry: EntryKey, imageId: string): Promise<void>;
  /** One entry's, one kind's or all. Returns how many there were. */
  clear(actor: Actor, which: { kind?: Kind; id?: string }): Promise<number>;
  /** Entries with no cover of their own, whether or not they have a fallback. */
  missing(actor: Actor, query: PageQuery & { kind?: Kind }): Promise<Page<Entry>>;
  /** Uses only time that no member wants. `selection` goes into every image. */
  generateMissing(actor: Actor, what: { kind?: Kind; selection?: Selection }): Promise<Task>;
  /** For anybody, unless it is to become the cover. */
  preview(actor: Actor, entry: Entry, asked: Selection, asCover: boolean): Promise<Task>;
}

export interface CoverMakerOptions extends CoverFilesOptions, Omit<CoverTasksOptions, 'files' | 'missing' | 'copy'> {
  covers: Covers;
  gallery: Gallery;
  audit: AuditLog;
  background: Background;
  log: Log;
}

export function createCoverMaker(options: CoverMakerOptions): CoverMaker {
  const { library, covers, gallery, images, planner, audit, background, log } = options;
  const files = createCoverFiles(options);
  const start = defineCoverTasks({ ...options, files, missing, copy });
  let tidying: Repeating | undefined;
  background.add({
    start(): void {
      tidying = repeat(TIDY_MS, log, files.tidy);
    },
    close: () => tidying?.stop(),
  });

  async function missing(only?: Kind): Promise<Entry[]> {
    const catalogue = library.current();
    const lacking = async (kind: Kind): Promise<Entry[]> => {
      const covered = await covers.idsWithCover(kind);
      return catalogue.list(kind).filter(({ id }) => !covered.has(id));
    };
    return (await Promise.all((only ? [only] : KIND_NAMES).map(lacking))).flat();
  }

  async function copy(actor: Actor, entry: EntryKey, imageId: string, keepsExisting: boolean): Promise<boolean> {
    const { file, width, isAdult } = await gallery.get(actor, imageId);
    if (width === 0) throw new UserError('invalid_request', phrase('cover.notStill'));
    const bytes = await images.read(file);
    if (!bytes) throw new UserError('not_found', phrase('result.gone'));
    return files.put(entry, bytes, { imageId, isAdult, keepsExisting });
  }

  return {
    async setFromBytes(actor, entry, bytes, { isAdult } = {}): Promise<void> {
      assertOperator(actor);
      if (bytes.length > PICTURE_LIMITS.megabytes * 2 ** 20) {
        throw new UserError('too_large', phrase('picture.tooManyBytes', PICTURE_LIMITS));
      }
      await files.put(entry, bytes, { isAdult });
      await audit.record(actor, 'cover.set', `${entry.kind} ${entry.id}`, null);
    },

    async promote(actor, entry, imageId): Promise<void> {
      assertOperator(actor);
      await copy(actor, entry, imageId, false);
      await audit.record(actor, 'cover.set', `${entry.kind} ${entry.id} from image ${imageId}`, null);
    },

    async clear(actor, { kind, id }): Promise<number> {
      assertOperator(actor);
      const count = await files.clear({ kind, id });
      if (count > 0) await audit.record(actor, 'cover.cleared', `${kind ?? 'all'} ${id ?? `(${count})`}`, null);
      return count;
    },

    async missing(actor, { kind, cursor = '', limit }): Promise<Page<Entry>> {
      assertOperator(actor);
      // By a key and not a position, since the list shrinks while covers are being made.
      const keyOf = (entry: Entry): string => `${entry.kind}/${entry.slug}`;
      const later = (await missing(kind)).filter((entry) => keyOf(entry) > cursor);
      return pageOf(
        later.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1)),
        limit,
        keyOf,
      );
    },

    async generateMissing(actor, what): Promise<Task> {
      assertOperator(actor);
      return start.fill(actor, what);
    },

    async preview(actor, entry, asked, asCover): Promise<Task> {
      if (asCover) assertOperator(actor);
      const selection = sampleSelection(planner, actor, entry, asked);
      // What would be refused is refused now, and not inside the task.
      planner.plan(actor, selection);
      return start.preview(actor, { kind: entry.kind, id: entry.id, selection, asCover });
    },
  };
}
