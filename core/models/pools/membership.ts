import { paced } from '../../base/common/pace.js';
import type { Model } from '../index/model.js';
import type { Models } from '../index/models.js';
import type { Filters } from './definition.js';
import { compileFilters } from './filters.js';

/** The LoRAs that pass some filters, kept in step with the index. Each is tested once until it changes. */
export interface Membership {
  /** Sorted by name. */
  members(): readonly Model[];
  /** The names of those that a server has. */
  drawable(): readonly string[];
  /** Tests the LoRAs in slices, so that the other two need not hold up everything else. */
  prepare(): Promise<unknown>;
}

export async function membershipOf(filters: Filters, models: Pick<Models, 'list'>): Promise<Membership> {
  const test = await compileFilters(filters);
  const verdicts = new WeakMap<Model, boolean>();
  let latest: { all: readonly Model[]; members: Model[]; drawable: string[] } | undefined;

  function passes(model: Model): boolean {
    const verdict = verdicts.get(model) ?? test(model);
    verdicts.set(model, verdict);
    return verdict;
  }

  function current(): NonNullable<typeof latest> {
    const all = models.list('lora');
    if (latest?.all !== all) {
      const members = all.filter(passes);
      latest = { all, members, drawable: members.flatMap(({ name, servers }) => (servers.length > 0 ? name : [])) };
    }
    return latest;
  }

  return {
    members: () => current().members,
    drawable: () => current().drawable,
    prepare: () => paced(models.list('lora'), passes),
  };
}
