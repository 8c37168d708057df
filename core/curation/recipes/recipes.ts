import { join } from 'node:path';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { DAY_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import type { Page } from '../../base/common/page.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { Settings } from '../../base/settings/schema.js';
import type { Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { Recipe } from '../../comfy/inspect/recipe.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Models } from '../../models/index/models.js';
import { thumbnailOf } from '../../rendering/gallery/thumbnail.js';
import type { Generation } from '../../rendering/generation/generation.js';
import type { RequestRecord } from '../../rendering/queue/records.js';
import type { Editor } from '../editing/editor.js';
import { patchJson } from '../editing/patch-json.js';
import { type DownloadOptions, distinctFiles, downloadTask } from './download-task.js';
import { assertFolder } from './import-files.js';
import { type ImportOptions, type ImportRequest, importTask } from './import-task.js';
import { type Matches, matchRecipe } from './match.js';
import { createMatcher } from './matcher.js';
import { createPostedRecipes, type PostedOptions, type PostedRecipes } from './posted.js';
import { readSource } from './read-source.js';
import { type RecipeChanges, type RecipeQuery, RecipeStore, type StoredRecipe } from './store.js';
import { Uploads } from './uploads.js';
import { withComment } from './webp-comment.js';

const PAGE_SIZE = 200;

export type Matched<Base = StoredRecipe> = Base & { matches: Matches };

/** All but `posted` is for the operator. `file` is the bytes of a picture or a `.recipe.json` that is not stored. */
export interface Recipes {
  posted: PostedRecipes;
  /** Without near misses. */
  list(actor: Actor, query: RecipeQuery): Promise<Page<Matched>>;
  get(actor: Actor, id: string): Promise<Matched>;
  match(actor: Actor, file: Buffer): Promise<Matched<{ recipe: Recipe }>>;
  change(actor: Actor, id: string, changes: RecipeChanges): Promise<Matched>;
  remove(actor: Actor, id: string): Promise<void>;
  /** A WebP that carries the recipe or, with `side`, a bare thumbnail. */
  picture(actor: Actor, id: string, side?: number): Promise<Buffer>;
  /** The `.recipe.json`, as it should read when it lies in `folder` beside its picture. */
  document(actor: Actor, id: string, folder?: string): Promise<string>;
  /** The plan's warnings say what was substituted or left out. */
  remake(actor: Actor, idOrFile: string | Buffer): Promise<RequestRecord>;
  saveAsPreset(
    actor: Actor,
    id: string,
    choices: { name?: string; keepsSeed?: boolean },
  ): Promise<{ preset: Entry; notes: Sentence[] }>;
  /** Returns the id by which an import can name the file. */
  upload(actor: Actor, file: Buffer, name: string): Promise<string>;
  import(actor: Actor, request: ImportRequest): Promise<Task>;
  downloadMissing(actor: Actor, ids: readonly string[] | 'all'): Promise<Task>;
}

export type RecipesOptions = PostedOptions &
  ImportOptions &
  DownloadOptions & {
    settings: Pick<Settings, 'TROUPE_HOME'>;
    models: Pick<Models, 'rescan'>;
    generation: Generation;
    editor: Editor;
    tasks: Tasks;
    audit: AuditLog;
  };

export function createRecipes(options: RecipesOptions): Recipes {
  const { db, settings, models, generation, editor, tasks, audit, background, queue } = options;
  const folder = join(settings.TROUPE_HOME, 'recipes');
  const store = new RecipeStore(db, folder);
  const uploads = new Uploads(join(folder, 'uploads'));
  const matcher = createMatcher(options);
  const startImport = tasks.define(importTask(options, store, uploads));
  const startDownload = tasks.define(downloadTask(options));
  background.every(DAY_MS, () => uploads.prune());

  function open(actor: Actor, id: string): Promise<StoredRecipe> {
    assertOperator(actor);
    return store.get(id);
  }

  async function get(actor: Actor, id: string): Promise<Matched> {
    const stored = await open(actor, id);
    return { ...stored, matches: await matcher.match(actor, stored.recipe) };
  }

  async function match(actor: Actor, file: Buffer): ReturnType<Recipes['match']> {
    assertOperator(actor);
    const recipe = (await readSource(file))?.recipe;
    if (!recipe) throw new UserError('invalid_request', phrase('recipe.none'));
    return { recipe, matches: await matcher.match(actor, recipe) };
  }

  async function* chosen(ids: readonly string[] | 'all'): AsyncGenerator<StoredRecipe> {
    if (ids !== 'all') for (const id of ids) yield store.get(id);
    for (let cursor = ids === 'all' ? '' : null; cursor !== null; ) {
      const page = await store.list({ cursor, limit: PAGE_SIZE });
      yield* page.items;
      cursor = page.next;
    }
  }

  return {
    posted: createPostedRecipes(options, matcher),
    get,
    match,

    async list(actor, query): Promise<Page<Matched>> {
      assertOperator(actor);
      if (!queue.fleet.models) await queue.fleet.refresh();
      const { items, next } = await store.list(query);
      return { items: items.map((stored) => ({ ...stored, matches: matchRecipe(stored.recipe, models) })), next };
    },

    async change(actor, id, changes): Promise<Matched> {
      assertOperator(actor);
      await store.change(id, changes);
      return get(actor, id);
    },

    async remove(actor, id): Promise<void> {
      assertOperator(actor);
      await audit.record(actor, 'recipe.deleted', (await store.remove(id)).title);
    },

    async picture(actor, id, side): Promise<Buffer> {
      const stored = await open(actor, id);
      const webp = await store.picture(stored);
      if (side) return (await thumbnailOf(webp, side)) ?? webp;
      const { title, base_model, loras, gen_params, tags, checkpoint, generator } = JSON.parse(stored.document);
      // Parsing has rounded a long seed.
      const settings = { ...gen_params, seed: stored.recipe.seed };
      const carried = { title, base_model, loras, gen_params: settings, tags, checkpoint, generator };
      return withComment(webp, `Recipe metadata: ${JSON.stringify(carried)}`);
    },

    async document(actor, id, into = folder): Promise<string> {
      const stored = await open(actor, id);
      const file_path = `${withForwardSlashes(into).replace(/\/$/, '')}/${stored.id}.webp`;
      return patchJson(stored.document, { ...JSON.parse(stored.document), file_path });
    },

    async remake(actor, given): Promise<RequestRecord> {
      const { recipe, matches } = await (typeof given === 'string' ? get(actor, given) : match(actor, given));
      const { plan, selection } = matcher.remake(actor, recipe, matches);
      return generation.submit(actor, { selection, plans: [plan] });
    },

    async saveAsPreset(actor, id, { name, keepsSeed }): ReturnType<Recipes['saveAsPreset']> {
      const { title, recipe, matches } = await get(actor, id);
      const { plan, selection } = matcher.remake(actor, recipe, matches);
      const data = { preset_name: name ?? title, ...selection, seed: keepsSeed ? selection.seed : undefined };
      const preset = await editor.create(actor, 'preset', JSON.parse(JSON.stringify(data)));
      return { preset, notes: plan.warnings };
    },

    async upload(actor, file, name): Promise<string> {
      assertOperator(actor);
      return uploads.add(file, name);
    },

    async import(actor, request): Promise<Task> {
      assertOperator(actor);
      if ([request.folders, request.files, request.urls, request.uploads].flat().length === 0) {
        throw new UserError('invalid_request', 'There is nothing to import. Give folders, files, urls or uploads.');
      }
      for (const each of request.folders) await assertFolder(each);
      return startImport(actor, request);
    },

    async downloadMissing(actor, ids): Promise<Task> {
      assertOperator(actor);
      await models.rescan();
      const loras = [];
      for await (const { recipe } of chosen(ids)) loras.push(...matchRecipe(recipe, models).loras);
      const lacking = loras.filter(({ status, differs }) => status === 'missing' || differs);
      return startDownload(actor, distinctFiles(lacking.map(({ wanted }) => wanted)));
    },
  };
}
