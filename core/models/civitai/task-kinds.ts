import { UserError } from '../../base/common/errors.js';
import type { ItemOutcome, TaskKind } from '../../base/tasks/task.js';
import type { Model } from '../index/model.js';
import type { Models } from '../index/models.js';
import { fileWithHash, type Listing, publishedVersions } from './bodies.js';
import type { CivitaiClient } from './client.js';
import type { Described, Describer } from './describer.js';
import type { Downloader } from './downloader.js';
import { Identifier } from './identifier.js';
import { LINKED_BY_HAND } from './merge-sidecar.js';
import type { Destination } from './placing.js';
import type { Reference } from './source.js';
import { type Targets, targetOf } from './targets.js';
import { type Update, updatesOf } from './updates.js';

export interface Parts {
  client: CivitaiClient;
  models: Models;
  describer: Describer;
  downloader: Downloader;
}

/** The result of an item. */
export interface ItemResult {
  id: string;
  name: string;
  path: string | null;
  display_name: string;
  model_id: number | null;
  version_id: number | null;
  warning?: string;
  /** Of a download: false when a root had the file already. */
  downloaded?: boolean;
  bytes?: number | null;
  updates?: Update[];
}

export function identifyKind(parts: Parts): TaskKind<{ targets: Targets; refresh: boolean }> {
  const runs = new WeakMap<AbortSignal, Identifier>();
  return {
    name: 'civitai.identify',
    items: ({ params }) => Object.keys(params.targets),
    async run(item, context): Promise<ItemOutcome> {
      const { targets, refresh } = context.params;
      const identifier = runs.get(context.signal) ?? new Identifier(parts, { ids: Object.values(targets), refresh });
      runs.set(context.signal, identifier);
      const outcome = await identifier.identify(targetOf(parts.models, targets, item), context);
      return 'skipped' in outcome ? outcome : { result: resultOf(outcome) };
    },
  };
}

export function linkKind({ models, describer }: Parts): TaskKind<{ targets: Targets; reference: Reference }> {
  return {
    name: 'civitai.link',
    items: ({ params }) => Object.keys(params.targets),
    async run(item, { params, signal, progress }): Promise<ItemOutcome> {
      const model = targetOf(models, params.targets, item);
      const sha256 = model.path ? (await models.hash(model, signal, progress)).sha256 : undefined;
      const reference = { ...params.reference };
      if (reference.modelId && !reference.versionId) {
        reference.versionId = versionOfFile(await describer.listing(reference.modelId, signal), sha256);
      }
      const release = await describer.release(reference, signal);
      const own = { [LINKED_BY_HAND]: true, ...(sha256 && { sha256, hash_status: 'completed' }) };
      return { result: resultOf(await describer.describe(model, release, signal, own)) };
    },
  };
}

export function updatesKind({ models, describer }: Parts): TaskKind<{ targets: Targets }> {
  const modelIdOf = async ({ civitaiModelId, civitaiVersionId }: Model, signal: AbortSignal): Promise<number> =>
    civitaiModelId ?? (await describer.release({ versionId: civitaiVersionId ?? undefined }, signal)).listing.id;
  return {
    name: 'civitai.updates',
    items: ({ params }) => Object.keys(params.targets),
    async run(item, { params, signal }): Promise<ItemOutcome> {
      const model = targetOf(models, params.targets, item);
      if (!model.civitaiVersionId) return { skipped: 'It is not linked to Civitai. Identify it, or link it by hand.' };
      const listing = await describer.listing(await modelIdOf(model, signal), signal);
      return { result: { ...resultOf({ model }), updates: await updatesOf(model, listing, models) } };
    },
  };
}

export function downloadKind({ downloader }: Parts): TaskKind<Destination & { references: Record<string, Reference> }> {
  return {
    name: 'civitai.download',
    concurrency: 2,
    items: ({ params }) => Object.keys(params.references),
    async run(item, context): Promise<ItemOutcome> {
      const { references, ...destination } = context.params;
      const outcome = await downloader.download(references[item] ?? {}, destination, context);
      return { result: { ...resultOf(outcome), downloaded: outcome.isNew, bytes: outcome.model.size } };
    },
    async finish(items): Promise<unknown> {
      return {
        already_there: items.filter(({ result }) => (result as ItemResult | null)?.downloaded === false).length,
      };
    },
  };
}

function versionOfFile(listing: Listing, sha256: string | undefined): number {
  const versions = publishedVersions(listing);
  const version = versions.length === 1 ? versions[0] : versions.find((each) => sha256 && fileWithHash(each, sha256));
  if (version) return version.id;
  const ids = versions.slice(0, 10).map(({ id, name }) => `${id} (${name})`);
  const fix = ids.length > 0 ? `Give a version's id: ${ids.join(', ')}` : 'It has no published version';
  throw new UserError('invalid_request', `No version of model ${listing.id} has this very file. ${fix}.`);
}

function resultOf({ model, warning }: Described): ItemResult {
  const { id, name, path, displayName, civitaiModelId, civitaiVersionId } = model;
  return { id, name, path, display_name: displayName, model_id: civitaiModelId, version_id: civitaiVersionId, warning };
}
