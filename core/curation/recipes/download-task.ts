import { UserError } from '../../base/common/errors.js';
import type { ItemOutcome, TaskKind } from '../../base/tasks/task.js';
import type { RecipeModel } from '../../comfy/inspect/recipe.js';
import type { Civitai } from '../../models/civitai/civitai.js';
import { labelOf, type ModelFinder, matchModel } from './match.js';

/** AutoV2, the shortest hash that is a prefix of the SHA-256. */
const COMPARED_DIGITS = 10;

export interface DownloadOptions {
  civitai: Pick<Civitai, 'download'>;
  models: ModelFinder;
}

/** By the name of the task's item. */
export type WantedFiles = [item: string, file: RecipeModel][];

/** One for each file, with all that the recipes know of it between them. */
export function distinctFiles(loras: Iterable<RecipeModel>): WantedFiles {
  const files: RecipeModel[] = [];
  const byKey = new Map<string, RecipeModel>();
  for (const lora of loras) {
    const { hash, versionId } = lora;
    const ids = [hash && `hash ${hash.slice(0, COMPARED_DIGITS)}`, versionId && `version ${versionId}`];
    const keys = (hash || versionId ? ids : [`name ${labelOf(lora).toLowerCase()}`]).flatMap((key) => key || []);
    const known = keys.map((key) => byKey.get(key)).find(Boolean);
    const file = known ?? { name: lora.name, title: lora.title };
    if (!known) files.push(file);
    file.versionId ??= versionId;
    if ((hash?.length ?? 0) > (file.hash?.length ?? 0)) file.hash = hash;
    for (const key of keys) byKey.set(key, file);
  }
  // A file that is known by name alone comes last, as another download may bring it.
  files.sort((a, b) => Number(!a.hash && !a.versionId) - Number(!b.hash && !b.versionId));
  return files.map((file, index) => [`${index + 1}. ${labelOf(file)}`, file]);
}

/** One file at a time, so that each finds in the index what an earlier item has brought under another kind of id. */
export function downloadTask({ civitai, models }: DownloadOptions): TaskKind<WantedFiles> {
  return {
    name: 'recipes.download',
    items: ({ params }) => params.map(([item]) => item),

    async run(item, { actor, params, signal, progress }): Promise<ItemOutcome> {
      const wanted = params.find(([name]) => name === item)?.[1] ?? {};
      const { model, differs } = matchModel(wanted, 'lora', models);
      if (model && !differs) return { skipped: `It is there already, as ${model.name}.` };
      const { hash, versionId } = wanted;
      // A version may have several files, and only a hash says which.
      const targets = [];
      if (hash) targets.push({ hash });
      if (versionId) targets.push({ versionId });
      for (const target of targets) {
        try {
          const { id, name } = await civitai.download(actor, target, { signal, progress });
          return { result: { model_id: id, file: name } };
        } catch (error) {
          const isUnknown = error instanceof UserError && ['not_found', 'invalid_request'].includes(error.code);
          if (!isUnknown || target === targets.at(-1)) throw error;
        }
      }
      throw new UserError('not_found', 'The recipe has neither a hash nor a version id for it. Find it by its name.');
    },
  };
}
