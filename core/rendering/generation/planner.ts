import { type Actor, guildOf } from '../../base/access/actor.js';
import { allowsAdult } from '../../base/access/place.js';
import { UserError } from '../../base/common/errors.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { Settings } from '../../base/settings/schema.js';
import { wordingOf } from '../../comfy/workflows/wording.js';
import { type Catalogue, createCatalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import type { CharacterStore } from '../../library/own/character-store.js';
import { withOwnCharacters } from '../../library/own/own-catalogue.js';
import { assertPicturesFit } from '../../planning/graph/custom-needs.js';
import { assertRenderable, needsOf } from '../../planning/graph/needs.js';
import { withSource } from '../../planning/graph/with-source.js';
import { assertWithinCaps, fitToCaps } from '../../planning/guilds/caps.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import { assertReachable, reachableFor } from '../../planning/guilds/own-characters.js';
import { DEFAULT_GUILD_SETTINGS, type GuildSettings } from '../../planning/guilds/settings-schema.js';
import { visibilityOf } from '../../planning/guilds/visibility.js';
import type { ContentContext, ContentRules } from '../../planning/policy/content-rules.js';
import { hasOwnTriggers, loraFileOf } from '../../planning/prompt/lora-chain.js';
import type { CycleStep, LoraPools } from '../../planning/prompt/lora-pool.js';
import { withFlagsRead } from '../../planning/prompt/midjourney.js';
import type { Inherited, Mark, PlannedEntry, PlanPicture, RenderPlan } from '../../planning/prompt/plan.js';
import { contentsOf } from '../../planning/prompt/plan-contents.js';
import { randomSeed } from '../../planning/prompt/random.js';
import { type PlanContext, resolvePlans } from '../../planning/prompt/resolve-plan.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { KnownWorkflows } from '../../planning/workflows/known-workflows.js';
import { fitted, type ListedWorkflow } from '../../planning/workflows/listing.js';
import type { FleetModels } from '../queue/fleet.js';
import { knownModels, type ModelSource } from './known-models.js';

export interface PlannerOptions {
  catalogue(): Catalogue;
  models(): FleetModels | undefined;
  /** Without it, only the library's workflows are known. */
  workflows?(): KnownWorkflows;
  modelIndex?: ModelSource;
  pools?: LoraPools;
  characters?: CharacterStore;
  rules: ContentRules;
  /** Without it, as when there is no database, every server has the defaults. */
  guilds?: Pick<Guilds, 'settingsOf'>;
  settings: Pick<Settings, 'TROUPE_ALLOW_ADULT' | 'TROUPE_CHECKPOINT'>;
}

/** What may go with a selection. */
export interface PlanExtras {
  /** A picture to start from, with its own size. */
  source?: PlanPicture & { width: number; height: number };
  /** Those that go with it, such as a second reference. */
  otherPictures?: readonly PlanPicture[];
  /** The covers of the library's characters, by id, to draw them from. */
  covers?: PlanContext['covers'];
  /** What a step adds to each plan. */
  added?: Pick<RenderPlan, 'step' | 'controlNet'>;
  /** The characters of the picture that it starts from, under whom the result is filed too. */
  inherited?: readonly PlannedEntry[];
  /** Made of a member's words, for names that are in no library. */
  plainWords?: readonly Entry[];
  /** Entries that stand in for those which have left the library. */
  remembered?: readonly Entry[];
  /** Made from a stored plan, in place of resolving the selection. They are judged like any other. */
  plans?: readonly RenderPlan[];
  /** What the cyclers gave to the image that this order revises. They give it again and stay where they are. */
  heldSteps?: readonly CycleStep[];
  /** For a selection that has none, so that planning it twice draws the same. */
  fallbackSeed?: string;
}

export interface Planned {
  /** With the server's default preset, where that was used. */
  selection: Selection;
  plans: RenderPlan[];
  /** To remember with the request. A member's character is not among them, so that she can be taken back. */
  entries: Entry[];
  isAdult: boolean;
}

/** Turns selections into plans that have passed the content rules and their server's settings. It needs no queue and no server. */
export interface Planner {
  allowsAdult(actor: Actor): boolean;
  /** The library and the models, with what this actor may be offered in this place. */
  contextFor(actor: Actor, remembered?: readonly Entry[]): PlanContext;
  plan(actor: Actor, selection: Selection, extras?: PlanExtras): Planned;
  /** Refuses a plan that no server could render, saying why. Until a server has answered, it refuses none. */
  assertRenderable(plan: RenderPlan): void;
  /** Why an entry could not be used here, whatever went with it. */
  refusalOf(actor: Actor, entry: Entry): Sentence | undefined;
  /** What must hold against whatever is made from this. */
  marksFrom(actor: Actor, source: { entry: Entry } | { plan: RenderPlan }): Mark[];
  signsOf(actor: Actor, plan: RenderPlan): Inherited[];
  /** Whether plans that passed the content rules earlier would pass them now. */
  stillPermits(actor: Actor, plans: readonly RenderPlan[]): boolean;
}

export function createPlanner(options: PlannerOptions): Planner {
  const { catalogue, models, pools, rules, guilds, settings } = options;
  const index = knownModels(options.modelIndex);
  const settingsFor = (actor: Actor): GuildSettings => guilds?.settingsOf(guildOf(actor)) ?? DEFAULT_GUILD_SETTINGS;

  function contentContext(actor: Actor): ContentContext {
    const { allow_adult: guildAllows, blocked_terms: blockedTerms } = settingsFor(actor);
    const adultAllowed = allowsAdult(actor.place, { instanceAllows: settings.TROUPE_ALLOW_ADULT, guildAllows });
    return { adultAllowed, blockedTerms, modelFlags: index.flagsOf };
  }

  function contextFor(actor: Actor, remembered: readonly Entry[] = []): PlanContext {
    const content = contentContext(actor);
    const guild = settingsFor(actor);
    const own = options.characters && reachableFor(actor, guild, options.characters);
    const known = withFallback(own ? withOwnCharacters(catalogue(), own) : catalogue(), remembered);
    const workflows = options.workflows?.();
    const ofServers = models()?.lists;
    const lists = ofServers && { ...ofServers, checkpoints: workflows?.choices ?? ofServers.checkpoints };
    const { showsEntry, showsLora, showsCheckpoint } = visibilityOf(guild, known, lists);

    function permitsLora(file: string): boolean {
      const lora = index.find('lora', file);
      if (!lora) return rules.permitsText(file, content);
      return !lora.excluded && !lora.broken && rules.permitsEntry(index.asEntry(lora), content);
    }

    function permitsAddedTriggers(entry: Entry): boolean {
      const file = hasOwnTriggers(entry) ? '' : loraFileOf(entry);
      const lora = file && index.find('lora', file);
      return !lora || lora.triggers.length === 0 || rules.permitsEntry(index.asEntry(lora), content);
    }

    const permitsModel = (name: string): boolean =>
      showsCheckpoint(name) && !index.find('checkpoint', name)?.excluded && rules.permitsCheckpoint(name, content);

    function permitsWorkflow(listed: ListedWorkflow): boolean {
      const workflow = fitted(listed);
      if (!workflow) return false;
      const { positive, loras } = wordingOf(workflow.graph, workflow.output);
      return (
        rules.permitsText([listed.title, ...positive].join(', '), content) &&
        loras.every(({ name }) => showsLora(name) && permitsLora(name)) &&
        permitsModel(listed.models[0]?.file ?? listed.id)
      );
    }

    return {
      catalogue: known,
      ownCharacters: own,
      models: lists,
      workflows,
      defaultCheckpoint: guild.default_checkpoint ?? settings.TROUPE_CHECKPOINT,
      modelFacts: index.find,
      lorasOfFamily: index.lorasOfFamily,
      adultAllowed: content.adultAllowed,
      pools,
      permitsEntry: (entry) => showsEntry(entry) && rules.permitsEntry(entry, content) && permitsAddedTriggers(entry),
      // Wildcard lines come here too. Only a file's name is a LoRA's.
      permitsText: (text) =>
        withoutExtension(text) === text
          ? rules.permitsText(text, { ...content, modelFlags: undefined })
          : showsLora(text) && permitsLora(text),
      permitsCheckpoint(name): boolean {
        const workflow = workflows?.chosenBy(name);
        return workflow ? permitsWorkflow(workflow) : permitsModel(name);
      },
    };
  }

  const judge = (plan: RenderPlan, content: ContentContext): RenderPlan =>
    rules.judge(plan, { ...content, uploadedPicture: contentsOf(plan).pictures.some(({ uploaded }) => uploaded) });

  /** An entry may have been flagged since the plan was stored. */
  function withCurrentFlags(plan: RenderPlan, known: Catalogue): RenderPlan {
    const entries = plan.entries.map((entry) => {
      const current = options.characters?.get(entry.id) ?? known.find(entry.kind, entry.id);
      if (!current) return entry;
      const marks = [...new Set([...(entry.marks ?? []), ...rules.marksOf(current)])];
      const flags = { adult: entry.adult || current.adult, minor: entry.minor || current.minor };
      return { ...entry, ...flags, ...(marks.length > 0 && { marks }) };
    });
    return { ...plan, entries };
  }

  return {
    contextFor,
    refusalOf: (actor, entry) => rules.refusalOf(entry, contentContext(actor)),
    signsOf: (actor, plan) => rules.signsOf(plan, contentContext(actor)),
    marksFrom: (actor, source) => rules.marksFrom(source, contentContext(actor)),
    allowsAdult: (actor) => contentContext(actor).adultAllowed,

    assertRenderable(plan): void {
      const fleet = models();
      if (fleet && plan.workflow) options.workflows?.().assertRuns(plan.workflow);
      if (!fleet) assertPicturesFit(plan);
      else assertRenderable(plan, fleet.perServer, fleet.everything);
    },

    stillPermits(actor, plans): boolean {
      try {
        for (const plan of plans) judge(withCurrentFlags(plan, catalogue()), contentContext(actor));
        return true;
      } catch (error) {
        if (error instanceof UserError) return false;
        throw error;
      }
    },

    plan(actor, typed, extras = {}): Planned {
      const { selection: asked, notes } = withFlagsRead(typed);
      const { remembered = [], plainWords = [] } = extras;
      notes.push(...plainWords.map(({ kind, name }) => phrase('plan.plainWords', { kind, name })));
      const guild = settingsFor(actor);
      const content = contentContext(actor);
      const context = {
        ...contextFor(actor, [...remembered, ...plainWords]),
        heldSteps: extras.heldSteps,
        covers: extras.covers,
        hasPictures: extras.source !== undefined,
      };
      // What is made from an earlier request keeps that request's preset, or its lack of one.
      const selection = extras.plans || extras.remembered ? asked : withDefaultPreset(asked, guild, context);
      const drafts =
        extras.plans ??
        resolvePlans(selection, context, () => extras.fallbackSeed ?? randomSeed()).map((plan) =>
          fitToCaps(
            withSource(amended(plan, extras, notes), selection, extras.source, extras.otherPictures),
            selection,
            guild,
          ),
        );
      for (const plan of drafts) assertReachable(plan, context.catalogue);
      const plans = drafts.map((plan) => judge(withCurrentFlags(plan, context.catalogue), content));
      const { assertShown } = visibilityOf(guild, context.catalogue, context.models);
      for (const plan of plans) assertShown(plan, needsOf(plan));
      assertWithinCaps(plans, selection, guild);
      const used = plans.flatMap(({ entries }) =>
        entries.flatMap(({ kind, id }) => context.catalogue.find(kind, id) ?? []),
      );
      const isAdult = content.adultAllowed && plans.some((plan) => rules.isAdult(plan, content));
      return { selection, plans, entries: [...new Set(used)].filter(({ own }) => !own), isAdult };
    },
  };
}

function amended(plan: RenderPlan, { added, inherited = [] }: PlanExtras, notes: Sentence[]): RenderPlan {
  const isNew = ({ kind, id }: PlannedEntry): boolean =>
    !plan.entries.some((own) => own.kind === kind && own.id === id);
  const entries = [...plan.entries, ...inherited.filter(isNew).map((entry) => ({ ...entry, isInherited: true }))];
  return { ...plan, ...added, entries, warnings: [...notes, ...plan.warnings] };
}

/** A default that has left the library, or that this place forbids, is passed over. */
function withDefaultPreset(selection: Selection, { default_preset }: GuildSettings, context: PlanContext): Selection {
  const preset = !selection.preset && default_preset && context.catalogue.find('preset', default_preset);
  return preset && context.permitsEntry(preset) ? { ...selection, preset: preset.id } : selection;
}

function withFallback(catalogue: Catalogue, remembered: readonly Entry[]): Catalogue {
  if (remembered.length === 0) return catalogue;
  const fallback = createCatalogue({ entries: remembered });
  return { ...catalogue, find: (kind, name) => catalogue.find(kind, name) ?? fallback.find(kind, name) };
}
