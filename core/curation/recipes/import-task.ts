import { basename, resolve } from 'node:path';
import { z } from 'zod';
import { UserError } from '../../base/common/errors.js';
import { fetchPublic } from '../../base/net/fetch-public.js';
import { withRetries } from '../../base/net/retry.js';
import type { Settings } from '../../base/settings/schema.js';
import type { ItemOutcome, TaskKind } from '../../base/tasks/task.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import type { ContentRules } from '../../planning/policy/content-rules.js';
import { filesIn, isPictureOf, pictureBeside, readBounded, withoutCompanions } from './import-files.js';
import { RECIPE_LIMITS } from './limits.js';
import { type ModelFinder, matchRecipe } from './match.js';
import { readSource, type Source } from './read-source.js';
import { asEvidence } from './remake.js';
import type { RecipeStore } from './store.js';
import { UPLOAD_ID, type Uploads } from './uploads.js';

const CONCURRENCY = 4;
const RETRY = {
  waitsMs: [500, 2000],
  shouldRetry: (error: unknown): boolean => error instanceof UserError && error.code === 'unavailable',
};
const UPLOAD = 'upload:';
const nameOfUpload = (id: string): string => id.slice(id.indexOf('-') + 1);
const LINK = /^https?:/i;

const path = z
  .string()
  .min(1)
  .max(4096)
  .regex(/^[^\0]*$/, 'is not a path');
const several = (item: z.ZodType<string, string>): z.ZodDefault<z.ZodArray<typeof item>> =>
  z.array(item).max(RECIPE_LIMITS.named).default([]);

export const tagsSchema = z.array(z.string().trim().max(RECIPE_LIMITS.tagLength)).max(RECIPE_LIMITS.tags);

export const importSchema = z.strictObject({
  folders: several(path).describe("On Troupe's machine"),
  recursive: z.boolean().default(false),
  files: several(path).describe("Pictures or .recipe.json files on Troupe's machine"),
  urls: several(
    z.url({ protocol: /^https?$/, error: 'must be a link that starts with https:// or http://' }).max(4096),
  ),
  uploads: several(z.string().regex(UPLOAD_ID, 'is not the id of an upload')),
  tags: tagsSchema.default([]).describe('Given to every recipe that is added'),
});
export type ImportRequest = z.infer<typeof importSchema>;

export interface ImportOptions {
  settings: Pick<Settings, 'TROUPE_IMPORT_HOSTS'>;
  rules: ContentRules;
  models: ModelFinder;
}

export function importTask(
  { settings, rules, models }: ImportOptions,
  store: RecipeStore,
  uploads: Uploads,
): TaskKind<ImportRequest> {
  async function fetchPicture(url: string, signal: AbortSignal): Promise<Buffer> {
    const limits = { maxBytes: RECIPE_LIMITS.pictureBytes, allowedHosts: settings.TROUPE_IMPORT_HOSTS, signal };
    const { bytes, contentType } = await withRetries(() => fetchPublic(url, limits), { ...RETRY, signal });
    if (contentType !== 'text/html') return bytes;
    throw new UserError('invalid_request', "That is a web page. Give the link of the picture's own file.");
  }

  async function add(source: Source | undefined, origin: string, tags: string[]): Promise<ItemOutcome> {
    if (!source) return { skipped: 'It has no recipe.' };
    const matches = matchRecipe(source.recipe, models);
    // What no setting could ever allow is not stored either.
    rules.judge(asEvidence(source.recipe, matches), { adultAllowed: true });
    const baseModel = [matches.checkpoint, ...matches.loras].map((match) => match?.model?.baseModel).find(Boolean);
    const { stored, isNew } = await store.add(source, { tags, source: origin, baseModel: baseModel ?? undefined });
    const { id, title, hasPicture } = stored;
    return isNew ? { result: { id, title, has_picture: hasPicture } } : { skipped: `It is a duplicate of ${id}.` };
  }

  return {
    name: 'recipes.import',
    concurrency: CONCURRENCY,

    async items({ params, signal }): Promise<string[]> {
      const paths = new Set(params.files.map((file) => resolve(file)));
      for (const folder of params.folders) {
        for (const file of await filesIn(resolve(folder), params.recursive, signal)) paths.add(file);
        if (paths.size > RECIPE_LIMITS.items) {
          throw new UserError('too_large', `That is over ${RECIPE_LIMITS.items} files. Import them in parts.`);
        }
      }
      return [
        ...withoutCompanions([...paths]),
        ...new Set([...params.urls, ...withoutCompanions(params.uploads, nameOfUpload).map((id) => UPLOAD + id)]),
      ];
    },

    async run(item, { params, signal }): Promise<ItemOutcome> {
      const { tags } = params;
      if (LINK.test(item)) {
        // A query or a password may be a secret, and would travel with every export.
        const { origin, pathname } = new URL(item);
        return add(await readSource(await fetchPicture(item, signal)), origin + pathname, tags);
      }
      if (item.startsWith(UPLOAD)) {
        const id = item.slice(UPLOAD.length);
        const source = await readSource(await uploads.read(id));
        const beside = params.uploads.find((other) => isPictureOf(nameOfUpload(id), nameOfUpload(other)));
        const picture = source?.picture ?? (beside ? await uploads.read(beside) : undefined);
        return add(
          source && { ...source, picture: picture && containerOf(picture) ? picture : undefined },
          nameOfUpload(id),
          tags,
        );
      }
      const source = await readSource(await readBounded(item));
      const picture = source?.picture ?? (await pictureBeside(item));
      return add(source && { ...source, picture }, basename(item), tags);
    },

    async tidy({ params }): Promise<void> {
      for (const id of params.uploads) await uploads.remove(id);
      await uploads.prune();
    },
  };
}
