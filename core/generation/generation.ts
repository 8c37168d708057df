import type { Actor } from '../access/actor.js';
import { UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { Admission } from '../community/admission.js';
import { phrase } from '../phrases/phrases.js';
import type { Selection } from '../prompt/selection.js';
import type { Records, RequestRecord } from '../queue/records.js';
import type { RenderQueue } from '../queue/render-queue.js';
import { assertRenderable } from '../workflow/needs.js';
import { labelOf } from './label.js';
import type { PlanExtras, Planned, Planner } from './planner.js';

export interface Order extends PlanExtras {
  selection: Selection;
  parentId?: string;
  /** In place of the one made from the selection. */
  label?: string;
  /** Kept with the request and handed to the courier. Without it, the caller collects the result. */
  destination?: unknown;
  isPrivate?: boolean;
  /** Uses only time that no member wants. */
  background?: boolean;
  /** The most images that the surface can show together. A preset may ask for more than its own options allow. */
  maxCount?: number;
}

export interface GenerationOptions {
  planner: Planner;
  queue: RenderQueue;
  records: Records;
  admission: Admission;
  log: Log;
}

/** The one way in: every surface hands its selection to `submit`. */
export class Generation {
  readonly #options: GenerationOptions;

  constructor(options: GenerationOptions) {
    this.#options = options;
    options.queue.fleet.on('models', () => {
      this.#settleProvisional().catch((error: unknown) => options.log.error({ err: error }, 'Replanning failed.'));
    });
  }

  /** Refuses with a UserError, or resolves once the jobs are safe on disk. */
  async submit(actor: Actor, order: Order): Promise<RequestRecord> {
    try {
      return await this.#submit(actor, order);
    } catch (error) {
      await this.#options.admission.noteRefusal(actor, error);
      throw error;
    }
  }

  async #submit(actor: Actor, order: Order): Promise<RequestRecord> {
    const { queue, admission } = this.#options;
    const { background = false } = order;
    // Schedules render as an operator with no roles, for channels in which members need not be allowed to ask.
    if (!(background && actor.isOperator)) await admission.assertWelcome(actor);
    const { selection, isAdult, provisional, entries, ...planned } = await this.#planWithFreshModels(actor, order);
    // A count that the member typed is refused when it is too high. A preset's is lowered.
    const plans = planned.plans
      .slice(0, order.maxCount)
      .slice(0, selection.count ? undefined : admission.largestCount(actor));
    if (plans.some(({ positive, source }) => !positive.trim() && !source)) {
      throw new UserError('invalid_request', phrase('generation.nothingAsked'));
    }
    const submission = {
      actor,
      selection,
      plans,
      isAdult,
      provisional,
      entries,
      parentId: order.parentId ?? null,
      label: order.label ?? labelOf(selection, plans),
      destination: order.destination,
      isPrivate: order.isPrivate ?? false,
      background,
      weight: admission.weightOf(actor),
    };
    const request = await queue.submit(submission, (unfinished) =>
      admission.assertAffordable(actor, { count: plans.length, background, unfinished }),
    );
    // The first server may have answered while the request was being written.
    if (provisional) await this.#settleProvisional();
    return request;
  }

  async #planWithFreshModels(actor: Actor, order: Order): Promise<Planned & { provisional: boolean }> {
    try {
      return this.#plan(actor, order);
    } catch (error) {
      if (!(error instanceof UserError && error.code === 'unknown_model')) throw error;
      await this.#options.queue.fleet.refresh();
      return this.#plan(actor, order);
    }
  }

  #plan(actor: Actor, order: Order): Planned & { provisional: boolean } {
    const { planner, queue } = this.#options;
    const { models } = queue.fleet;
    const planned = planner.plan(actor, order.selection, order);
    if (models) for (const plan of planned.plans) assertRenderable(plan, models.perServer, models.everything);
    return { ...planned, provisional: !models && !order.plans };
  }

  /** Jobs accepted before any server answered name their models as typed, and may lack a checkpoint. */
  async #settleProvisional(): Promise<void> {
    const { queue, records } = this.#options;
    for (const id of queue.provisionalJobIds()) {
      const found = await records.job(id);
      if (!queue.fleet.models) return;
      if (!found) continue;
      const { actor, selection, entries } = found.request;
      const { seed, source, width, height } = found.job.plan;
      try {
        const { plans, isAdult } = this.#plan(actor, {
          selection: { ...selection, seed, count: 1 },
          remembered: entries,
          source: source && { ...source, width, height },
        });
        for (const plan of plans) await queue.settle(id, { plan, isAdult });
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        await queue.settle(id, { error: error.message });
      }
    }
  }
}
