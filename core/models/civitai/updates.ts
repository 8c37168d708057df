import { objectOf, stringOf } from '../../base/common/loose.js';
import type { Model } from '../index/model.js';
import type { Models } from '../index/models.js';
import { compareAge, type ListedVersion, type Listing, publishedVersions } from './bodies.js';

export interface Update {
  version_id: number;
  name: string;
  base_model: string | null;
  published_at: string | null;
  early_access: boolean;
}

/** Published versions for the same base model that are newer than any that is here, the newest first. */
export async function updatesOf(model: Model, listing: Listing, models: Models): Promise<Update[]> {
  const stored = objectOf((await models.sidecar(model)).civitai);
  // Civitai no longer lists a version that was withdrawn.
  const current = listing.modelVersions.find(({ id }) => id === model.civitaiVersionId) ?? {
    id: model.civitaiVersionId ?? 0,
    publishedAt: stringOf(stored.publishedAt),
    baseModel: stringOf(stored.baseModel),
  };
  const newer = publishedVersions(listing).filter(
    (version) => compareAge(version, current) > 0 && (!current.baseModel || version.baseModel === current.baseModel),
  );
  const firstHere = newer.findIndex(({ id }) => models.byVersionId(id));
  return (firstHere < 0 ? newer : newer.slice(0, firstHere)).map(toUpdate);
}

function toUpdate({ id, name, baseModel, publishedAt, availability, paidAccess }: ListedVersion): Update {
  return {
    version_id: id,
    name,
    base_model: baseModel ?? null,
    published_at: publishedAt ?? null,
    early_access: availability === 'EarlyAccess' || Boolean(paidAccess),
  };
}
