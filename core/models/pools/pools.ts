import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { UserError } from '../../base/common/errors.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { parseInput } from '../../base/common/parse-input.js';
import { createSerial } from '../../base/common/serial.js';
import { truncate } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Move } from '../../library/renames/move.js';
import { namesInColumn } from '../../library/renames/names-in-column.js';
import type { StoredNames } from '../../library/renames/renames.js';
import type { CycleStep, LoraPool, LoraPools } from '../../planning/prompt/lora-pool.js';
import { LIMITS } from '../../planning/prompt/selection.js';
import type { Model } from '../index/model.js';
import type { Models } from '../index/models.js';
import { type Definition, definitionSchema, filtersSchema, newPoolSchema } from './definition.js';
import { type Membership, membershipOf } from './membership.js';

const MAX_POOLS = 200;

export interface Pool extends Definition {
  name: string;
  /** The LoRA that the cycler gave last. */
  position: string | null;
}

export type Members = Page<Model> & { total: number };

/** Named sets of LoRAs to draw from. All servers share them, so only an operator manages them. */
export interface Pools extends LoraPools {
  list(actor: Actor, query: PageQuery): Page<Pool>;
  get(actor: Actor, name: string): Pool;
  add(actor: Actor, input: unknown): Promise<Pool>;
  /** The cycler keeps its position. */
  replace(actor: Actor, name: string, input: unknown): Promise<Pool>;
  remove(actor: Actor, name: string): Promise<Pool>;
  /** Sends the cycler back to the start. */
  rewind(actor: Actor, name: string): Promise<Pool>;
  members(actor: Actor, name: string, query: PageQuery): Promise<Members>;
  /** The members that a pool with these filters would have. */
  preview(actor: Actor, filters: unknown, query: PageQuery): Promise<Members>;
  /** Moves the cyclers past what accepted images were given, in their order. */
  advance(steps: readonly CycleStep[]): Promise<void>;
  storedNames: StoredNames;
}

export interface PoolsOptions {
  db: Database;
  models: Pick<Models, 'list'>;
  audit: AuditLog;
}

interface Stored {
  name: string;
  definition: Definition;
  position: string | null;
  membership: Membership;
}

export async function openPools({ db, models, audit }: PoolsOptions): Promise<Pools> {
  const known = new Map<string, Stored>();
  const inTurn = createSerial();
  const names = (): string[] => [...known.keys()].sort();
  for (const row of await db.selectFrom('pools').selectAll().execute()) {
    const definition: Definition = JSON.parse(row.definition);
    known.set(row.name, { ...row, definition, membership: await membershipOf(definition.filters, models) });
  }

  function demand(actor: Actor, name: string): Stored {
    assertOperator(actor);
    const stored = known.get(name.toLowerCase());
    if (stored) return stored;
    const shown = truncate(name, LIMITS.name);
    const advice = suggest(nearNames(shown, names()));
    throw new UserError('not_found', phrase('pool.unknown', { name: shown, advice }));
  }

  async function write(stored: Stored): Promise<Pool> {
    const { name, definition, position } = stored;
    await db
      .replaceInto('pools')
      .values({ name, definition: JSON.stringify(definition), position })
      .execute();
    known.set(name, stored);
    return toPool(stored);
  }

  async function prepared({ count, locked, filters }: Definition): Promise<Membership> {
    if (locked.length > rangeOf(count).max) {
      throw new UserError('invalid_request', `Locked LoRAs are part of count. Raise it to ${locked.length} or more.`);
    }
    const membership = await membershipOf(filters, models);
    await membership.prepare();
    return membership;
  }

  async function change(actor: Actor, action: string, step: () => Promise<Pool>): Promise<Pool> {
    const pool = await inTurn(step);
    await audit.record(actor, `pool.${action}`, pool.name);
    return pool;
  }

  return {
    names,
    find(name): LoraPool | undefined {
      const stored = known.get(name);
      if (!stored) return undefined;
      const { definition, position, membership } = stored;
      const { count, locked, strength } = definition;
      return { members: membership.drawable(), count: rangeOf(count), locked, strength, position };
    },

    get: (actor, name) => toPool(demand(actor, name)),
    list(actor, { cursor = '', limit }): Page<Pool> {
      assertOperator(actor);
      const later = names().filter((name) => name > cursor);
      const pools = later.map((name) => toPool(demand(actor, name)));
      return pageOf(pools, limit, ({ name }) => name);
    },

    async add(actor, input): Promise<Pool> {
      assertOperator(actor);
      const { name, ...definition } = parseInput(newPoolSchema, input);
      const membership = await prepared(definition);
      return change(actor, 'added', () => {
        if (known.has(name)) throw new UserError('conflict', `There is a pool called "${name}". Choose another name.`);
        if (known.size >= MAX_POOLS)
          throw new UserError('too_large', `There are ${MAX_POOLS} pools. Remove one first.`);
        return write({ name, definition, position: null, membership });
      });
    },

    async replace(actor, name, input): Promise<Pool> {
      demand(actor, name);
      const definition = parseInput(definitionSchema, input);
      const membership = await prepared(definition);
      return change(actor, 'changed', () => write({ ...demand(actor, name), definition, membership }));
    },

    rewind: (actor, name) => change(actor, 'rewound', () => write({ ...demand(actor, name), position: null })),
    remove: (actor, name) =>
      change(actor, 'removed', async () => {
        const stored = demand(actor, name);
        await db.deleteFrom('pools').where('name', '=', stored.name).execute();
        known.delete(stored.name);
        return toPool(stored);
      }),

    members: async (actor, name, query) => pageOfMembers(demand(actor, name).membership, query),
    async preview(actor, filters, query): Promise<Members> {
      assertOperator(actor);
      return pageOfMembers(await membershipOf(parseInput(filtersSchema, filters), models), query);
    },

    advance: (steps) =>
      inTurn(async () => {
        for (const [name, position] of new Map(steps.map(({ pool, lora }) => [pool, lora]))) {
          const stored = known.get(name);
          if (stored) await write({ ...stored, position });
        }
      }),

    storedNames: {
      ...namesInColumn({ table: 'pools', key: ['name'], column: 'definition', follow: followLocked, listedAs: 'pool' }),
      during: (step) =>
        inTurn(async () => {
          await step();
          for (const { name, definition } of await db.selectFrom('pools').selectAll().execute()) {
            const stored = known.get(name);
            if (stored) stored.definition = JSON.parse(definition);
          }
        }),
    },
  };
}

/** Filters are rules, and a cycler's position is a place in the alphabet, so neither names a file. */
function followLocked(definition: Definition, { from, to }: Move): Definition {
  if (from.kind !== 'lora') return definition;
  const locked = definition.locked.map((lora) => (from.isNamedBy(lora.name) ? { ...lora, name: to.id } : lora));
  return { ...definition, locked };
}

async function pageOfMembers(membership: Membership, { cursor, limit }: PageQuery): Promise<Members> {
  await membership.prepare();
  const members = membership.members();
  if (cursor && !/^\d{1,9}$/.test(cursor)) {
    throw new UserError('invalid_request', 'The cursor is not valid. Use the next of the page before.');
  }
  const start = Number(cursor ?? 0);
  const page = pageOf(members.slice(start, start + limit + 1), limit, () => String(start + limit));
  return { ...page, total: members.length };
}

function rangeOf(count: Definition['count']): LoraPool['count'] {
  return typeof count === 'number' ? { min: count, max: count } : count;
}

function toPool({ name, definition, position }: Stored): Pool {
  return { name, ...definition, position };
}
