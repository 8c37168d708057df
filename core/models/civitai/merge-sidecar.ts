import { isDeepStrictEqual } from 'node:util';
import { objectOf, stringOf } from '../../base/common/loose.js';
import type { Sidecar } from '../index/model.js';
import { wordsOf } from '../index/model-values.js';
import type { Release } from './bodies.js';

/** Troupe's own keys. LoRA Manager keeps them, since they do not begin with an underscore. */
export const LINKED_BY_HAND = 'civitai_linked_by_hand';
const PUBLISHED_WORDS = 'civitai_published_words';

const LISTING_KEYS = [
  ...['name', 'type', 'description', 'nsfw', 'nsfwLevel'],
  ...['allowNoCredit', 'allowCommercialUse', 'allowDerivatives', 'allowDifferentLicense'],
];
const PROTECTIVE_FLAGS = ['poi', 'minor', 'sfwOnly'];

/** Lays Civitai's answers over a sidecar. A value that is not what Civitai last said is the user's, and stays. */
export function mergeSidecar(sidecar: Sidecar, release: Release, stem: string): Sidecar {
  const { version } = release;
  const old = objectOf(sidecar.civitai);
  const oldModel = objectOf(old.model);
  const listing = release.isHidden ? { ...oldModel, ...release.listing } : release.listing;
  const tags = wordsOf(listing.tags);
  const ownTags = wordsOf(sidecar.tags).filter((tag) => !wordsOf(oldModel.tags).includes(tag));
  const published = version.trainedWords ?? [];
  const hasOwnWords = old.trainedWords != null && !isDeepStrictEqual(old.trainedWords, sidecar[PUBLISHED_WORDS]);
  const own = (value: unknown, ...defaults: unknown[]): string | undefined =>
    defaults.includes(value) ? undefined : stringOf(value);
  // Once set they stay, so that linking to another version is no way round the content rules.
  const flags = PROTECTIVE_FLAGS.map((flag) => [
    flag,
    [oldModel, old, objectOf(version.model), listing].some((holder) => holder[flag] === true),
  ]);
  const civitai = {
    ...old,
    ...version,
    // LoRA Manager's schema has no null for these.
    description: stringOf(version.description) ?? '',
    baseModel: version.baseModel ?? undefined,
    creator: objectOf(listing.creator ?? old.creator),
    // An empty list would hide the triggers in the file's own header.
    trainedWords: hasOwnWords ? old.trainedWords : published.length > 0 ? published : undefined,
    customImages: old.customImages ?? undefined,
    model: {
      ...oldModel,
      ...Object.fromEntries(LISTING_KEYS.map((key) => [key, listing[key] ?? undefined])),
      ...Object.fromEntries(flags),
      tags,
    },
  };
  const ownBaseModel = old.baseModel ? own(sidecar.base_model, old.baseModel, 'Unknown') : undefined;
  const merged = {
    ...sidecar,
    model_name: own(sidecar.model_name, stem, oldModel.name) ?? listing.name,
    base_model: ownBaseModel ?? version.baseModel ?? sidecar.base_model,
    modelDescription: own(sidecar.modelDescription, oldModel.description) ?? listing.description ?? '',
    tags: [...new Set([...ownTags, ...tags])],
    civitai,
    from_civitai: true,
    civitai_deleted: false,
    metadata_source: 'civitai_api',
    last_checked_at: Date.now() / 1000,
    [PUBLISHED_WORDS]: published,
  };
  return JSON.parse(JSON.stringify(merged));
}
