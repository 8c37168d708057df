import { type Actor, guildOf } from '../access/actor.js';
import { UserError } from '../common/errors.js';
import type { Guilds } from '../community/guilds.js';
import type { Planner } from '../generation/planner.js';
import type { Recipe } from '../inspect/recipe.js';
import { phrase } from '../phrases/phrases.js';
import type { Fleet } from '../queue/fleet.js';
import { type Matches, type ModelFinder, matchRecipe } from './match.js';
import { type Remake, remakeOf } from './remake.js';

export interface MatcherOptions {
  models: ModelFinder;
  planner: Planner;
  guilds: Pick<Guilds, 'settingsOf'>;
  queue: { fleet: Fleet };
}

/** Holds a recipe against the models that there are now. */
export interface Matcher {
  /** Asks the servers again if something is lacking, since it may just have been added. */
  match(actor: Actor, recipe: Recipe): Promise<Matches>;
  remake(actor: Actor, recipe: Recipe, matches?: Matches): Remake;
}

export function createMatcher({ models, planner, guilds, queue: { fleet } }: MatcherOptions): Matcher {
  const matchNow = (actor: Actor, recipe: Recipe): Matches => matchRecipe(recipe, models, planner.contextFor(actor));
  return {
    async match(actor, recipe): Promise<Matches> {
      const { checkpoint, loras } = matchRecipe(recipe, models);
      const isLacking = [checkpoint, ...loras].some((match) => match && match.status !== 'ready');
      if (isLacking || !fleet.models) await fleet.refresh();
      return matchNow(actor, recipe);
    },

    remake(actor, recipe, matches = matchNow(actor, recipe)): Remake {
      if (!fleet.models) throw new UserError('unavailable', phrase('recipe.noServer'));
      return remakeOf(recipe, matches, {
        context: planner.contextFor(actor),
        servers: fleet.models.everything,
        caps: guilds.settingsOf(guildOf(actor)),
      });
    },
  };
}
