import { type Actor, guildOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Recipe } from '../../comfy/inspect/recipe.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Fleet } from '../../rendering/queue/fleet.js';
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
