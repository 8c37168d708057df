import { z } from 'zod';
import { MODEL_TYPES, type Model } from '../../../core/models/index/model.js';
import type { Usage } from '../../../core/models/index/model-index.js';
import { ARCHITECTURES } from '../../../core/planning/families/descriptors.js';

const text = z.string().nullable();
const number = z.number().nullable();
const words = z.array(z.string());

export const modelSchema = z.object({
  id: z.string(),
  type: z.enum(MODEL_TYPES),
  name: z.string().describe('As prompts use it'),
  display_name: z.string(),
  path: text.describe('Null when only a server has it'),
  root: text,
  size: number,
  servers: words.describe('The ComfyUI servers that list it'),
  unseen: z.boolean().describe('On disk, where no server sees it'),
  offline: z.boolean().describe('Its drive could not be read at the last scan'),
  broken: text.describe('Why the file cannot be loaded'),
  warning: text.describe('What is wrong with a file beside it'),
  base_model: text,
  family: z.enum(ARCHITECTURES.map(({ id }) => id)).nullable(),
  triggers: words,
  training_tags: words,
  tags: words,
  strength: number,
  clip_strength: number,
  strength_range: z.array(z.number()).nullable(),
  sha256: text,
  autov3: text.describe('Computed'),
  claimed_autov3: text.describe('From the header or the sidecar'),
  civitai_model_id: number,
  civitai_version_id: number,
  licence: z.object({
    no_credit: z.boolean().nullable(),
    commercial_use: words.nullable(),
    derivatives: z.boolean().nullable(),
  }),
  flags: z.object({
    poi: z.boolean(),
    minor: z.boolean(),
    sfw_only: z.boolean(),
    nsfw: z.boolean(),
    mature_level: z.number(),
  }),
  preview: z.object({ url: z.string(), mature_level: z.number() }).nullable(),
  favourite: z.boolean(),
  notes: z.string(),
  excluded: z.boolean(),
  uses: z.number().describe('Finished images'),
  last_used_at: z.iso.datetime().nullable(),
});
export type ModelView = z.infer<typeof modelSchema>;

export function toModelView(model: Model, { uses, lastUsedAt }: Usage): ModelView {
  const { id, type, name, path, root, size, servers, offline, broken, warning, family, triggers, tags } = model;
  const { strength, sha256, autov3, favourite, notes, excluded, licence, flags, preview } = model;
  return {
    ...{ id, type, name, path, root, size, servers, offline, broken, warning, family, triggers, tags },
    ...{ strength, sha256, autov3, favourite, notes, excluded, uses },
    display_name: model.displayName,
    unseen: servers.length === 0,
    base_model: model.baseModel,
    training_tags: model.trainingTags,
    clip_strength: model.clipStrength,
    strength_range: model.strengthRange,
    claimed_autov3: model.claimedAutov3,
    civitai_model_id: model.civitaiModelId,
    civitai_version_id: model.civitaiVersionId,
    licence: {
      no_credit: licence.allowNoCredit,
      commercial_use: licence.allowCommercialUse,
      derivatives: licence.allowDerivatives,
    },
    flags: {
      poi: flags.poi,
      minor: flags.minor,
      sfw_only: flags.sfwOnly,
      nsfw: flags.nsfw,
      mature_level: flags.matureLevel,
    },
    preview: preview && { url: `/api/v1/models/${id}/preview`, mature_level: preview.level },
    last_used_at: lastUsedAt === null ? null : new Date(lastUsedAt).toISOString(),
  };
}
