import { arrayOf, booleanOf, jsonIn, numberOf, objectOf, stringOf } from '../../base/common/loose.js';
import type { Licence, ModelFlags, Sidecar } from './model.js';
import { autov3Of, sha256Of, wordsOf } from './model-values.js';

const MAX_NAME_LENGTH = 300;
export const MAX_NOTES_LENGTH = 10_000;

/** The little of a sidecar that the index keeps in memory. */
export interface SidecarFacts {
  displayName?: string;
  baseModel?: string;
  /** Absent when the sidecar has no say, and empty when it says that there are none. */
  triggers?: string[];
  tags: string[];
  strength?: number;
  clipStrength?: number;
  strengthRange?: [number, number];
  sha256?: string;
  /** Of the file that `sha256` was taken from. */
  size?: number;
  autov3?: string;
  modelId?: number;
  versionId?: number;
  licence: Licence;
  flags: ModelFlags;
  previewLevel: number;
  favourite: boolean;
  notes: string;
  excluded: boolean;
}

export function factsOfSidecar(sidecar: Sidecar): SidecarFacts {
  const version = objectOf(sidecar.civitai);
  const model = objectOf(version.model);
  const sha256 = sha256Of(sidecar.sha256);
  const holders = [model, version, objectOf(sidecar.content_flags)];
  const isSet = (flag: string): boolean => holders.some((holder) => booleanOf(holder[flag]));
  return {
    displayName: (stringOf(sidecar.model_name) ?? stringOf(model.name))?.slice(0, MAX_NAME_LENGTH),
    baseModel: [sidecar.base_model, version.baseModel]
      .map((name) => stringOf(name)?.slice(0, MAX_NAME_LENGTH))
      .find((name) => name && name.toLowerCase() !== 'unknown'),
    triggers: version.trainedWords == null ? undefined : wordsOf(version.trainedWords),
    tags: wordsOf(wordsOf(sidecar.tags).length > 0 ? sidecar.tags : model.tags),
    ...strengthsOf(objectOf(jsonIn(sidecar.usage_tips))),
    sha256,
    size: numberOf(sidecar.size),
    autov3: autov3Of(sidecar.autov3) ?? autov3Of(publishedHashes(version, sha256).AutoV3),
    modelId: idOf(version.modelId),
    versionId: idOf(version.id),
    licence: {
      allowNoCredit: booleanOf(model.allowNoCredit) ?? null,
      allowCommercialUse: commercialUsesOf(model.allowCommercialUse),
      allowDerivatives: booleanOf(model.allowDerivatives) ?? null,
    },
    flags: {
      poi: isSet('poi'),
      minor: isSet('minor'),
      sfwOnly: isSet('sfwOnly'),
      nsfw: isSet('nsfw'),
      matureLevel: levelOf(version.nsfwLevel) || levelOf(model.nsfwLevel) || levelOfPictures(version.images),
    },
    previewLevel: levelOf(sidecar.preview_nsfw_level),
    favourite: booleanOf(sidecar.favorite) ?? false,
    notes: stringOf(sidecar.notes)?.slice(0, MAX_NOTES_LENGTH) ?? '',
    excluded: booleanOf(sidecar.exclude) ?? false,
  };
}

/** Fills in what the sidecar does not say. A1111 writes a weight of 0 for none. */
export function withA1111Notes(facts: SidecarFacts, notes: Record<string, unknown>): SidecarFacts {
  const triggers = wordsOf(notes['activation text']);
  return {
    ...facts,
    triggers: facts.triggers?.length || triggers.length === 0 ? facts.triggers : triggers,
    strength: facts.strength ?? (numberOf(notes['preferred weight']) || undefined),
  };
}

function strengthsOf(tips: Record<string, unknown>): Pick<SidecarFacts, 'strength' | 'clipStrength' | 'strengthRange'> {
  const range = stringOf(tips.strength_range)?.match(/^(-?[\d.]{1,9})\s?[-~–]\s?(-?[\d.]{1,9})$/);
  const low = numberOf(tips.strength_min ?? range?.[1]);
  const high = numberOf(tips.strength_max ?? range?.[2]);
  return {
    strength: numberOf(tips.strength),
    clipStrength: numberOf(tips.clip_strength),
    strengthRange: low === undefined || high === undefined ? undefined : [Math.min(low, high), Math.max(low, high)],
  };
}

function publishedHashes(version: Record<string, unknown>, sha256: string | undefined): Record<string, unknown> {
  const all = arrayOf(version.files).map((file) => objectOf(objectOf(file).hashes));
  return all.find((hashes) => sha256 && sha256Of(hashes.SHA256) === sha256) ?? {};
}

/** Civitai gives an array, or Postgres's spelling of one: `{Image,Rent}`. */
function commercialUsesOf(value: unknown): string[] | null {
  if (typeof value !== 'string' && !Array.isArray(value)) return null;
  return wordsOf(typeof value === 'string' ? value.split(/[{},"]/) : value).filter((use) => use !== 'None');
}

function idOf(value: unknown): number | undefined {
  const id = numberOf(value);
  return id && id > 0 && Number.isSafeInteger(id) ? id : undefined;
}

function levelOf(value: unknown): number {
  return idOf(value) ?? 0;
}

/** Some of Civitai's answers give no level for the version itself. */
function levelOfPictures(pictures: unknown): number {
  return arrayOf(pictures).reduce<number>((union, picture) => union | levelOf(objectOf(picture).nsfwLevel), 0);
}
