import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { createSerial } from '../../base/common/serial.js';
import { within } from '../../base/common/within.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry, Portrait } from '../../library/entries/entry.js';
import type { Models } from '../../models/index/models.js';
import type { Pools } from '../../models/pools/pools.js';
import { workOf } from '../../planning/graph/work.js';
import type { Admission } from '../../planning/guilds/admission.js';
import { isPortraitLook } from '../../planning/prompt/cast.js';
import { isSet, type RenderPlan } from '../../planning/prompt/plan.js';
import { randomSeed } from '../../planning/prompt/random.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { labelOf } from '../gallery/label.js';
import type { Records, RequestRecord } from '../queue/records.js';
import type { RenderQueue } from '../queue/render-queue.js';
import { entryForUnknown } from './plain-words.js';
import type { PlanExtras, Planned, Planner } from './planner.js';

/** For a server to describe a model that is in no root. Discord allows 3 seconds for everything. */
const DETAILS_WAIT_MS = 500;

type PlannedImage = Planned & { provisional: boolean };

export interface Order extends PlanExtras {
  selection: Selection;
  parentId?: string;
  /** In place of the one made from the selection. */
  label?: string;
  /** Kept with the request and handed to the result sender. Without it, the caller collects the result. */
  destination?: unknown;
  isPrivate?: boolean;
  /** A scene, style, action or outfit that is near no entry is used as words, and not refused. */
  takesWords?: boolean;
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
  models: Pick<Models, 'find' | 'get' | 'details'>;
  pools: Pick<Pools, 'advance'>;
  coverOf(characterId: string): Promise<Portrait | undefined>;
  log: Log;
}

/** The one way in: every surface hands its selection to `submit`. */
export class Generation {
  readonly #options: GenerationOptions;
  /** Held from reading a cycler's position to storing the next, so that two orders at once get different LoRAs. */
  readonly #inCyclersTurn = createSerial();

  constructor(options: GenerationOptions) {
    this.#options = options;
    options.queue.fleet.on('models', () => {
      this.#settleProvisional().catch((error: unknown) => options.log.error({ err: error }, 'Replanning failed.'));
    });
  }

  /** Refuses with a UserError, or resolves once the jobs are safe on disk. */
  async submit(actor: Actor, order: Order): Promise<RequestRecord> {
    try {
      return await this.#submit(actor, { fallbackSeed: randomSeed(), ...order });
    } catch (error) {
      await this.#options.admission.noteRefusal(actor, error);
      throw error;
    }
  }

  /** The first image's plan, as `submit` would make it now. It moves no cycler. */
  async preview(actor: Actor, selection: Selection): Promise<RenderPlan> {
    const extras = { fallbackSeed: randomSeed() };
    const plan = (): RenderPlan[] => this.#options.planner.plan(actor, { ...selection, count: 1 }, extras).plans;
    const first = plan();
    return ((await this.#learnsMoreOf(first)) ? plan() : first)[0] as RenderPlan;
  }

  async #submit(actor: Actor, asked: Order): Promise<RequestRecord> {
    const { admission } = this.#options;
    // Schedules render as an operator with no roles, for channels in which members need not be allowed to ask.
    if (!(asked.background && actor.isOperator)) await admission.assertWelcome(actor);
    let image = await this.#planWithFreshModels(actor, asked);
    const order = { ...asked, covers: await this.#coversFor(actor, image) };
    if ((await this.#learnsMoreOf(image.plans)) || order.covers) image = this.#plan(actor, order);
    const movesCyclers = !order.plans && image.plans.some(({ cycled }) => cycled);
    const request = await (movesCyclers
      ? this.#inCyclersTurn(async () => {
          image = this.#plan(actor, order);
          const accepted = await this.#enqueue(actor, order, image);
          await this.#advance(
            accepted.jobs.map(({ plan }) => plan),
            order.heldSteps,
          );
          return accepted;
        })
      : this.#enqueue(actor, order, image));
    // The first server may have answered while the request was being written.
    if (image.provisional) await this.#settleProvisional();
    return request;
  }

  async #enqueue(actor: Actor, order: Order, image: PlannedImage): Promise<RequestRecord> {
    const { queue, admission } = this.#options;
    const { background = false } = order;
    const { selection, isAdult, provisional, entries } = image;
    // A count that the member typed is refused when it is too high. A preset's is lowered.
    const most = selection.count ? undefined : await admission.affordableCount(actor);
    const plans = isSet(image.plans) ? image.plans : image.plans.slice(0, order.maxCount).slice(0, most);
    if (plans.some(({ positive, pictures }) => !positive.trim() && pictures.length === 0)) {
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
    const work = plans.reduce((sum, plan) => sum + workOf(plan), 0);
    return queue.submit(submission, (unfinished, prices) =>
      admission.assertAffordable(actor, {
        count: plans.length,
        prices,
        work,
        isSet: isSet(plans),
        background,
        unfinished,
      }),
    );
  }

  async #coversFor(actor: Actor, { selection, plans }: Planned): Promise<Order['covers']> {
    const { planner, coverOf } = this.#options;
    if (!selection.look || !isPortraitLook(selection.look, planner.contextFor(actor))) return undefined;
    const covers = new Map<string, Portrait>();
    for (const { kind, id } of plans.flatMap(({ entries }) => entries)) {
      const cover = kind === 'character' && (await coverOf(id));
      if (cover) covers.set(id, cover);
    }
    return covers;
  }

  /** Never rejects: the images are already accepted. */
  async #advance(plans: RenderPlan[], held: Order['heldSteps'] = []): Promise<void> {
    const { pools, log } = this.#options;
    const steps = plans.flatMap(({ cycled }) => cycled ?? []);
    await pools
      .advance(steps.filter((step) => !held.some(({ pool, lora }) => pool === step.pool && lora === step.lora)))
      .catch((error: unknown) => log.error({ err: error }, "A cycler's position could not be stored."));
  }

