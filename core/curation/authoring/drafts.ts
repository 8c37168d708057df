import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { Background } from '../../base/common/background.js';
import { HOUR_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { textOf } from '../../base/common/loose.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { parseInput } from '../../base/common/parse-input.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { ItemContext, Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import type { Models } from '../../models/index/models.js';
import type { Editor } from '../editing/editor.js';
import { assertValid, type Data } from '../editing/stored.js';
import { briefFor, type DraftRequest, draftRequestSchema, feedbackSchema, sourceOf } from './draft-request.js';
import { DRAFT_DAYS, type Draft, DraftStore } from './draft-store.js';
import type { Judge, NewEntry } from './judge.js';
import { saveEntries } from './save-entries.js';
import type { Writer } from './writer.js';

const MAX_DRAFT_KB = 64;

interface Params {
  request: DraftRequest;
  retry?: { of: string; feedback: string };
}

export interface DraftsOptions {
  db: Database;
  library: Library;
  editor: Editor;
  models: Models;
  tasks: Tasks;
  judge: Judge;
  background: Background;
  /** Undefined without an LLM. */
  writer: Writer | undefined;
}

/** Entries that an LLM wrote, kept until they are saved, discarded or too old. A draft has the id of its task. */
export class Drafts {
  readonly #options: DraftsOptions;
  readonly #store: DraftStore;
  readonly #startTask: (actor: Actor, params: Params) => Promise<Task>;
  /** So that two presses of Save make one entry. */
  readonly #inTurn = createSerial();

  constructor(options: DraftsOptions) {
    this.#options = options;
    this.#store = new DraftStore(options.db);
    options.background.every(HOUR_MS, () => this.#store.removeExpired());
    this.#startTask = options.tasks.define<Params>({
      name: 'draft',
      items: ({ params }) => [params.request.kind],
      run: (_, context) => this.#write(context).then(() => ({})),
      async finish([item], { taskId }): Promise<unknown> {
        if (item?.error) throw new UserError('unavailable', item.error);
        return { draft_id: taskId };
      },
    });
  }

  async create(actor: Actor, request: unknown): Promise<Task> {
    assertOperator(actor);
    return this.#start(actor, { request: parseInput(draftRequestSchema, request) });
  }

  /** The new draft takes the place of the old one, which stays if the attempt fails. A failed one is asked again. */
  async retry(actor: Actor, id: string, feedback = ''): Promise<Task> {
    const failed = await this.#options.tasks.paramsOfFailed(actor, id, 'draft');
    if (failed) return this.#start(actor, failed as Params);
    const { request } = await this.get(actor, id);
    return this.#start(actor, { request, retry: { of: id, feedback: parseInput(feedbackSchema, feedback) } });
  }

  async get(actor: Actor, id: string): Promise<Draft> {
    assertOperator(actor);
    const draft = await this.#store.find(id);
    if (draft) return draft;
    throw new UserError('not_found', phrase('draft.gone', { days: DRAFT_DAYS }));
  }

  async list(actor: Actor, { cursor, limit }: PageQuery): Promise<Page<Draft>> {
    assertOperator(actor);
    return pageOf(await this.#store.list(cursor, limit + 1), limit, ({ id }) => id);
  }

  /** `change` gives the new JSON of each of the draft's entries, in their order. */
  edit(actor: Actor, id: string, change: (entries: NewEntry[]) => unknown[]): Promise<Draft> {
    return this.#inTurn(async () => {
      const draft = await this.get(actor, id);
      const given = change(draft.entries);
      if (given.length !== draft.entries.length) {
        const kinds = draft.entries.map(({ kind }) => kind).join(', ');
        throw new UserError('invalid_request', phrase('draft.entryCount', { kinds }));
      }
      const entries = draft.entries.map(({ kind }, at): NewEntry => {
        const data = given[at];
        assertValid(kind, data);
        if (textOf(data[KINDS[kind].nameKey])) return { kind, data };
        throw new UserError('invalid_request', phrase('draft.needsName', { field: KINDS[kind].nameKey }));
      });
      if (JSON.stringify(entries).length > MAX_DRAFT_KB * 1024) {
        throw new UserError('too_large', phrase('draft.tooLarge', { limit: MAX_DRAFT_KB }));
      }
      this.#options.judge.assertPermits(actor, entries);
      await this.#store.put({ ...draft, entries });
      return { ...draft, entries };
    });
  }

  /** Writes all of its entries or none. After a refusal the draft is still there. */
  approve(actor: Actor, id: string): Promise<Entry[]> {
    return this.#inTurn(async () => {
      const { library, judge } = this.#options;
      const { request, entries } = await this.get(actor, id);
      const source = sourceOf(request, library);
      judge.assertPermits(actor, source ? [source, ...entries] : entries);
      const saved =
        request.transfer && source
          ? [await this.#transfer(actor, source, request, entries[0]?.data ?? {})]
          : await this.#saveNew(actor, entries, source);
      await this.#store.remove(id);
      return saved;
    });
  }

  discard(actor: Actor, id: string): Promise<void> {
    return this.#inTurn(async () => this.#store.remove((await this.get(actor, id)).id));
  }

  async #start(actor: Actor, params: Params): Promise<Task> {
    const { library, models, judge } = this.#options;
    const { request, retry } = params;
    this.#writer();
    const { kind, fixed, alongside = [] } = await briefFor(request, library, models);
    const asked = { ...fixed, words: [request.description, retry?.feedback] };
    judge.assertPermits(actor, [...alongside, { kind, data: asked }]);
    return this.#startTask(actor, params);
  }

  async #write({ taskId, actor, params: { request, retry }, signal }: ItemContext<Params>): Promise<void> {
    const { library, models } = this.#options;
    if (!(await this.#store.find(taskId))) {
      const brief = await briefFor(request, library, models);
      const earlier = retry && (await this.#store.find(retry.of));
      if (earlier) {
        const shown = earlier.entries.map(({ data: { lora: _, ...data } }) => JSON.stringify(data)).join('\n');
        brief.material.push(`An earlier attempt:\n${shown}`, `Change this: ${retry.feedback || 'try another idea'}`);
      }
      const written = await this.#writer()(actor, brief, signal);
      await this.#store.put({ id: taskId, createdAt: Date.now(), ownerId: actor.id, request, ...written });
    }
    if (retry) await this.#inTurn(() => this.#store.remove(retry.of));
  }

  #saveNew(actor: Actor, entries: NewEntry[], look: Entry | undefined): Promise<Entry[]> {
    const { kind, data } = entries.at(-1) ?? {};
    const name = kind && data && !textOf(data[KINDS[kind].idKey]) && textOf(data[KINDS[kind].nameKey]);
    // Also what stops a second copy when Troupe died between saving a draft and forgetting it.
    if (name && this.#options.library.current().find(kind, name)) {
      throw new UserError('conflict', phrase('editing.nameTaken', { kind, name }));
    }
    return saveEntries(actor, entries, this.#options, look);
  }

  async #transfer(actor: Actor, source: Entry, { kind }: DraftRequest, data: Data): Promise<Entry> {
    const id = textOf(data[KINDS[kind].idKey]) || undefined;
    return (await this.#options.editor.transfer(actor, source.kind, source.id, { kind, id, data })).entry;
  }

  #writer(): Writer {
    if (this.#options.writer) return this.#options.writer;
    throw new UserError('unavailable', phrase('llm.off'));
  }
}
