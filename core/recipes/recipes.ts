import type { Log } from '../common/log.js';

export type Recipes = object;

export async function openRecipes(_: { log: Log }): Promise<Recipes> {
  return {};
}
