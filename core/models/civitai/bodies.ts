import { z } from 'zod';

// Only what Troupe acts on is checked. The rest is passed on to the sidecar.

const id = z.int().positive();
const text = z.string().nullish();
const flag = z.boolean().nullish();

const fileSchema = z.looseObject({
  id,
  name: z.string(),
  type: z.string(),
  sizeKB: z.number().nonnegative(),
  primary: flag,
  hashes: z.record(z.string(), text).nullish(),
  metadata: z.record(z.string(), z.unknown()).nullish(),
});

const imageSchema = z.looseObject({ url: z.string(), type: text, nsfwLevel: z.number().nullish().catch(null) });

const listedSchema = z.looseObject({
  id,
  name: z.string(),
  baseModel: text,
  publishedAt: text,
  status: text,
  files: z.array(fileSchema).default([]),
});

export const versionSchema = listedSchema.extend({
  modelId: id,
  trainedWords: z.array(z.string()).nullish(),
  images: z.array(imageSchema).default([]),
});

export const listingSchema = z.looseObject({
  id,
  name: z.string(),
  type: z.string(),
  description: text,
  mode: text,
  poi: flag,
  minor: flag,
  sfwOnly: flag,
  modelVersions: z.array(listedSchema),
});

export const hashOwnersSchema = z.array(z.object({ modelVersionId: id, hash: z.string() }));

export type VersionFile = z.infer<typeof fileSchema>;
export type ListedVersion = z.infer<typeof listedSchema>;
export type Version = z.infer<typeof versionSchema>;
/** What Civitai calls a model: the page that holds the versions. */
export type Listing = z.infer<typeof listingSchema>;

export interface Release {
  version: Version;
  listing: Listing;
  /** Civitai hides the listing, so this one holds only the little that the version says of its model. */
  isHidden?: boolean;
}

export function fileWithHash({ files }: ListedVersion, hash: string): VersionFile | undefined {
  return files.find(({ hashes }) => Object.values(hashes ?? {}).some((each) => each?.toLowerCase() === hash));
}

/** The newest first, which is not always the order that the creator chose. */
export function publishedVersions({ modelVersions }: Listing): ListedVersion[] {
  return modelVersions.filter(({ status }) => !status || status === 'Published').sort((a, b) => compareAge(b, a));
}

type Dated = { id: number; publishedAt?: string | null };

/** Positive when `a` is the newer. */
export function compareAge(a: Dated, b: Dated): number {
  return Date.parse(a.publishedAt ?? '') - Date.parse(b.publishedAt ?? '') || a.id - b.id;
}
