import type { Actor } from '../access/actor.js';
import { matchModelName, withoutExtension } from '../common/model-names.js';
import { fold } from '../common/text.js';
import type { Database } from '../db/database.js';
import type { Planner } from '../generation/planner.js';
import type { Entry } from '../library/entry.js';
import type { Kind } from '../library/kinds.js';
import type { RenderPlan } from '../prompt/plan.js';
import { NameIndex } from './name-index.js';

const RECENT_JOBS = 30;
/** Bounds the time spent on a query whose matches are nearly all forbidden. */
const MAX_EXAMINED_PER_RESULT = 6;

/** What to offer for a half-typed name: what the member used lately first, and nothing that the place forbids. */
export interface Suggestions {
  entries(actor: Actor, kind: Kind, typed: string, limit: number): Promise<Entry[]>;
  models(actor: Actor, list: 'loras' | 'checkpoints', typed: string, limit: number): Promise<string[]>;
  /** Every permitted entry that matches, for paging through. */
  allEntries(actor: Actor, kind: Kind, typed: string): Entry[];
}

export function createSuggestions(planner: Planner, db: Database): Suggestions {
  const entryIndex = indexedOnce((entry: Entry) => [...new Set([entry.name, entry.id].map(fold))]);
  const modelIndex = indexedOnce((name: string) => withoutExtension(name).split('/').reverse());

  async function recentPlans({ id }: Actor): Promise<RenderPlan[]> {
    const rows = await db
      .selectFrom('requests')
      .innerJoin('jobs', 'jobs.request_id', 'requests.id')
      .select('jobs.plan')
      .where('owner_id', '=', id)
      .orderBy('requests.created_at', 'desc')
      .limit(RECENT_JOBS)
      .execute();
    return rows.map(({ plan }) => JSON.parse(plan));
  }

  return {
    async entries(actor, kind, typed, limit): Promise<Entry[]> {
      const { catalogue, permitsEntry } = planner.contextFor(actor);
      const used = (await recentPlans(actor)).flatMap(({ entries }) => entries.filter((entry) => entry.kind === kind));
      const recent = used.flatMap(({ id }) => catalogue.find(kind, id) ?? []);
      return rank(entryIndex, catalogue.list(kind), recent, typed, permitsEntry, limit);
    },

    async models(actor, list, typed, limit): Promise<string[]> {
      const { models, permitsText, permitsCheckpoint } = planner.contextFor(actor);
      const names = models?.[list] ?? [];
      const used = (await recentPlans(actor)).flatMap(({ loras, checkpoint }) =>
        list === 'loras' ? loras.map(({ name }) => name) : (checkpoint ?? []),
      );
      const recent = used.filter((name) => matchModelName(name, names).length > 0);
      const permits = list === 'loras' ? permitsText : permitsCheckpoint;
      return rank(modelIndex, names, recent, withoutExtension(typed), permits, limit);
    },

    allEntries(actor, kind, typed): Entry[] {
      const { catalogue, permitsEntry } = planner.contextFor(actor);
      const all = catalogue.list(kind);
      return (fold(typed) ? [...new Set(entryIndex(all).search(typed))] : all).filter(permitsEntry);
    },
  };
}

type Indexer<Item> = (items: readonly Item[]) => NameIndex<Item>;

/** A list that changes is a new array, so its index can be kept for as long as the array is. */
function indexedOnce<Item>(namesOf: (item: Item) => string[]): Indexer<Item> {
  const indexes = new WeakMap<readonly Item[], NameIndex<Item>>();
  return (items) => {
    const index = indexes.get(items) ?? new NameIndex(items, namesOf);
    indexes.set(items, index);
    return index;
  };
}

function rank<Item>(
  indexOf: Indexer<Item>,
  all: readonly Item[],
  recent: Item[],
  typed: string,
  permits: (item: Item) => boolean,
  limit: number,
): Item[] {
  const matching = (items: readonly Item[]): Iterable<Item> => (fold(typed) ? indexOf(items).search(typed) : items);
  const matchesRecent = new Set(matching([...new Set(recent)]));
  const seen = new Set<Item>();
  const chosen: Item[] = [];
  for (const source of [recent.filter((item) => matchesRecent.has(item)), matching(all)]) {
    for (const item of source) {
      if (chosen.length >= limit || seen.size >= limit * MAX_EXAMINED_PER_RESULT) return chosen;
      if (!seen.has(item) && permits(item)) chosen.push(item);
      seen.add(item);
    }
  }
  return chosen;
}
