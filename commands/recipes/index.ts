import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { getRecipe } from './get-recipe.js';

export const recipesCommands: ((services: Services) => Command)[] = [getRecipe];