  /** Whether the servers had news of the plans' models, such as trigger words. */
  async #learnsMoreOf(plans: readonly RenderPlan[]): Promise<boolean> {
    const { models } = this.#options;
    const loras = plans.flatMap((plan) => plan.loras).map(({ name }) => models.find('lora', name));
    const checkpoints = plans.map(({ checkpoint }) => (checkpoint ? models.find('checkpoint', checkpoint) : undefined));
    const used = [...new Set([...loras, ...checkpoints])].filter((model) => model !== undefined);
    const remote = used.filter(({ path }) => path === null);
    await within(DETAILS_WAIT_MS, Promise.all(remote.map((model) => models.details(model))));
    return remote.some((model) => models.get(model.id) !== model);
  }

  async #planWithFreshModels(actor: Actor, order: Order): Promise<PlannedImage> {
    try {
      return this.#plan(actor, order);
    } catch (error) {
      if (!(error instanceof UserError && error.code === 'unknown_model')) throw error;
      await this.#options.queue.fleet.refresh();
      return this.#plan(actor, order);
    }
  }

  #plan(actor: Actor, order: Order): PlannedImage {
    const { planner, queue } = this.#options;
    const { models } = queue.fleet;
    const planned = planWithWords(planner, actor, order);
    planned.plans.forEach(planner.assertRenderable);
    return { ...planned, provisional: !models && !order.plans };
  }

  /** Jobs accepted before any server answered name their models as typed, and may lack a checkpoint. */
  #settleProvisional(): Promise<void> {
    return this.#inCyclersTurn(() => this.#replanProvisional());
  }

  async #replanProvisional(): Promise<void> {
    const { queue, records } = this.#options;
    for (const id of queue.provisionalJobIds()) {
      const found = await records.job(id);
      if (!queue.fleet.models) return;
      if (!found) continue;
      const { actor, selection, entries } = found.request;
      const { seed, pictures, width, height } = found.job.plan;
      const [source, ...otherPictures] = pictures;
      try {
        const order = {
          selection: { ...selection, seed, count: 1 },
          remembered: entries,
          source: source && { ...source, width, height },
          otherPictures,
        };
        await this.#learnsMoreOf(this.#plan(actor, order).plans);
        const { plans, isAdult } = this.#plan(actor, order);
        for (const plan of plans) await queue.settle(id, { plan, isAdult });
        await this.#advance(plans);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        await queue.settle(id, { error: error.phrase });
      }
    }
  }
}

export function planWithWords(planner: Planner, actor: Actor, order: Order, plainWords: Entry[] = []): Planned {
  try {
    return planner.plan(actor, order.selection, { ...order, plainWords });
  } catch (error) {
    const entry = order.takesWords && entryForUnknown(error);
    if (!entry || plainWords.some(({ kind, id }) => kind === entry.kind && id === entry.id)) throw error;
    return planWithWords(planner, actor, order, [...plainWords, entry]);
  }
}
