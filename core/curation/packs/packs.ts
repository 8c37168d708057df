import { readdir, rm } from 'node:fs/promises';
import { isAbsolute, join, resolve } from 'node:path';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { ID_PATTERN, newId } from '../../base/common/ids.js';
import type { Settings } from '../../base/settings/schema.js';
import type { Task, TaskContext } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, KINDS } from '../../library/entries/kinds.js';
import { unknownEntry } from '../editing/changeset.js';
import { closureOf } from './closure.js';
import { locateGaze, readGaze } from './gaze-folder.js';
import { type ImportOptions, importSteps, type Steps } from './import-steps.js';
import { kindCalled } from './incoming.js';
import { readUnpacked, unpack } from './read-pack.js';
import { writePack } from './write-pack.js';

const TASK_KIND = 'import';

export interface Packs {
  /** Each choice is `kind:id`, or a kind for all its entries. Gives a zip. */
  export(actor: Actor, choices: readonly string[], withCovers: boolean): Promise<Buffer>;
  importPack(actor: Actor, pack: Buffer, overwrite: boolean): Promise<Task>;
  /** `folder` is on Troupe's own machine, and is only read. */
  importGaze(actor: Actor, folder: string, overwrite: boolean): Promise<Task>;
}

export interface PacksOptions extends ImportOptions {
  tasks: Tasks;
  settings: Pick<Settings, 'TROUPE_HOME'>;
}

interface ImportParams {
  source: 'gaze' | 'pack';
  /** A pack's is its name under `imports` in the home. */
  folder: string;
  overwrite: boolean;
}

export async function openPacks(options: PacksOptions): Promise<Packs> {
  const { library, tasks, settings } = options;
  const staging = resolve(settings.TROUPE_HOME, 'imports');
  await clearAbandoned(staging, options);
  const discard = (folder: string): Promise<void> => rm(join(staging, folder), { recursive: true, force: true });
  /** By the signal of a task's run, so that it is read once a run and let go with it. */
  const prepared = new WeakMap<AbortSignal, Promise<{ steps: Steps; loras: string[] }>>();

  function prepare({ actor, params, signal }: TaskContext<ImportParams>): Promise<{ steps: Steps; loras: string[] }> {
    async function read(): ReturnType<typeof prepare> {
      const { source, folder, overwrite } = params;
      const { loras, ...incoming } =
        source === 'pack' ? await readUnpacked(join(staging, folder)) : { ...(await readGaze(folder)), loras: [] };
      return { steps: await importSteps(incoming, { ...options, actor, overwrite }), loras };
    }
    const reading = prepared.get(signal) ?? read();
    prepared.set(signal, reading);
    return reading;
  }

  const start = tasks.define<ImportParams>({
    name: TASK_KIND,
    items: async (context) => [...(await prepare(context)).steps.keys()],
    run: async (item, context) => (await prepare(context)).steps.get(item)?.() ?? { skipped: 'It has gone meanwhile.' },
    finish: async (_items, context) => ({ loras: (await prepare(context)).loras }),
    tidy: async ({ params }) => params.source === 'pack' && discard(params.folder),
  });

  return {
    async export(actor, choices, withCovers): Promise<Buffer> {
      assertOperator(actor);
      const catalogue = await library.rescan();
      const chosen = choices.flatMap((choice) => entriesMeantBy(choice, catalogue));
      if (chosen.length === 0)
        throw new UserError('invalid_request', 'The library has no such entries. Choose others.');
      return writePack(closureOf(chosen, catalogue), withCovers, options);
    },
    async importPack(actor, pack, overwrite): Promise<Task> {
      assertOperator(actor);
      const folder = newId();
      try {
        await unpack(pack, join(staging, folder));
        return await start(actor, { source: 'pack', folder, overwrite });
      } catch (error) {
        await discard(folder);
        throw error;
      }
    },
    async importGaze(actor, folder, overwrite): Promise<Task> {
      assertOperator(actor);
      if (!isAbsolute(folder))
        throw new UserError('invalid_request', "Give the folder's full path on Troupe's machine.");
      await locateGaze(resolve(folder));
      return start(actor, { source: 'gaze', folder: resolve(folder), overwrite });
    },
  };
}

function entriesMeantBy(choice: string, catalogue: Catalogue): readonly Entry[] {
  const [, word = '', name] = /^([^:/]*)(?:[:/](.*))?$/s.exec(choice) ?? [];
  const kind = kindCalled(word.trim());
  if (!kind) {
    const kinds = KIND_NAMES.map((known) => KINDS[known].plural).join(', ');
    throw new UserError('invalid_request', `"${choice}" names no kind. Write character:ID, or one of ${kinds}.`);
  }
  if (name === undefined) return catalogue.list(kind);
  const entry = catalogue.find(kind, name);
  if (entry) return [entry];
  throw unknownEntry(kind, name);
}

/** Unpacked packs that no unfinished task will come back to. An operator may keep things to import here too. */
async function clearAbandoned(staging: string, { db }: PacksOptions): Promise<void> {
  const waiting = await db
    .selectFrom('tasks')
    .select('params')
    .where('kind', '=', TASK_KIND)
    .where('finished_at', 'is', null)
    .execute();
  const needed = new Set(waiting.map(({ params }) => JSON.parse(params).folder));
  for (const name of await readdir(staging).catch(() => [])) {
    if (ID_PATTERN.test(name) && !needed.has(name)) await rm(join(staging, name), { recursive: true, force: true });
  }
}
