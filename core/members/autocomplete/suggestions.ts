import { type Actor, guildOf, OPERATOR } from '../../base/access/actor.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { paced } from '../../base/common/pace.js';
import { fold } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, type Kind } from '../../library/entries/kinds.js';
import { nameWithOwner } from '../../library/own/own-catalogue.js';
import type { Admission } from '../../planning/guilds/admission.js';
import { isOffered } from '../../planning/prompt/checkpoint.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { Records } from '../../rendering/queue/records.js';
import { offeredName, PersonalPresets } from '../preferences/personal-presets.js';
import { createPreferences } from '../preferences/preferences.js';
import { ChangingIndex } from './changing-index.js';
import { type Beside, chosenFamily, fittingFirst } from './fitting-first.js';
import { nestedOutfits, ownEntries } from './own-first.js';

const RECENT_JOBS = 30;
const MAX_RECENT_NAMES = 50;
/** Bounds the time spent on a query whose matches are nearly all forbidden. */
const MAX_EXAMINED_PER_RESULT = 6;
const MODEL_LISTS = ['loras', 'checkpoints'] as const;

/** What to offer for a half-typed name: what the member used lately first, and nothing that the place forbids. */
export interface Suggestions {
  /** The own outfits and looks of the character that is chosen beside them come before all others. */
  entries(
    actor: Actor,
    kind: Kind,
    typed: string,
    limit: number,
    character?: (context: PlanContext) => string,
  ): Promise<Entry[]>;
  /** LoRAs that fit the checkpoint come before all others. */
  models(
    actor: Actor,
    list: (typeof MODEL_LISTS)[number],
    typed: string,
    limit: number,
    beside?: (context: PlanContext) => Beside,
  ): Promise<string[]>;
  /** The readable name of what `models` offers as a checkpoint. */
  checkpointLabel(choice: string): string;
  largestCount(actor: Actor): Promise<number>;
  /** Every model or LoRA that may be offered and that matches, for paging through. */
  allModels(actor: Actor, list: (typeof MODEL_LISTS)[number], typed: string): Promise<string[]>;
  /** The member's own saved mixes. */
  personalPresets(actor: Actor, typed: string): Promise<string[]>;
  pools(actor: Actor, typed: string, limit: number): string[];
  /** Every permitted entry that matches, for paging through. */
  allEntries(actor: Actor, kind: Kind, typed: string): Promise<Entry[]>;
  /** Indexes the lists that changed, ahead of the next query. It costs nothing when none did. */
  prepare(): Promise<void>;
}

