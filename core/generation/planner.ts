import type { Actor } from '../access/actor.js';
import type { Catalogue } from '../library/catalogue.js';
import type { ContentContext, ContentRules } from '../policy/content-rules.js';
import { allowsAdult } from '../policy/place.js';
import type { ModelLists } from '../prompt/model-lists.js';
import type { RenderPlan } from '../prompt/plan.js';
import { randomSeed } from '../prompt/random.js';
import { type PlanContext, resolvePlans } from '../prompt/resolve-plan.js';
import type { Selection } from '../prompt/selection.js';
import type { Settings } from '../settings/schema.js';

export interface PlannerOptions {
  catalogue(): Catalogue;
  models(): ModelLists | undefined;
  rules: ContentRules;
  settings: Pick<Settings, 'TROUPE_ALLOW_ADULT' | 'TROUPE_CHECKPOINT'>;
}

export interface Planned {
  plans: RenderPlan[];
  isAdult: boolean;
}

/** Turns selections into plans that have passed the content rules. It needs no queue and no server. */
export interface Planner {
  /** The library and the models, with what this actor may be offered in this place. */
  contextFor(actor: Actor): PlanContext;
  plan(actor: Actor, selection: Selection): Planned;
}

export function createPlanner({ catalogue, models, rules, settings }: PlannerOptions): Planner {
  function contentContext({ place }: Actor): ContentContext {
    return { adultAllowed: allowsAdult(place, { instanceAllows: settings.TROUPE_ALLOW_ADULT, guildAllows: false }) };
  }

  function contextFor(actor: Actor): PlanContext {
    const content = contentContext(actor);
    return {
      catalogue: catalogue(),
      models: models(),
      defaultCheckpoint: settings.TROUPE_CHECKPOINT,
      permitsEntry: (entry) => rules.permitsEntry(entry, content),
      permitsText: (text) => rules.permitsText(text, content),
      permitsCheckpoint: (name) => rules.permitsCheckpoint(name, content),
    };
  }

  return {
    contextFor,
    plan(actor, selection): Planned {
      const content = contentContext(actor);
      const plans = resolvePlans(selection, contextFor(actor), randomSeed).map((plan) => rules.judge(plan, content));
      return { plans, isAdult: content.adultAllowed && plans.some((plan) => rules.isAdult(plan, content)) };
    },
  };
}
