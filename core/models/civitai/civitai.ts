import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { UserError } from '../../base/common/errors.js';
import type { Settings } from '../../base/settings/schema.js';
import type { Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { Model } from '../index/model.js';
import type { Models } from '../index/models.js';
import { CivitaiClient, type ClientSettings } from './client.js';
import { Describer } from './describer.js';
import { Downloader } from './downloader.js';
import { assertDestination, type Destination } from './placing.js';
import { labelOf, referenceOf, type Source } from './source.js';
import { type Choice, chosenModels, targetsOf } from './targets.js';
import { downloadKind, identifyKind, linkKind, updatesKind } from './task-kinds.js';
import type { WorkContext } from './transfer.js';

export const MAX_DOWNLOADS = 500;

/** For the operator only. Nothing else in Troupe contacts Civitai. */
export interface Civitai {
  identify(actor: Actor, choice: Choice & { refresh?: boolean }): Promise<Task>;
  /** `model` is an id or a name. */
  link(actor: Actor, model: string, source: Source): Promise<Task>;
  checkUpdates(actor: Actor, choice: Choice): Promise<Task>;
  downloadAll(actor: Actor, sources: Source[], destination?: Destination): Promise<Task>;
  /** For an item of another task. Safe to run twice: it resumes, or returns the copy that a root has. */
  download(actor: Actor, source: Source & Destination, context: WorkContext): Promise<Model>;
}

export interface CivitaiOptions {
  settings: ClientSettings & Pick<Settings, 'TROUPE_ALLOW_ADULT'>;
  models: Models;
  tasks: Tasks;
  audit: AuditLog;
}

export function createCivitai({ settings, models, tasks, audit }: CivitaiOptions): Civitai {
  const client = new CivitaiClient(settings);
  const describer = new Describer(client, models, settings.TROUPE_ALLOW_ADULT);
  const parts = { client, models, describer, downloader: new Downloader(client, models, describer) };
  const start = {
    identify: tasks.define(identifyKind(parts)),
    link: tasks.define(linkKind(parts)),
    updates: tasks.define(updatesKind(parts)),
    download: tasks.define(downloadKind(parts)),
  };
  const choose = async (choice: Choice): Promise<Model[]> => {
    await models.rescan();
    return chosenModels(models, choice);
  };

  return {
    async identify(actor, { refresh = false, ...choice }): Promise<Task> {
      assertOperator(actor);
      return start.identify(actor, { targets: targetsOf(await choose(choice)), refresh });
    },

    async link(actor, model, source): Promise<Task> {
      assertOperator(actor);
      const reference = referenceOf(source, client.url);
      const targets = targetsOf(await choose({ models: [model] }));
      const task = await start.link(actor, { targets, reference });
      await audit.record(actor, 'civitai.link', `${Object.keys(targets)} to ${labelOf(reference)}`);
      return task;
    },

    async checkUpdates(actor, choice): Promise<Task> {
      assertOperator(actor);
      const chosen = (await choose(choice)).filter(({ civitaiVersionId }) => choice.models ?? civitaiVersionId);
      return start.updates(actor, { targets: targetsOf(chosen) });
    },

    async downloadAll(actor, sources, { root, folder } = {}): Promise<Task> {
      assertOperator(actor);
      if (sources.length === 0 || sources.length > MAX_DOWNLOADS) {
        throw new UserError('invalid_request', `Give from 1 to ${MAX_DOWNLOADS} things to download.`);
      }
      assertDestination(models, { root, folder });
      const parsed = sources.map((source) => referenceOf(source, client.url));
      const references = Object.fromEntries(parsed.map((reference) => [labelOf(reference), reference]));
      const task = await start.download(actor, { references, root, folder });
      await audit.record(actor, 'civitai.download', Object.keys(references).join(', '));
      return task;
    },

    async download(actor, { root, folder, ...source }, context): Promise<Model> {
      assertOperator(actor);
      assertDestination(models, { root, folder });
      return (await parts.downloader.download(referenceOf(source, client.url), { root, folder }, context)).model;
    },
  };
}
