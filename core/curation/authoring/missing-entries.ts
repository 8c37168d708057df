import { z } from 'zod';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import { matchModelName } from '../../base/common/model-names.js';
import { truncate } from '../../base/common/text.js';
import type { ItemContext, ItemOutcome, Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import { KIND_NAMES, KINDS, type Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import type { Model } from '../../models/index/model.js';
import type { Models } from '../../models/index/models.js';
import { familyOf } from '../../planning/families/families.js';
import type { Fleet } from '../../rendering/queue/fleet.js';
import type { Editor } from '../editing/editor.js';
import { loraOf } from '../editing/model-file.js';
import type { Data } from '../editing/stored.js';
import { loadFolderKinds } from './folder-kinds.js';
import type { Judge } from './judge.js';
import type { TagReport } from './known-tags.js';
import { describeModel, keysFromModel } from './model-brief.js';
import { saveEntries } from './save-entries.js';
import { MAX_NAME_LENGTH } from './shape.js';
import type { Writer } from './writer.js';

export const createMissingSchema = z
  .strictObject({
    dry_run: z.boolean().describe('Only say what would be created. The LLM is not asked'),
    template: z.boolean().describe('Fill in the template even when an LLM is set'),
  })
  .partial();

type Params = z.infer<typeof createMissingSchema>;

/** The result of a task item. A dry run has no files. */
export interface CreatedEntry {
  kind: Kind;
  by: 'llm' | 'template';
  files: string[];
  tags?: TagReport;
}

export interface MissingEntriesOptions {
  library: Library;
  editor: Editor;
  models: Models;
  queue: { fleet: Fleet };
  tasks: Tasks;
  judge: Judge;
  writer: Writer | undefined;
}

/** Starts the task that gives an entry to each LoRA and checkpoint without one. Its items are `type:name`. */
export type CreateMissing = (actor: Actor, params: Params) => Promise<Task>;

export function defineCreateMissing(options: MissingEntriesOptions): CreateMissing {
  const { library, models, queue, tasks, judge } = options;
  const findModels = (): Promise<unknown> => queue.fleet.refresh().then(() => models.rescan());

  /** What entries call their models, which may be less than the whole name. */
  const namedByEntries = (isLora: boolean): string[] =>
    KIND_NAMES.filter((kind) => (isLora ? KINDS[kind].hasLora : KINDS[kind].idIsPath)).flatMap((kind) =>
      library
        .current()
        .list(kind)
        .map((entry) => (isLora ? loraOf(entry) : entry.id)),
    );

  function withoutEntry(candidates: readonly Model[], isLora: boolean): Model[] {
    const names = candidates.map(({ name }) => name);
    const used = new Set(namedByEntries(isLora).flatMap((name) => (name ? matchModelName(name, names) : [])));
    return candidates.filter(({ name }) => !used.has(name));
  }

  async function items(): Promise<string[]> {
    await Promise.all([findModels(), library.rescan()]);
    const checkpoints = [...models.list('checkpoint'), ...models.list('diffusion_model')];
    const missing = [...withoutEntry(models.list('lora'), true), ...withoutEntry(checkpoints, false)];
    return [...new Set(missing.filter(({ excluded }) => !excluded).map(({ type, name }) => `${type}:${name}`))];
  }

  async function run(item: string, { actor, params, signal }: ItemContext<Params>): Promise<ItemOutcome> {
    const isLora = item.startsWith('lora:');
    const name = item.slice(item.indexOf(':') + 1);
    const find = (): Model | undefined => models.find(isLora ? 'lora' : 'checkpoint', name);
    // After a restart, the task may be under way before the first scan or the first server's answer.
    const model = find() ?? (await findModels().then(find));
    if (!model) return { skipped: 'The model is no longer there.' };
    if (model.broken) return { skipped: model.broken };
    if (model.type === 'diffusion_model') {
      return { skipped: 'A bare diffusion model needs no entry: its workflow has its settings.' };
    }
    const kind = isLora ? (await loadFolderKinds(library.folder))(name) : 'checkpoint';
    if (!kind) return { skipped: 'Its folder stands for no kind. Move it, or list the folder in llm/folders.json.' };
    const hasEntry = (): boolean => withoutEntry([model], isLora).length === 0;
    if (hasEntry()) return { skipped: 'It has an entry by now.' };

    const fixed = { ...keysFromModel(model), ...(!isLora && familySettings(model)) };
    const template = { kind, data: templateFor(kind, model, fixed) };
    if (!judge.permits(actor, [template])) return { skipped: 'The content rules do not allow this model here.' };
    const writer = params.template ? undefined : options.writer;
    const result: CreatedEntry = { kind, by: writer ? 'llm' : 'template', files: [] };
    if (params.dry_run) return { result };

    const written = await writer?.(
      actor,
      { kind, fixed, material: [await describeModel(model, models)], dressed: true },
      signal,
    );
    if (hasEntry()) return { skipped: 'It has an entry by now.' };
    const saved = await saveEntries(actor, written?.entries ?? [template], options);
    return { result: { ...result, files: saved.map(({ file }) => file), tags: written?.tags } };
  }

  const start = tasks.define<Params>({ name: 'create-missing', items, run });
  return async (actor, params) => {
    assertOperator(actor);
    // A mistake in the map is refused once, here, and not by every item.
    await loadFolderKinds(library.folder);
    return start(actor, params);
  };
}

/** Written out so that the operator can see and adjust them. An unknown family has none. */
function familySettings(model: Model): Data {
  const family = familyOf(model.name, model);
  if (!family) return {};
  const { side, steps, cfg, sampler, scheduler, vPrediction } = family.settings;
  const keys = {
    ...{ width: side, height: side, steps, cfg, sampler_name: sampler, scheduler, v_prediction: vPrediction },
    ...{ base_positive: family.quality.first, base_negative: family.quality.negative },
  };
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}

/** The name, the LoRA with its trigger words, and the kind's fields left empty to be filled in. */
function templateFor(kind: Kind, { displayName }: Model, fixed: Data): Data {
  const { nameKey, sections } = KINDS[kind];
  const blanks = Object.entries(sections).map(([name, keys]) => [
    name,
    Object.fromEntries(keys.map((key) => [key, ''])),
  ]);
  return { [nameKey]: truncate(displayName, MAX_NAME_LENGTH), ...Object.fromEntries(blanks), ...fixed };
}
