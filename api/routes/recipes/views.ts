import { z } from 'zod';
import { GENERATORS, type Recipe } from '../../../core/comfy/inspect/recipe.js';
import { fingerprintOf } from '../../../core/curation/recipes/fingerprint.js';
import { labelOf, type Match, type Matches } from '../../../core/curation/recipes/match.js';
import type { Matched } from '../../../core/curation/recipes/recipes.js';

export const RECIPES_PATH = '/api/v1/recipes';

const text = z.string().nullable();
const number = z.number().nullable();

const modelSchema = z.object({
  name: z.string().describe("The file name in the recipe, or else Civitai's title or id"),
  hash: text,
  version_id: number,
  status: z.enum(['ready', 'unavailable', 'missing']).describe('Unavailable is broken, excluded or on no server'),
  matched_by: z.enum(['hash', 'version', 'name']).nullable(),
  model_id: text,
  file: text,
  differs: z.boolean().describe('The name fits, but the hash or the version does not'),
  suggestions: z.array(z.string()).describe('Near misses, which are never loaded'),
});
export type ModelView = z.infer<typeof modelSchema>;

const countsSchema = z.object({
  lora_count: z.number(),
  missing_loras: z.number(),
  unavailable_loras: z.number(),
  missing_checkpoint: z.boolean(),
});

export const matchedSchema = countsSchema.extend({
  generator: z.enum(GENERATORS),
  ...{ positive: text, negative: text, seed: text, sampler: text, scheduler: text },
  ...{ steps: number, cfg: number, width: number, height: number, clip_skip: number, denoise: number },
  checkpoint: modelSchema.nullable(),
  loras: z.array(modelSchema.extend({ weight: z.number() })),
  fingerprint: z.string().describe("LoRA Manager's"),
});
export type MatchedView = z.infer<typeof matchedSchema>;

export const summarySchema = countsSchema.extend({
  id: z.string(),
  title: z.string(),
  tags: z.array(z.string()),
  favourite: z.boolean(),
  base_model: text,
  source: text,
  created_at: z.iso.datetime(),
  image_url: text,
  thumbnail_url: text,
});
export type SummaryView = z.infer<typeof summarySchema>;

export const recipeSchema = summarySchema.extend(matchedSchema.shape);
export type RecipeView = z.infer<typeof recipeSchema>;

export const remadeSchema = z.object({
  jobs: z.array(z.object({ job_id: z.string(), status: z.literal('queued') })),
  notes: z.array(z.string()).describe('What was substituted or left out'),
});
export type Remade = z.infer<typeof remadeSchema>;

export function toSummary({ id, title, tags, favourite, source, hasPicture, ...rest }: Matched): SummaryView {
  return {
    ...{ id, title, tags, favourite, source, base_model: rest.baseModel },
    created_at: new Date(rest.createdAt).toISOString(),
    image_url: hasPicture ? `${RECIPES_PATH}/${id}/image` : null,
    thumbnail_url: hasPicture ? `${RECIPES_PATH}/${id}/thumbnail` : null,
    ...countsOf(rest.matches),
  };
}

export function toMatchedView({ recipe, matches }: Matched<{ recipe: Recipe }>): MatchedView {
  const { positive = null, negative = null, seed = null, sampler = null, scheduler = null } = recipe;
  const { steps = null, cfg = null, width = null, height = null, clipSkip = null, denoise = null } = recipe;
  return {
    ...{ generator: recipe.generator, positive, negative, seed, sampler, scheduler },
    ...{ steps, cfg, width, height, clip_skip: clipSkip, denoise },
    checkpoint: matches.checkpoint ? toModelView(matches.checkpoint) : null,
    loras: matches.loras.map((match) => ({ ...toModelView(match), weight: match.wanted.weight })),
    fingerprint: fingerprintOf(recipe.loras),
    ...countsOf(matches),
  };
}

export function toRecipeView(matched: Matched): RecipeView {
  return { ...toSummary(matched), ...toMatchedView(matched) };
}

function countsOf({ checkpoint, loras }: Matches): z.infer<typeof countsSchema> {
  return {
    lora_count: loras.length,
    missing_loras: loras.filter(({ status }) => status === 'missing').length,
    unavailable_loras: loras.filter(({ status }) => status === 'unavailable').length,
    missing_checkpoint: checkpoint?.status === 'missing',
  };
}

function toModelView({ wanted, status, by, model, differs, suggestions }: Match): ModelView {
  return {
    ...{ name: labelOf(wanted), hash: wanted.hash ?? null, version_id: wanted.versionId ?? null },
    ...{ status, matched_by: by ?? null, model_id: model?.id ?? null, file: model?.name ?? null, differs, suggestions },
  };
}
