import { UserError } from '../../base/common/errors.js';
import { matchModelName } from '../../base/common/model-names.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import { loraFits } from '../families/families.js';
import type { Resolution } from './context.js';
import type { CycleStep, LoraPool, PoolReference, Range } from './lora-pool.js';
import { type ModelFacts, recommendedWeight, roundWeight } from './model-facts.js';
import type { Random } from './random.js';
import type { RenderingModel } from './rendering-model.js';
import { LIMITS } from './selection.js';

const MAX_POOLS = 5;

export interface PoolRequest extends PoolReference {
  /** In place of the pool's strength. */
  weight: number | undefined;
  /** An unknown pool is an error when it was typed, and a warning when a preset holds it. */
  typed: boolean;
}

/** Adds draws to the end of a chain, which maps files to weights. */
export class PoolDraws {
  readonly cycled: CycleStep[] = [];
  readonly #chain: Map<string, number>;
  readonly #model: RenderingModel;
  readonly #resolution: Resolution;
  /** Those that have the checkpoint and the whole chain. Undefined while nothing narrows them. */
  #servers: readonly string[] | undefined;

  constructor(chain: Map<string, number>, model: RenderingModel, resolution: Resolution) {
    this.#chain = chain;
    this.#model = model;
    this.#resolution = resolution;
  }

  draw(requests: PoolRequest[]): void {
    const distinct = new Map(requests.map((request) => [`${request.way}:${request.name}`, request]));
    if (distinct.size === 0) return;
    if (distinct.size > MAX_POOLS) throw new UserError('invalid_request', phrase('pool.tooMany', { limit: MAX_POOLS }));
    if (this.#model.file) this.#narrow(this.#resolution.context.modelFacts?.('checkpoint', this.#model.file));
    for (const file of this.#chain.keys()) this.#narrow(this.#factsOf(file));
    for (const request of distinct.values()) {
      const pool = this.#find(request);
      if (!pool) continue;
      const isDrawn = request.way === 'cycle' ? this.#cycle(pool, request) : this.#randomize(pool, request);
      if (!isDrawn) this.#resolution.warnings.add(phrase('pool.empty', { name: request.name }));
    }
  }

  #find(request: PoolRequest): LoraPool | undefined {
    const { context, warnings } = this.#resolution;
    const { pools, models, permitsText } = context;
    const name = truncate(request.name, LIMITS.name);
    const pool = pools?.find(name);
    if (pool && models) return pool;
    if (pools && !pool && request.typed) {
      const near = nearNames(name, pools.names()).filter((each) => permitsText(each));
      const advice = suggest(near) ?? phrase('pool.advice');
      throw new UserError('unknown_entry', phrase('pool.unknown', { name, advice }));
    }
    warnings.add(phrase(pools && !pool ? 'pool.gone' : 'pool.unreachable', { name }));
    return undefined;
  }

  #randomize(pool: LoraPool, request: PoolRequest): boolean {
    const random = this.#resolution.random(`pool:${request.name}`);
    const { min, max } = pool.count;
    let left = min + Math.floor(random.fraction() * (max - min + 1));
    for (const { name, weight } of pool.locked) {
      const file = this.#fileOf(name);
      const isThere = file !== undefined && (this.#chain.has(file) || this.#add(file, pool, request, weight));
      if (isThere) left--;
      else this.#resolution.warnings.add(phrase('pool.lockedUnusable', { name: request.name }));
    }
    const wanted = left;
    for (const name of shuffled(pool.members, random)) {
      if (left <= 0) break;
      if (this.#add(this.#fileOf(name), pool, request)) left--;
    }
    return wanted <= 0 || left < wanted;
  }

  #cycle(pool: LoraPool, request: PoolRequest): boolean {
    const { heldSteps, earlierSteps } = this.#resolution.context;
    const stepOf = (steps: readonly CycleStep[] = []): string | undefined =>
      steps.findLast((step) => step.pool === request.name)?.lora;
    const held = stepOf(heldSteps);
    const takes = (lora: string): boolean => this.#add(this.#fileOf(lora), pool, request);
    const order = after(pool.members, stepOf(earlierSteps) ?? pool.position);
    const lora = held !== undefined && takes(held) ? held : order.find(takes);
    if (lora !== undefined) this.cycled.push({ pool: request.name, lora });
    return lora !== undefined;
  }

  /** Returns whether the file could be used. The content rules come last, being the slowest. */
  #add(file: string | undefined, { strength }: LoraPool, request: PoolRequest, fixedWeight?: number): boolean {
    if (file === undefined || this.#chain.has(file)) return false;
    const { context, random } = this.#resolution;
    const facts = this.#factsOf(file);
    const isTogether = !facts || !this.#servers || facts.servers.some((name) => this.#servers?.includes(name));
    if (!isTogether || !loraFits(facts, this.#model.family) || !context.permitsText(file)) return false;
    const drawn = within(strength, random(`pool weight:${request.name}:${file}`));
    const weight = strength.mode === 'range' ? drawn : drawn * recommendedWeight(facts);
    this.#chain.set(file, fixedWeight ?? request.weight ?? roundWeight(weight));
    this.#narrow(facts);
    return true;
  }

  #narrow(facts: ModelFacts | undefined): void {
    if (facts?.servers.length) this.#servers = facts.servers.filter((name) => this.#servers?.includes(name) ?? true);
  }

  /** As the servers spell it. */
  #fileOf(name: string): string | undefined {
    const [file, ...others] = matchModelName(name, this.#resolution.context.models?.loras ?? []);
    return others.length === 0 ? file : undefined;
  }

  #factsOf(file: string): ModelFacts | undefined {
    return this.#resolution.context.modelFacts?.('lora', file);
  }
}

function within({ min, max }: Range, random: Random): number {
  return min + (max - min) * random.fraction();
}

/** Lazily, so that drawing two of 50,000 costs two draws. */
function* shuffled(items: readonly string[], random: Random): Generator<string> {
  const moved = new Map<number, number>();
  for (let at = 0; at < items.length; at++) {
    const other = at + Math.floor(random.fraction() * (items.length - at));
    yield items[moved.get(other) ?? other] as string;
    moved.set(other, moved.get(at) ?? at);
  }
}

/** One round. The position is a name, so it keeps its meaning when members come and go, itself included. */
function after(members: readonly string[], position: string | null): string[] {
  const key = position?.toLowerCase() ?? '';
  const start = members.indexOf(position ?? '') + 1 || members.findIndex((name) => name.toLowerCase() > key);
  return start > 0 ? members.slice(start).concat(members.slice(0, start)) : [...members];
}
