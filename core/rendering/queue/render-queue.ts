import { EventEmitter } from 'node:events';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import { isDiskFull, messageOf, UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Log } from '../../base/common/log.js';
import { createPacer } from '../../base/common/pace.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import { type Fact, fact } from '../../base/db/facts.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { ImageStore } from '../gallery/image-store.js';
import { type ActiveJob, type Demands, demandsOf } from './active-job.js';
import type { Broker } from './broker/broker.js';
import type { Measured, Price } from './costs.js';
import { Dispatcher } from './dispatcher.js';
import type { QueueEvents } from './events.js';
import type { Fleet } from './fleet.js';
import { JobStore } from './job-store.js';
import type { RequestRecord } from './records.js';
import { ReportHandler } from './report-handler.js';
import { computeStandings, type Standing } from './standings.js';
import { CHECK_MS, Watchdog } from './watchdog.js';

export interface RenderQueueOptions {
  db: Database;
  broker: Broker;
  fleet: Fleet;
  images: ImageStore;
  limits: { maxPasses: number; maxWaiting: number; maxAttempts: number };
  log: Log;
}

/** A request that has passed every rule. */
export interface Submission
  extends Omit<RequestRecord, 'id' | 'createdAt' | 'messageId' | 'dmChannelId' | 'delivery' | 'jobs'> {
  plans: RenderPlan[];
  weight: number;
  background: boolean;
  provisional: boolean;
}

/** Fewer than the job store reads back at a start. */
const RENDERS_BETWEEN_SAVES = 50;

interface Switches {
  paused: boolean;
  drained: string[];
}

/** The queue as the rest of Troupe sees it. It runs the dispatcher's moves one at a time. */
export class RenderQueue {
  readonly events: QueueEvents = new EventEmitter<never>().setMaxListeners(0);
  readonly fleet: Fleet;
  readonly reports: ReportHandler;
  readonly #options: RenderQueueOptions;
  readonly #store: JobStore;
  readonly #dispatcher: Dispatcher;
  readonly #switches: Fact<Switches>;
  readonly #measured: Fact<Measured>;
  readonly #inTurn = createSerial();
  #watch: Repeating | undefined;
  #standings: Standing[] | undefined;
  #isClosed = false;

  constructor(options: RenderQueueOptions) {
    const { db, fleet, limits } = options;
    this.#options = options;
    this.fleet = fleet;
    this.#store = new JobStore(db);
    this.#switches = fact(db, 'queue-switches');
    this.#measured = fact(db, 'render-costs');
    let renders = 0;
    this.events.on('rendered', () => {
      if (++renders % RENDERS_BETWEEN_SAVES === 0) void this.#saveCosts();
    });
    const shared = { ...options, ...limits, store: this.#store, events: this.events };
    this.#dispatcher = new Dispatcher(shared);
    this.reports = new ReportHandler({ ...shared, dispatcher: this.#dispatcher, move: (step) => this.#move(step) });
    for (const event of ['moved', 'progress', 'ended'] as const) {
      this.events.on(event, () => {
        this.#standings = undefined;
      });
    }
  }

  get isPaused(): boolean {
    return this.#dispatcher.paused;
  }

  /** Picks up where the last process stopped. */
  async open(): Promise<void> {
    const { fleet, log } = this.#options;
    const switches = await this.#switches.read();
    this.#dispatcher.paused = switches?.paused ?? false;
    fleet.drain(switches?.drained ?? []);
    const renders = await this.#store.recentRenders();
    const measured = await this.#measured.read();
    if (measured) fleet.costs.restore(measured);
    // They are stored only now and then, so a kill may have come since.
    for (const { effort, ms } of renders) fleet.costs.learn(effort, ms);
    for (const { serverId, effort, ms } of renders) {
      fleet.timingsOf(serverId).record({ cost: fleet.costs.msOf(effort), ms, endedAt: 0 });
    }
    await this.#dispatcher.restore();
    await this.#removeLeftovers();
    const owed = this.#dispatcher.unfinished().length;
    if (owed > 0) log.info(`Carrying on with ${owed} unfinished jobs.`);
    if (this.isPaused) log.warn('The queue is paused. Resume it with /queue resume or POST /api/v1/queue/resume.');
    const watchdog = new Watchdog({ ...this.#options, dispatcher: this.#dispatcher, reports: this.reports });
    this.#watch = repeat(CHECK_MS, log, () => this.#move(() => watchdog.check()));
  }

  /** Once this resolves, the jobs survive any crash. `admit` may refuse; no other job is accepted while it runs. */
  submit(
    submission: Submission,
    admit?: (unfinished: readonly ActiveJob[], prices: Price[]) => Promise<void>,
  ): Promise<RequestRecord> {
    const { plans, weight, background, provisional, ...given } = submission;
    const { line } = this.#dispatcher;
    const { maxWaiting } = this.#options.limits;
    return this.#move(async () => {
      if (line.jobs.length + plans.length > maxWaiting) {
        throw new UserError('queue_full', phrase('queue.full', { limit: maxWaiting }));
      }
      const demands = plans.map(demandsOf);
      const prices = demands.map((each) => this.fleet.costs.priceOf(each));
      await admit?.(this.#dispatcher.unfinished(), prices);
      const request: RequestRecord = {
        ...given,
        id: newId(),
        createdAt: Date.now(),
        messageId: null,
        dmChannelId: null,
        delivery: given.destination ? 'open' : 'none',
        jobs: plans.map((plan) => ({ id: newId(), status: 'pending', plan, error: null, image: null })),
      };
      const turns = line.nextTurns(
        given.actor.id,
        background,
        weight,
        prices.map(({ cost }) => cost),
      );
      const fresh = { attempts: 0, passedOver: 0, promptId: null, background, provisional };
      const origin = { requestId: request.id, ownerId: given.actor.id, createdAt: request.createdAt };
      const jobs = request.jobs.map(({ id }, index) => ({
        id,
        turn: turns[index] ?? 0,
        failedOn: [],
        ...fresh,
        ...origin,
        ...(demands[index] as Demands),
        ...(prices[index] as Price),
      }));
      await this.#store.insert(request, jobs).catch((error: unknown) => {
        throw isDiskFull(error) ? new UserError('unavailable', phrase('queue.diskFull')) : error;
      });
      for (const job of jobs) line.add(job);
      if (!background) this.fleet.costs.noteOrdered(Math.min(...prices.map(({ cost }) => cost)));
      return request;
    });
  }

  /** Cancels the unfinished jobs that match, waiting or running, and returns how many there were. */
  cancel(matches: (job: ActiveJob) => boolean): Promise<number> {
    return this.#cancel(() => this.#dispatcher.unfinished().filter(matches));
  }

  provisionalJobIds(): string[] {
    return this.#dispatcher.line.jobs.flatMap(({ id, provisional }) => (provisional ? id : []));
  }

  /** Gives a provisional job its final plan, or fails it with the reason that it cannot have one. */
  settle(jobId: string, outcome: { plan: RenderPlan; isAdult: boolean } | { error: Sentence }): Promise<void> {
    return this.#move(async () => {
      const job = this.#dispatcher.line.jobs.find(({ id, provisional }) => id === jobId && provisional);
      if (!job) return;
      if ('error' in outcome) return this.#dispatcher.end([job], { status: 'failed', error: outcome.error });
      if (outcome.isAdult) await this.#store.markAdult(job.requestId);
      await this.#store.update(jobId, { plan: JSON.stringify(outcome.plan), provisional: 0 });
      Object.assign(job, demandsOf(outcome.plan), { provisional: false });
    });
  }

