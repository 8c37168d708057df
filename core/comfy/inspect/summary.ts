import { UserError } from '../../base/common/errors.js';
import { withoutUndefined } from '../../base/common/loose.js';
import { containerOf } from './containers.js';
import type { Recipe } from './recipe.js';

/** What `troupe inspect --json` and the API give. Outside programs are written against these names. */
export type RecipeSummary =
  | { generator: null }
  | (Pick<Recipe, 'generator' | 'positive' | 'negative' | 'seed' | 'steps' | 'cfg' | 'sampler'> & {
      model?: string;
      loras: { name?: string; weight: number }[];
    });

export function summaryOf(recipe: Recipe | undefined): RecipeSummary {
  if (!recipe) return { generator: null };
  const { generator, positive, negative, seed, steps, cfg, sampler, model } = recipe;
  const loras = recipe.loras.map(({ name, title, weight }) => withoutUndefined({ name: name ?? title, weight }));
  return withoutUndefined({ generator, positive, negative, seed, steps, cfg, sampler, model: model?.name, loras });
}

/** Keeps the wrong file from passing for a picture without a recipe. */
export function requirePicture(bytes: Buffer, what: string): Buffer {
  if (containerOf(bytes)) return bytes;
  throw new UserError(
    'invalid_request',
    `${what} is not a PNG, JPEG or WebP. Use the picture as its generator saved it.`,
  );
}
