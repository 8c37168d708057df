import type { Services } from '../../core/services.js';
import type { App } from '../types.js';
import { recipeActionRoutes } from './recipes/actions.js';
import { storedRecipeRoutes } from './recipes/stored.js';

export function recipeRoutes(app: App, { recipes }: Pick<Services, 'recipes'>): void {
  storedRecipeRoutes(app, recipes);
  recipeActionRoutes(app, recipes);
}