  /** For when the stored plans of waiting jobs have come to name other files. */
  rereadPlans(): Promise<void> {
    const pace = createPacer();
    return this.#move(async () => {
      for (const job of this.#dispatcher.line.jobs) {
        Object.assign(job, demandsOf(await this.#store.plan(job.id)));
        await pace();
      }
    });
  }

  standings(): readonly Standing[] {
    this.#standings ??= computeStandings(this.fleet, this.#dispatcher.line.jobs, this.isPaused);
    return this.#standings;
  }

  /** Cancels everything that has not started. */
  async clear(actor: Actor): Promise<number> {
    assertOperator(actor);
    return this.#cancel(() => this.standings().flatMap(({ job, position }) => (position > 0 ? job : [])));
  }

  /** Running prompts finish, and new jobs are still accepted. */
  async setPaused(actor: Actor, paused: boolean): Promise<void> {
    assertOperator(actor);
    await this.#flip(() => ({ paused }));
  }

  /** A drained server finishes its running prompt and gets no more. `server` is its id, name or number. */
  async setDrained(actor: Actor, server: string, isDrained: boolean): Promise<void> {
    assertOperator(actor);
    const { gpus } = this.fleet;
    const gpu = gpus.find(({ id, name }, index) => [id, name, String(index + 1)].includes(server));
    if (!gpu) throw new UserError('not_found', phrase('queue.unknownServer', { server }));
    await this.#flip(({ drained }) => ({
      drained: drained.filter((id) => id !== gpu.id).concat(isDrained ? gpu.id : []),
    }));
  }

  async close(): Promise<void> {
    await this.#watch?.stop();
    if (this.#watch) await this.#saveCosts();
    await this.#inTurn(async () => {
      this.#isClosed = true;
    });
  }

  /** Never rejects: the jobs' own rows hold the latest runs too. */
  async #saveCosts(): Promise<void> {
    await this.#measured
      .write(this.fleet.costs.measured)
      .catch((error: unknown) => this.#options.log.debug(messageOf(error)));
  }

  /** A crash can come between writing an image and recording it. If that job then fails, nothing replaces the file. */
  async #removeLeftovers(): Promise<void> {
    const { fleet, images, log } = this.#options;
    const jobs = fleet.gpus.flatMap(({ assignments }) => assignments.map(({ job }) => job));
    await images
      .unsave(jobs.map(({ id, createdAt }) => ({ id, day: new Date(createdAt) })))
      .catch((error: unknown) => log.warn(`Unfinished images could not be removed (${messageOf(error)}).`));
  }

  #cancel(choose: () => ActiveJob[]): Promise<number> {
    return this.#move(async () => {
      const jobs = choose();
      for (const gpu of this.fleet.gpus) this.reports.unwanted.noteCancelled(gpu, jobs);
      await this.#dispatcher.end(jobs, { status: 'cancelled' });
      return jobs.length;
    });
  }

  #flip(change: (switches: Switches) => Partial<Switches>): Promise<void> {
    return this.#move(async () => {
      const before = (await this.#switches.read()) ?? { paused: false, drained: [] };
      const after = { ...before, ...change(before) };
      await this.#switches.write(after);
      this.#dispatcher.paused = after.paused;
      this.fleet.drain(after.drained);
    });
  }

  #move<T>(step: () => Promise<T> | T): Promise<T> {
    return this.#inTurn(async () => {
      if (this.#isClosed) throw new UserError('unavailable', phrase('queue.stopping'));
      const result = await step();
      // The step is already recorded, so its caller must not hear of this failure. The next check dispatches again.
      await this.#dispatcher
        .dispatch()
        .catch((error: unknown) => this.#options.log.error({ err: error }, 'Dispatch failed.'));
      return result;
    });
  }
}
