import { type Actor, guildOf } from '../access/actor.js';
import type { Guilds } from '../community/guilds.js';
import { DEFAULT_GUILD_SETTINGS, type GuildSettings } from '../community/settings-schema.js';
import { type Catalogue, createCatalogue } from '../library/catalogue.js';
import type { Entry } from '../library/entry.js';
import type { ContentContext, ContentRules } from '../policy/content-rules.js';
import { allowsAdult } from '../policy/place.js';
import type { ModelLists } from '../prompt/model-lists.js';
import type { PlanSource, RenderPlan } from '../prompt/plan.js';
import { randomSeed } from '../prompt/random.js';
import { type PlanContext, resolvePlans } from '../prompt/resolve-plan.js';
import type { Selection } from '../prompt/selection.js';
import type { Settings } from '../settings/schema.js';
import { withSource } from '../workflow/with-source.js';

export interface PlannerOptions {
  catalogue(): Catalogue;
  models(): ModelLists | undefined;
  rules: ContentRules;
  /** Without it, as when there is no database, every server has the defaults. */
  guilds?: Pick<Guilds, 'settingsOf'>;
  settings: Pick<Settings, 'TROUPE_ALLOW_ADULT' | 'TROUPE_CHECKPOINT'>;
}

/** What may go with a selection. */
export interface PlanExtras {
  /** A picture to start from, with its own size. */
  source?: PlanSource & { width: number; height: number };
  /** Entries that stand in for those which have left the library. */
  remembered?: readonly Entry[];
  /** Made from a stored plan, in place of resolving the selection. They are judged like any other. */
  plans?: readonly RenderPlan[];
}

export interface Planned {
  plans: RenderPlan[];
  entries: Entry[];
  isAdult: boolean;
}

/** Turns selections into plans that have passed the content rules. It needs no queue and no server. */
export interface Planner {
  allowsAdult(actor: Actor): boolean;
  /** The library and the models, with what this actor may be offered in this place. */
  contextFor(actor: Actor, remembered?: readonly Entry[]): PlanContext;
  plan(actor: Actor, selection: Selection, extras?: PlanExtras): Planned;
}

export function createPlanner({ catalogue, models, rules, guilds, settings }: PlannerOptions): Planner {
  const settingsFor = (actor: Actor): GuildSettings => guilds?.settingsOf(guildOf(actor)) ?? DEFAULT_GUILD_SETTINGS;

  function contentContext(actor: Actor): ContentContext {
    const { allow_adult: guildAllows, blocked_terms: blockedTerms } = settingsFor(actor);
    const adultAllowed = allowsAdult(actor.place, { instanceAllows: settings.TROUPE_ALLOW_ADULT, guildAllows });
    return { adultAllowed, blockedTerms };
  }

  function contextFor(actor: Actor, remembered: readonly Entry[] = []): PlanContext {
    const content = contentContext(actor);
    return {
      catalogue: withFallback(catalogue(), remembered),
      models: models(),
      defaultCheckpoint: settings.TROUPE_CHECKPOINT,
      permitsEntry: (entry) => rules.permitsEntry(entry, content),
      permitsText: (text) => rules.permitsText(text, content),
      permitsCheckpoint: (name) => rules.permitsCheckpoint(name, content),
    };
  }

  return {
    contextFor,
    allowsAdult: (actor) => contentContext(actor).adultAllowed,
    plan(actor, selection, extras = {}): Planned {
      const content = contentContext(actor);
      const context = contextFor(actor, extras.remembered);
      const drafts =
        extras.plans?.map((plan) => withCurrentFlags(plan, context.catalogue)) ??
        resolvePlans(selection, context, randomSeed).map((plan) => withSource(plan, selection, extras.source));
      const plans = drafts.map((plan) => rules.judge(plan, { ...content, uploadedPicture: plan.source?.uploaded }));
      const used = plans.flatMap(({ entries }) =>
        entries.flatMap(({ kind, id }) => context.catalogue.find(kind, id) ?? []),
      );
      const isAdult = content.adultAllowed && plans.some((plan) => rules.isAdult(plan, content));
      return { plans, entries: [...new Set(used)], isAdult };
    },
  };
}

function withFallback(catalogue: Catalogue, remembered: readonly Entry[]): Catalogue {
  if (remembered.length === 0) return catalogue;
  const fallback = createCatalogue({ entries: remembered });
  return { ...catalogue, find: (kind, name) => catalogue.find(kind, name) ?? fallback.find(kind, name) };
}

/** An entry may have been flagged since the plan was stored. */
function withCurrentFlags(plan: RenderPlan, catalogue: Catalogue): RenderPlan {
  const entries = plan.entries.map((entry) => {
    const current = catalogue.find(entry.kind, entry.id);
    return { ...entry, adult: entry.adult || Boolean(current?.adult), minor: entry.minor || Boolean(current?.minor) };
  });
  return { ...plan, entries };
}
