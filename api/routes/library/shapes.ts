import { posix } from 'node:path';
import { z } from 'zod';
import { UserError } from '../../../core/base/common/errors.js';
import type { Listed } from '../../../core/curation/editing/listing.js';
import type { Referrer } from '../../../core/curation/editing/referrers.js';
import type { Entry } from '../../../core/library/entries/entry.js';
import { KIND_NAMES, KINDS, type Kind } from '../../../core/library/entries/kinds.js';
import { MENTION_TYPES } from '../../../core/library/renames/renames.js';

export const tags = ['library'];
export const BASE = '/api/v1/library';

const PLURALS = KIND_NAMES.map((kind) => KINDS[kind].plural).join(', ');

export const kindParams = z.object({ kind: z.string().describe(`One of ${PLURALS}`) });
export const entryParams = kindParams.extend({ slug: z.string().describe('A slug, an id or a name') });
export const ifMatchHeader = z.looseObject({
  'if-match': z.string().optional().describe('The ETag of an earlier GET'),
});
export const switchQuery = z.stringbool().optional();

export const nameSchema = z.object({
  kind: z.enum(KIND_NAMES),
  id: z.string(),
  slug: z.string(),
  name: z.string(),
  file: z.string(),
});
export const itemSchema = nameSchema.extend({
  adult: z.boolean(),
  minor: z.boolean(),
  lora: z.string().nullable(),
  tags: z.array(z.string()),
  has_cover: z.boolean(),
  cover_version: z.string().nullable().describe('Changes whenever the cover does'),
});
export const referrersSchema = z.array(nameSchema.extend({ fields: z.array(z.string()) }));
export const holdersSchema = z
  .array(z.object({ type: z.enum(MENTION_TYPES), id: z.string(), fields: z.array(z.string()) }))
  .describe('What names the entry outside the library');

export function kindNamed(plural: string): Kind {
  const kind = KIND_NAMES.find((kind) => KINDS[kind].plural === plural);
  if (kind) return kind;
  throw new UserError('not_found', `There is no such kind of entry. Use one of ${PLURALS}.`);
}

export function pathOf({ kind, slug }: Entry): string {
  return `${BASE}/${KINDS[kind].plural}/${slug}`;
}

export function nameView({ kind, id, slug, name, file }: Entry): z.infer<typeof nameSchema> {
  return { kind, id, slug, name, file };
}

export function itemView({ entry, lora, tags, coverFile }: Listed): z.infer<typeof itemSchema> {
  const cover = { has_cover: coverFile !== undefined, cover_version: coverFile ? posix.parse(coverFile).name : null };
  return { ...nameView(entry), adult: entry.adult, minor: entry.minor, lora: lora || null, tags, ...cover };
}

export function referrersView(referrers: Referrer[]): z.infer<typeof referrersSchema> {
  return referrers.map(({ entry, fields }) => ({ ...nameView(entry), fields }));
}
