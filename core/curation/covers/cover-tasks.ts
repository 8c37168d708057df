import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { ItemContext, ItemOutcome, Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { findEntry } from '../../planning/prompt/find-entry.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Order } from '../../rendering/generation/generation.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { sampleSelection } from '../../rendering/generation/sample-selection.js';
import { asOnlyItem, type Rendering, renderForTask } from '../../rendering/generation/task-render.js';
import type { CoverFiles, EntryKey } from './cover-files.js';

/** One running on each server, one behind it, and one for the moment in which a cover is being stored. */
const JOBS_PER_SERVER = 3;
const HAS_COVER = { skipped: 'It was given a cover meanwhile.' };

interface Filling {
  kind?: Kind;
  selection?: Selection;
}

interface Preview extends EntryKey {
  selection: Selection;
  asCover: boolean;
}

export interface CoverTasks {
  fill(actor: Actor, params: Filling): Promise<Task>;
  preview(actor: Actor, params: Preview): Promise<Task>;
}

export interface CoverTasksOptions extends Rendering {
  tasks: Tasks;
  planner: Planner;
  library: Library;
  files: CoverFiles;
  missing(kind?: Kind): Promise<Entry[]>;
  copy(actor: Actor, entry: EntryKey, imageId: string, keepsExisting: boolean): Promise<boolean>;
}

export function defineCoverTasks(options: CoverTasksOptions): CoverTasks {
  const { tasks, planner, library, queue, files, missing, copy } = options;

  async function render(context: ItemContext<unknown>, order: () => Order): Promise<string> {
    const { jobs } = await renderForTask(options, context, order);
    return jobs[0]?.id ?? '';
  }

  async function fillOne(item: string, context: ItemContext<Filling>): Promise<ItemOutcome> {
    const { actor, params } = context;
    const [kind, slug] = item.split('/') as [Kind, string];
    const entry = library.current().find(kind, slug);
    if (!entry) return { skipped: 'It has left the library.' };
    if (await files.has(entry)) return HAS_COVER;
    try {
      const order = (): Order => ({
        selection: sampleSelection(planner, actor, entry, params.selection),
        background: true,
      });
      const imageId = await render(context, order);
      const isSet = await copy(actor, findEntry(library.current(), kind, entry.id), imageId, true);
      return isSet ? { result: { image_id: imageId } } : HAS_COVER;
    } catch (error) {
      if (error instanceof UserError && error.code === 'content_refused') return { skipped: error.message };
      throw error;
    }
  }

  return {
    fill: tasks.define<Filling>({
      name: 'covers',
      get concurrency(): number {
        return JOBS_PER_SERVER * Math.max(queue.fleet.gpus.length, 1);
      },
      items: async ({ params }) => (await missing(params.kind)).map(({ kind, slug }) => `${kind}/${slug}`),
      run: fillOne,
    }),

    preview: tasks.define<Preview>({
      name: 'preview',
      items: ({ params }) => [params.id],
      async run(_, context): Promise<ItemOutcome> {
        const { kind, id, selection, asCover } = context.params;
        const imageId = await render(context, () => ({ selection }));
        if (asCover) await copy(context.actor, findEntry(library.current(), kind, id), imageId, false);
        return { result: { image_id: imageId, image_url: `/api/v1/job/${imageId}/image` } };
      },
      finish: asOnlyItem,
    }),
  };
}
