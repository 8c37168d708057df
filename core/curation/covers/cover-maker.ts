import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import type { Background } from '../../base/common/background.js';
import { isDiskFull, UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import { toFlag } from '../../base/db/flag.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { ItemContext, ItemOutcome, Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { Entry, EntryKey } from '../../library/entries/entry.js';
import { KIND_NAMES, type Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { findEntry } from '../../planning/prompt/find-entry.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Gallery } from '../../rendering/gallery/gallery.js';
import { hasImage } from '../../rendering/gallery/image-records.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import type { Order } from '../../rendering/generation/generation.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { sampleSelection } from '../../rendering/generation/sample-selection.js';
import { asOnlyItem, type Rendering, renderForTask } from '../../rendering/generation/task-render.js';
import { PICTURE_LIMITS } from '../../rendering/uploads/limits.js';
import { normalisePicture } from '../../rendering/uploads/normalise.js';
import { CoverStore } from './cover-store.js';

const TIDY_MS = 2000;
/** One running on each server, one behind it, and one for the moment in which a cover is being stored. */
const JOBS_PER_SERVER = 3;
const HAS_COVER = { skipped: 'It was given a cover meanwhile.' };

/** `selection` goes into every image. */
type Filling = { kind?: Kind; selection?: Selection };
type Preview = EntryKey & { selection: Selection; asCover: boolean };
/** `imageId` is the gallery image that the cover is a copy of. Deleting that deletes the cover. */
type Origin = { isAdult?: boolean; imageId?: string; keepsExisting?: boolean };

export interface CoverMakerOptions extends Rendering {
  db: Database;
  images: ImageStore;
  gallery: Gallery;
  library: Library;
  planner: Planner;
  tasks: Tasks;
  audit: AuditLog;
  background: Background;
}

/** Sets and clears covers, for the operator. Reading them is `Covers`. */
export class CoverMaker {
  readonly #options: CoverMakerOptions;
  readonly #store: CoverStore;
  readonly #startFilling: (actor: Actor, params: Filling) => Promise<Task>;
  readonly #startPreview: (actor: Actor, params: Preview) => Promise<Task>;
  /** A decoded picture can take hundreds of megabytes, and tidying must not take a file that is about to be a cover. */
  readonly #oneAtATime = createSerial();

  constructor(options: CoverMakerOptions) {
    const { db, tasks, queue, background } = options;
    this.#options = options;
    this.#store = new CoverStore(db);
    background.every(TIDY_MS, () => this.#oneAtATime(() => this.#tidy()));
    this.#startFilling = tasks.define<Filling>({
      name: 'covers',
      get concurrency(): number {
        return JOBS_PER_SERVER * Math.max(queue.fleet.gpus.length, 1);
      },
      items: async ({ params }) => (await this.#missing(params.kind)).map(keyOf),
      run: (item, context) => this.#fillOne(item, context),
    });
    this.#startPreview = tasks.define<Preview>({
      name: 'preview',
      items: ({ params }) => [params.id],
      run: (_, context) => this.#renderPreview(context),
      finish: asOnlyItem,
    });
  }

  async setFromBytes(actor: Actor, entry: EntryKey, bytes: Buffer, { isAdult }: { isAdult?: boolean }): Promise<void> {
    assertOperator(actor);
    if (bytes.length > PICTURE_LIMITS.megabytes * 2 ** 20) {
      throw new UserError('too_large', phrase('picture.tooManyBytes', PICTURE_LIMITS));
    }
    await this.#put(entry, bytes, { isAdult });
    await this.#options.audit.record(actor, 'cover.set', `${entry.kind} ${entry.id}`, null);
  }

  /** The cover is a copy that is adult if the image is, and is deleted with it. */
  async promote(actor: Actor, entry: EntryKey, imageId: string): Promise<void> {
    assertOperator(actor);
    await this.#copy(actor, entry, imageId, false);
    await this.#options.audit.record(actor, 'cover.set', `${entry.kind} ${entry.id} from image ${imageId}`, null);
  }

  /** One entry's, one kind's or all. Returns how many there were. */
  async clear(actor: Actor, { kind, id }: Partial<EntryKey>): Promise<number> {
    assertOperator(actor);
    const count = await this.#store.remove({ kind, id });
    await this.#oneAtATime(() => this.#tidy());
    const which = `${kind ?? 'all'} ${id ?? `(${count})`}`;
    if (count > 0) await this.#options.audit.record(actor, 'cover.cleared', which, null);
    return count;
  }

  /** Entries with no cover of their own, whether or not they have a fallback. */
  async missing(actor: Actor, { kind, cursor = '', limit }: PageQuery & { kind?: Kind }): Promise<Page<Entry>> {
    assertOperator(actor);
    // By a key and not a position, since the list shrinks while covers are being made.
    const later = (await this.#missing(kind)).filter((entry) => keyOf(entry) > cursor);
    later.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
    return pageOf(later, limit, keyOf);
  }

  /** Uses only time that no member wants. */
  async generateMissing(actor: Actor, what: Filling): Promise<Task> {
    assertOperator(actor);
    return this.#startFilling(actor, what);
  }

  /** For anybody, unless it is to become the cover. */
  async preview(actor: Actor, entry: Entry, asked: Selection, asCover: boolean): Promise<Task> {
    const { planner } = this.#options;
    if (asCover) assertOperator(actor);
    const selection = sampleSelection(planner, actor, entry, asked);
    // What would be refused is refused now, and not inside the task.
    planner.plan(actor, selection);
    return this.#startPreview(actor, { kind: entry.kind, id: entry.id, selection, asCover });
  }

  async #missing(only?: Kind): Promise<Entry[]> {
    const catalogue = this.#options.library.current();
    const lacking = async (kind: Kind): Promise<Entry[]> => {
      const covered = await this.#store.idsWithCover(kind);
      return catalogue.list(kind).filter(({ id }) => !covered.has(id));
    };
    return (await Promise.all((only ? [only] : KIND_NAMES).map(lacking))).flat();
  }

  async #fillOne(item: string, context: ItemContext<Filling>): Promise<ItemOutcome> {
    const { library, planner } = this.#options;
    const { actor, params } = context;
    const [kind, slug] = item.split('/') as [Kind, string];
    const entry = library.current().find(kind, slug);
    if (!entry) return { skipped: 'It has left the library.' };
    if (await this.#store.find(entry)) return HAS_COVER;
    try {
      const selection = (): Selection => sampleSelection(planner, actor, entry, params.selection);
      const imageId = await this.#render(context, () => ({ selection: selection(), background: true }));
      const isSet = await this.#copy(actor, findEntry(library.current(), kind, entry.id), imageId, true);
      return isSet ? { result: { image_id: imageId } } : HAS_COVER;
    } catch (error) {
      if (error instanceof UserError && error.code === 'content_refused') return { skipped: error.message };
      throw error;
    }
  }

  async #renderPreview(context: ItemContext<Preview>): Promise<ItemOutcome> {
    const { kind, id, selection, asCover } = context.params;
    const imageId = await this.#render(context, () => ({ selection }));
    if (asCover) await this.#copy(context.actor, findEntry(this.#options.library.current(), kind, id), imageId, false);
    return { result: { image_id: imageId, image_url: `/api/v1/job/${imageId}/image` } };
  }

  async #render(context: ItemContext<unknown>, order: () => Order): Promise<string> {
    const { jobs } = await renderForTask(this.#options, context, order);
    return jobs[0]?.id ?? '';
  }

  async #copy(actor: Actor, entry: EntryKey, imageId: string, keepsExisting: boolean): Promise<boolean> {
    const { gallery, images } = this.#options;
    const { file, width, isAdult, pixelFlag } = await gallery.get(actor, imageId);
    if (pixelFlag) throw new UserError('content_refused', phrase('pixels.flagged'));
    if (width === 0) throw new UserError('invalid_request', phrase('cover.notStill'));
    const bytes = await images.read(file);
    if (!bytes) throw new UserError('not_found', phrase('result.gone'));
    return this.#put(entry, bytes, { imageId, isAdult, keepsExisting });
  }

  /** False when an existing cover was kept. */
  #put(entry: EntryKey, bytes: Buffer, { isAdult, imageId, keepsExisting }: Origin): Promise<boolean> {
    return this.storePicture(bytes, async (transaction, file) => {
      const covers = new CoverStore(transaction);
      if (keepsExisting && (await covers.find(entry))) return false;
      if (imageId && !(await hasImage(transaction, imageId))) throw new UserError('not_found', phrase('result.gone'));
      await covers.put(entry, { file, image_id: imageId ?? null, adult: toFlag(isAdult) });
      return true;
    });
  }

  /** Stores a cover or a portrait. Its file stays only if `record` says that it has written a row for it. */
  storePicture(bytes: Buffer, record: (transaction: Database, file: string) => Promise<boolean>): Promise<boolean> {
    const { db, images } = this.#options;
    return this.#oneAtATime(async () => {
      const png = await normalisePicture(bytes);
      // A name is never used twice, so it can serve as an ETag.
      const file = `covers/${newId()}.png`;
      try {
        await this.#store.discard(file);
        await images.write(file, png);
        const isKept = await db.transaction().execute(async (transaction) => {
          const isRecorded = await record(transaction, file);
          if (isRecorded) await new CoverStore(transaction).keep(file);
          return isRecorded;
        });
        await this.#tidy();
        return isKept;
      } catch (error) {
        throw isDiskFull(error) ? new UserError('unavailable', phrase('queue.diskFull'), { cause: error }) : error;
      }
    });
  }

  /** Takes the files of deleted and replaced covers off the disk. */
  #tidy(): Promise<void> {
    return this.#store.removeDiscarded(this.#options.images.remove);
  }
}

function keyOf({ kind, slug }: Entry): string {
  return `${kind}/${slug}`;
}