export function createSuggestions(
  planner: Planner,
  db: Database,
  admission: Pick<Admission, 'affordableCount'>,
): Suggestions {
  const entryIndexes = indexesFor(KIND_NAMES, ({ name, id, own }: Entry) => (own ? [name] : [name, id]));
  const modelIndexes = indexesFor(MODEL_LISTS, partsOfPath);
  // Picking a family's few matches out of everybody's would take too long for a keystroke.
  const familyIndexes = new Map<string, ChangingIndex<string>>();

  const preferences = createPreferences({ db, planner });

  const sharedIndexes = new Map<string | null, ChangingIndex<Entry>>();

  function sharedIndex(actor: Actor): ChangingIndex<Entry> {
    const index = sharedIndexes.get(guildOf(actor)) ?? new ChangingIndex((entry: Entry) => [nameWithOwner(entry)]);
    sharedIndexes.set(guildOf(actor), index);
    return index;
  }

  function familyIndex(family: string): ChangingIndex<string> {
    const index = familyIndexes.get(family) ?? new ChangingIndex(partsOfPath);
    familyIndexes.set(family, index);
    return index;
  }

  async function familyFor(actor: Actor, beside: Beside, context: PlanContext): Promise<string | null | undefined> {
    const ofPreset = beside.preset && context.catalogue.find('preset', beside.preset)?.data.checkpoint;
    const checkpoint = beside.checkpoint || (ofPreset ? undefined : (await preferences.get(actor)).checkpoint);
    return chosenFamily({ ...beside, checkpoint }, context)?.architecture;
  }

  async function usedLately({ id }: Actor, namesIn: (plan: RenderPlan) => string[]): Promise<string[]> {
    const plans = await new Records(db).recentPlans(id, RECENT_JOBS);
    return [...new Set(plans.flatMap(namesIn))].slice(0, MAX_RECENT_NAMES);
  }

  return {
    async entries(actor, kind, typed, limit, characterIn): Promise<Entry[]> {
      const used = await usedLately(actor, (plan) => plan.entries.flatMap((own) => (own.kind === kind ? own.id : [])));
      const context = planner.contextFor(actor);
      const { catalogue } = context;
      const all = catalogue.list(kind);
      const character = characterIn && catalogue.find('character', characterIn(context));
      const nested = kind === 'outfit' ? nestedOutfits(character, context) : [];
      const own = character && context.permitsEntry(character) ? ownEntries(context, kind, character) : [];
      const { mine = [], shared = [] } = (kind === 'character' && context.ownCharacters) || {};
      const favoured = [...mine, ...nested, ...own, ...used.flatMap((id) => catalogue.find(kind, id) ?? [])];
      // Of two outfits with one id, the nested one is worn.
      const permits = (entry: Entry): boolean =>
        nested.includes(entry) || (!nested.some(({ id }) => id === entry.id) && context.permitsEntry(entry));
      if (!fold(typed)) return firstPermitted([favoured, all, shared], permits, limit);
      const found = (await entryIndexes[kind].recent(all)).search(typed);
      const ofMembers = shared.length > 0 ? (await sharedIndex(actor).recent(shared)).search(typed) : [];
      // The index may be a moment old, and an entry is judged as it is now.
      function* current(matches: Iterable<Entry>): Generator<Entry> {
        for (const { id } of matches) {
          const entry = catalogue.find(kind, id);
          if (entry) yield entry;
        }
      }
      return firstPermitted(
        [entryIndexes[kind].matchingAmong(favoured, typed), current(found), current(ofMembers)],
        permits,
        limit,
      );
    },

    async models(actor, list, typed, limit, beside): Promise<string[]> {
      const used = await usedLately(actor, ({ loras, checkpoint }) =>
        list === 'loras' ? loras.map(({ name }) => name) : [checkpoint ?? ''],
      );
      const context = planner.contextFor(actor);
      const { models, permitsText } = context;
      if (!models) return [];
      const index = await modelIndexes[list].recent(models[list]);
      const recent = used.filter((name) => index.has(name));
      const query = withoutExtension(typed);
      const isTyped = fold(query) !== '';
      const lately = isTyped ? modelIndexes[list].matchingAmong(recent, query) : recent;
      const all = isTyped ? index.search(query) : models[list];
      if (list === 'checkpoints') {
        // A server may hold many models that cannot draw, and they must not use up the search.
        const drawing = [...lately, ...all, ...labelled(context, query)].filter(
          (name) => context.workflows?.canDraw(name) !== false,
        );
        return firstPermitted([drawing], (name) => isOffered(name, context), limit);
      }

      const family = await familyFor(actor, beside?.(context) ?? {}, context);
      const ofFamily = (family && context.lorasOfFamily?.(family)) || [];
      const found = family && isTyped ? (await familyIndex(family).recent(ofFamily)).search(query) : ofFamily;
      // A linked file may have another name on the servers.
      function* fitting(): Generator<string> {
        for (const name of found) if (index.has(name)) yield name;
      }
      const ranked = fittingFirst([lately, fitting(), all], family, context, limit * MAX_EXAMINED_PER_RESULT);
      return firstPermitted([ranked], permitsText, limit);
    },

    checkpointLabel: (choice) => planner.contextFor(OPERATOR).workflows?.labelOf(choice) ?? choice,

    largestCount: (actor) => admission.affordableCount(actor),

    async allModels(actor, list, typed): Promise<string[]> {
      const context = planner.contextFor(actor);
      const all = context.models?.[list] ?? [];
      const named = list === 'checkpoints' ? labelled(context, typed) : [];
      const found = fold(typed) ? new Set([...(await modelIndexes[list].exact(all)).search(typed), ...named]) : all;
      const offered: string[] = [];
      await paced(
        [...found],
        (name) => (list === 'loras' ? context.permitsText(name) : isOffered(name, context)) && offered.push(name),
      );
      return offered;
    },

    async personalPresets(actor, typed): Promise<string[]> {
      const presets = await new PersonalPresets(db).list(actor);
      return presets.filter(({ name }) => fold(name).includes(fold(typed))).map(offeredName);
    },

    pools(actor, typed, limit): string[] {
      const { pools, permitsText } = planner.contextFor(actor);
      const matching = pools?.names().filter((name) => fold(name).includes(fold(typed))) ?? [];
      return firstPermitted([matching], permitsText, limit);
    },

    async allEntries(actor, kind, typed): Promise<Entry[]> {
      const { catalogue, ownCharacters, permitsEntry } = planner.contextFor(actor);
      const all = catalogue.list(kind);
      const { mine = [], shared = [] } = (kind === 'character' && ownCharacters) || {};
      if (!fold(typed)) return [...new Set([...mine, ...all, ...shared])].filter(permitsEntry);
      const matches = [
        ...entryIndexes[kind].matchingAmong([...mine], typed),
        ...(await entryIndexes[kind].exact(all)).search(typed),
        ...(shared.length > 0 ? (await sharedIndex(actor).exact(shared)).search(typed) : []),
      ];
      return [...new Set(matches)].filter(permitsEntry);
    },

    async prepare(): Promise<void> {
      for (const kind of KIND_NAMES) await entryIndexes[kind].exact(planner.contextFor(OPERATOR).catalogue.list(kind));
      for (const list of MODEL_LISTS) {
        const { models } = planner.contextFor(OPERATOR);
        if (models) await modelIndexes[list].exact(models[list]);
      }
      const context = planner.contextFor(OPERATOR);
      const usual = chosenFamily({}, context)?.architecture;
      if (usual) await familyIndex(usual).exact(context.lorasOfFamily?.(usual) ?? []);
    },
  };
}

function labelled({ workflows }: PlanContext, typed: string): string[] {
  const wanted = fold(typed);
  return (wanted && workflows?.choices.filter((choice) => fold(workflows.labelOf(choice)).includes(wanted))) || [];
}

function partsOfPath(name: string): string[] {
  return withoutExtension(name).split('/').reverse();
}

function indexesFor<Key extends string, Item>(
  keys: readonly Key[],
  namesOf: (item: Item) => string[],
): Record<Key, ChangingIndex<Item>> {
  return Object.fromEntries(keys.map((key) => [key, new ChangingIndex(namesOf)])) as Record<Key, ChangingIndex<Item>>;
}

function firstPermitted<Item>(sources: Iterable<Item>[], permits: (item: Item) => boolean, limit: number): Item[] {
  const seen = new Set<Item>();
  const chosen: Item[] = [];
  for (const source of sources) {
    for (const item of source) {
      if (!seen.has(item) && permits(item)) chosen.push(item);
      seen.add(item);
      if (chosen.length >= limit || seen.size >= limit * MAX_EXAMINED_PER_RESULT) return chosen;
    }
  }
  return chosen;
}
