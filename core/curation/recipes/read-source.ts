import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { inspect } from '../../comfy/inspect/inspect.js';
import type { Recipe } from '../../comfy/inspect/recipe.js';
import { documentIn, documentOf, factsOf } from './document.js';
import { RECIPE_LIMITS } from './limits.js';

export interface Source {
  recipe: Recipe;
  document: string;
  picture?: Buffer;
}

/** Reads a picture or a `.recipe.json`. Undefined for a picture without a recipe. */
export async function readSource(bytes: Buffer): Promise<Source | undefined> {
  if (!containerOf(bytes)) {
    const document = documentIn(bytes);
    return { document, recipe: bounded(factsOf(document).recipe) };
  }
  const recipe = await inspect(bytes);
  return recipe && { recipe: bounded(recipe), document: documentOf(recipe), picture: bytes };
}

function bounded(recipe: Recipe): Recipe {
  if (recipe.loras.length > RECIPE_LIMITS.loras || JSON.stringify(recipe).length > RECIPE_LIMITS.characters) {
    const { loras, characters } = RECIPE_LIMITS;
    throw new UserError('too_large', phrase('recipe.tooLarge', { loras, characters }));
  }
  return recipe;
}
