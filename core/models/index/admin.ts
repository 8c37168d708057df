import { readFile, stat } from 'node:fs/promises';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { UserError } from '../../base/common/errors.js';
import { objectOf, stringOf } from '../../base/common/loose.js';
import { nearModelNames } from '../../base/common/model-names.js';
import { didYouMean } from '../../base/common/near-names.js';
import type { Page, PageQuery } from '../../base/common/page.js';
import { within } from '../../base/common/within.js';
import type { Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import { type DuplicateGroup, findDuplicates } from './duplicates.js';
import { type ModelEdit, withEdit } from './edit.js';
import { MODEL_TYPES, type Model, type ModelType } from './model.js';
import type { ModelFiles } from './model-files.js';
import type { ModelIndex } from './model-index.js';
import type { Destination, Follow, Mover } from './move.js';
import { previewMediaType } from './preview.js';
import { type ModelFilters, searchModels } from './search.js';
import type { ServerHeaders } from './server-headers.js';

const MAX_PREVIEW_BYTES = 64 * 2 ** 20;
const MAX_DESCRIPTION_LENGTH = 100_000;
const MAX_LISTED = 5;
const HEADER_WAIT_MS = 1500;

export interface ModelQuery extends ModelFilters, PageQuery {
  type?: ModelType;
  sort?: 'name' | 'uses' | 'size';
}

/** What the operator does with models. A `reference` is an id, a name or a hash. */
export interface ModelAdmin {
  search(actor: Actor, query: ModelQuery): Page<Model> & { total: number };
  show(actor: Actor, reference: string, type?: ModelType): Promise<Model>;
  /** Civitai's HTML, as the sidecar has it. It is too long for the index to keep. */
  description(actor: Actor, model: Model): Promise<string | null>;
  edit(actor: Actor, reference: string, edit: ModelEdit): Promise<Model>;
  duplicates(actor: Actor): DuplicateGroup[];
  preview(actor: Actor, reference: string): Promise<{ bytes: Buffer; mediaType: string; level: number }>;
  setPreview(actor: Actor, reference: string, bytes: Buffer, level: number): Promise<Model>;
  move(actor: Actor, model: Model, to: Destination, follow: Follow): Promise<Model>;
  startScan(actor: Actor, options: { prune?: boolean; metadata?: boolean }): Promise<Task>;
  /** Without references, every sound file that Troupe has not hashed yet. */
  startHashing(actor: Actor, which: { models?: string[]; type?: ModelType }): Promise<Task>;
}

export interface AdminOptions {
  index: ModelIndex;
  files: ModelFiles;
  mover: Mover;
  headers: ServerHeaders;
  tasks: Pick<Tasks, 'define'>;
  audit: Pick<AuditLog, 'record'>;
  refreshServers(): Promise<void>;
}

export function createModelAdmin(options: AdminOptions): ModelAdmin {
  const { index, files, audit, headers } = options;
  const { lookup, stores } = index;
  const { startScan, startHashing } = defineTasks(options);
  const resolve = (actor: Actor, reference: string, type?: ModelType): Model => {
    assertOperator(actor);
    return resolveModel(index, reference, type);
  };

  return {
    search(actor, { type, sort = 'name', cursor, limit, ...filters }): ReturnType<ModelAdmin['search']> {
      assertOperator(actor);
      if (cursor && !/^\d{1,9}$/.test(cursor)) {
        throw new UserError('invalid_request', 'The cursor must be the `next` of the page before.');
      }
      const found = searchModels(listsOf(index, type), filters);
      const amount = ({ id, size }: Model): number => (sort === 'size' ? size : stores.usage.get(id)?.uses) ?? 0;
      if (sort !== 'name') found.sort((a, b) => amount(b) - amount(a));
      const end = Number(cursor || 0) + limit;
      return {
        items: found.slice(end - limit, end),
        next: end < found.length ? String(end) : null,
        total: found.length,
      };
    },

    async show(actor, reference, type): Promise<Model> {
      const model = resolve(actor, reference, type);
      await within(HEADER_WAIT_MS, headers.read(model));
      return lookup.get(model.id) ?? model;
    },

    async description(actor, model): Promise<string | null> {
      assertOperator(actor);
      // A damaged sidecar is the model's `warning`, and no reason to hide the model.
      const sidecar = await files.sidecar(model).catch(() => undefined);
      const text =
        stringOf(sidecar?.modelDescription) ?? stringOf(objectOf(objectOf(sidecar?.civitai).model).description);
      return text?.slice(0, MAX_DESCRIPTION_LENGTH) ?? null;
    },

    async edit(actor, reference, edit): Promise<Model> {
      const model = await files.updateSidecar(resolve(actor, reference), (sidecar) => withEdit(sidecar, edit));
      await audit.record(actor, 'model.changed', `${model.name}: ${Object.keys(edit).join(', ')}`);
      return model;
    },

    duplicates(actor): DuplicateGroup[] {
      assertOperator(actor);
      return findDuplicates(listsOf(index).flat());
    },

    async preview(actor, reference): ReturnType<ModelAdmin['preview']> {
      const { preview, name } = resolve(actor, reference);
      const stats = preview && (await stat(preview.path).catch(() => undefined));
      if (!preview || !stats?.isFile()) throw new UserError('not_found', `${name} has no preview. Upload one.`);
      if (stats.size > MAX_PREVIEW_BYTES) {
        throw new UserError('too_large', `The preview of ${name} is over 64 MB. Upload a smaller one.`);
      }
      return { bytes: await readFile(preview.path), mediaType: previewMediaType(preview.path), level: preview.level };
    },

    setPreview: async (actor, reference, bytes, level) => files.savePreview(resolve(actor, reference), bytes, level),

    async move(actor, model, to, follow): Promise<Model> {
      assertOperator(actor);
      const moved = await options.mover.move(model, to, follow);
      await audit.record(actor, 'model.moved', `${model.name} to ${moved.name}`);
      await options.refreshServers();
      return lookup.get(moved.id) ?? moved;
    },

    async startScan(actor, params): Promise<Task> {
      assertOperator(actor);
      return startScan(actor, params);
    },

    async startHashing(actor, { models, type }): Promise<Task> {
      assertOperator(actor);
      const isDue = ({ id, path, broken, offline }: Model): boolean =>
        path !== null && !broken && !offline && !stores.files.get(id)?.hashes;
      const chosen =
        models?.map((reference) => resolve(actor, reference, type)) ?? listsOf(index, type).flat().filter(isDue);
      return startHashing(actor, [...new Set(chosen.map(({ id }) => id))]);
    },
  };
}

function defineTasks({ index, files, headers, tasks, refreshServers }: AdminOptions): {
  startScan: ModelAdmin['startScan'];
  startHashing(actor: Actor, ids: string[]): Promise<Task>;
} {
  return {
    startScan: tasks.define<Parameters<ModelAdmin['startScan']>[1]>({
      name: 'models.scan',
      items: () => ['models'],
      async run(_item, { params, signal, progress }) {
        await refreshServers();
        const result = await files.scan({ prune: params.prune, signal });
        const remote = params.metadata
          ? listsOf(index)
              .flat()
              .filter(({ path }) => path === null)
          : [];
        for (const [position, model] of remote.entries()) {
          signal.throwIfAborted();
          await headers.read(model, true);
          progress(position / remote.length);
        }
        return { result };
      },
      finish: async ([item]) => item?.result,
    }),
    startHashing: tasks.define<string[]>({
      name: 'models.hash',
      items: ({ params }) => params,
      async run(id, { signal, progress }) {
        const model = index.lookup.get(id);
        if (!model) return { skipped: 'The model is gone.' };
        return { result: { name: model.name, ...(await files.hash(model, signal, progress)) } };
      },
    }),
  };
}

function listsOf({ lookup }: ModelIndex, type?: ModelType): (readonly Model[])[] {
  return (type ? [type] : MODEL_TYPES).map((each) => lookup.list(each));
}

function resolveModel({ lookup }: ModelIndex, reference: string, type?: ModelType): Model {
  const types = type ? [type] : MODEL_TYPES;
  const named = types.flatMap((each) => lookup.matches(each, reference));
  const found = lookup.get(reference) ?? (named.length > 0 ? named[0] : lookup.byHash(reference));
  if (found && (named.length <= 1 || found.id === reference)) return found;
  if (found) {
    const choices = named.slice(0, MAX_LISTED).map(({ type, name, id }) => `${name} (${type} ${id})`);
    throw new UserError(
      'ambiguous_model',
      `Several models are called "${reference}": ${choices.join(', ')}. Give the path or the id.`,
    );
  }
  const near = nearModelNames(
    reference,
    types.flatMap((each) => lookup.names(each)),
    () => true,
  );
  throw new UserError(
    'not_found',
    `There is no model "${reference}".${didYouMean(near) || ' Scan again if it is new.'}`,
  );
}
