import { containerOf, pngChunks, pngText } from './containers.js';
import { readParameters } from './formats/parameters.js';
import type { Recipe } from './recipe.js';

/** The recipe in a picture. Undefined when it has none. */
export async function inspect(bytes: Buffer): Promise<Recipe | undefined> {
  if (containerOf(bytes) !== 'png') return undefined;
  const entry = [...pngChunks(bytes)].map(pngText).find((text) => text?.key === 'parameters');
  return entry && readParameters(entry.body.toString());
}
