import { type Actor, guildOf } from '../../base/access/actor.js';
import type { Background } from '../../base/common/background.js';
import { DAY_MS, HOUR_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Database } from '../../base/db/database.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import type { Recipe } from '../../comfy/inspect/recipe.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { withoutLocalPaths } from '../../rendering/gallery/local-paths.js';
import type { Order } from '../../rendering/generation/generation.js';
import type { Picked, Results } from '../../rendering/generation/results.js';
import type { Records } from '../../rendering/queue/records.js';
import type { PictureLink } from '../../rendering/uploads/download.js';
import type { Pictures } from '../../rendering/uploads/pictures.js';
import { type Matches, matchRecipe } from './match.js';
import type { Matcher, MatcherOptions } from './matcher.js';
import { readSource } from './read-source.js';
import { asEvidence } from './remake.js';

const KEPT_MS = 7 * DAY_MS;
const KEPT_PER_MEMBER = 50;

export interface PostedOptions extends MatcherOptions {
  db: Database;
  records: Records;
  results: Results;
  pictures: Pick<Pictures, 'original'>;
  background: Background;
}

export interface ShownRecipe {
  recipe: Recipe;
  matches: Matches;
  /** What a remake would substitute or leave out, or why there can be none. */
  notes: Sentence[];
  /** Stands for the recipe in `orderFor` and `orderOfImage`. Undefined when it cannot be remade. */
  key: string | undefined;
}

/** The recipes of pictures in Discord, for any member. One that the content rules forbid in the place is withheld. */
export interface PostedRecipes {
  ofPicture(actor: Actor, link: PictureLink): Promise<ShownRecipe>;
  /** Of one of Troupe's own images. Undefined unless the actor may open it. */
  ofImage(actor: Actor, imageId: string): Promise<ShownRecipe | undefined>;
  orderFor(actor: Actor, key: string): Promise<Order>;
  orderOfImage(actor: Actor, imageId: string): Promise<Order>;
}

export function createPostedRecipes(options: PostedOptions, matcher: Matcher): PostedRecipes {
  const { db, records, results, pictures, planner, models, background } = options;
  background.every(HOUR_MS, () =>
    db
      .deleteFrom('shown_recipes')
      .where('created_at', '<', Date.now() - KEPT_MS)
      .execute(),
  );

  function assertShowable(actor: Actor, plan: RenderPlan): void {
    // The usual refusal would quote the words that it is about.
    if (!planner.stillPermits(actor, [plan])) throw new UserError('content_refused', phrase('recipe.withheld'));
  }

  async function keep(actor: Actor, recipe: Recipe): Promise<string> {
    const id = newId();
    const row = { id, owner_id: actor.id, guild_id: guildOf(actor), created_at: Date.now() };
    await db
      .insertInto('shown_recipes')
      .values({ ...row, value: JSON.stringify(recipe) })
      .execute();
    const latest = db.selectFrom('shown_recipes').select('id').where('owner_id', '=', actor.id).orderBy('id', 'desc');
    await db
      .deleteFrom('shown_recipes')
      .where('owner_id', '=', actor.id)
      .where('id', 'not in', latest.limit(KEPT_PER_MEMBER))
      .execute();
    return id;
  }

  async function pick(actor: Actor, imageId: string): Promise<Picked | undefined> {
    const found = await records.job(imageId);
    if (!found?.job.image) return undefined;
    const request = await results.open(actor, found.request.id).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
    });
    return request ? { request, job: { ...found.job, image: found.job.image } } : undefined;
  }

  return {
    async ofPicture(actor, link): Promise<ShownRecipe> {
      const bytes = await pictures.original(actor, link);
      const source = containerOf(bytes) && (await readSource(bytes));
      if (!source) throw new UserError('not_found', phrase('recipe.none'));
      const { recipe } = source;
      const matches = await matcher.match(actor, recipe);
      assertShowable(actor, asEvidence(recipe, matches));
      try {
        const notes = matcher.remake(actor, recipe, matches).plan.warnings;
        return { recipe, matches, notes, key: await keep(actor, recipe) };
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return { recipe, matches, notes: [error.phrase], key: undefined };
      }
    },

    async ofImage(actor, imageId): Promise<ShownRecipe | undefined> {
      const plan = (await pick(actor, imageId))?.job.plan;
      if (!plan) return undefined;
      assertShowable(actor, plan);
      const recipe = recipeOf(JSON.parse(withoutLocalPaths(JSON.stringify(plan))));
      return { recipe, matches: matchRecipe(recipe, models), notes: [], key: imageId };
    },

    async orderFor(actor, key): Promise<Order> {
      const own = db.selectFrom('shown_recipes').select('value').where('owner_id', '=', actor.id);
      const row = await own.where('id', '=', key).executeTakeFirst();
      if (!row) throw new UserError('not_found', phrase('recipe.expired'));
      const recipe: Recipe = JSON.parse(row.value);
      const { plan, selection } = matcher.remake(actor, recipe);
      // The result's notes name the missing models, and the rules may have changed since they were shown.
      assertShowable(actor, asEvidence(recipe, matchRecipe(recipe, models)));
      return { selection, plans: [plan] };
    },

    async orderOfImage(actor, imageId): Promise<Order> {
      const picked = await pick(actor, imageId);
      if (!picked) throw new UserError('not_found', phrase('result.gone'));
      const { plan } = picked.job;
      // The checkpoint's entry may have changed since, and Edit and Re-roll go by the selection.
      const sampling = { sampler: plan.sampler, scheduler: plan.scheduler, clip_skip: plan.clipSkip ?? 0 };
      return {
        ...results.revise(actor, picked, plan.customWorkflow ? {} : sampling),
        plans: [plan],
      };
    },
  };
}

function recipeOf(plan: RenderPlan): Recipe {
  const { positive, negative, seed, steps, cfg, sampler, scheduler, width, height, loras, checkpoint } = plan;
  return {
    ...{ generator: 'troupe', positive, negative, seed, steps, cfg, sampler, scheduler, width, height, loras },
    clipSkip: plan.clipSkip ?? undefined,
    denoise: plan.pictures[0]?.strength,
    model: checkpoint ? { name: checkpoint } : undefined,
  };
}
