import { codeOf, isDiskFull, UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { ENGLISH, inEnglish, phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { FailureCause } from '../../comfy/client/render-error.js';
import { withoutDetailPasses } from '../../planning/graph/detail-passes.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { ImageStore, StoredImage } from '../gallery/image-store.js';
import type { PixelVerdict } from '../pixels/pixel-check.js';
import type { Assignment } from './active-job.js';
import type { Dispatcher } from './dispatcher.js';
import type { QueueEvents } from './events.js';
import type { Fleet } from './fleet.js';
import type { Gpu } from './gpu.js';
import type { JobStore } from './job-store.js';
import { UnwantedPrompts } from './unwanted-prompts.js';
import { answerSource } from './workers/answer-source.js';
import type { PromptReport, Report, SourceRequest } from './workers/messages.js';

/** The server's fault, whatever the job: it rests, and the job is tried again. */
const SERVER_FAULTS: readonly FailureCause[] = ['lost', 'timeout', 'unreachable'];

/** Looks at a result before anybody can see it. */
export type Inspection = (requestId: string, plan: RenderPlan, pictures: Buffer[]) => Promise<PixelVerdict>;

export interface ReportHandlerOptions {
  dispatcher: Dispatcher;
  fleet: Fleet;
  store: JobStore;
  images: ImageStore;
  events: QueueEvents;
  /** Runs a move after all earlier ones, and then dispatches. */
  move(step: () => Promise<void> | void): Promise<void>;
  maxAttempts: number;
  log: Log;
}

/** Decides what each report of a worker means for its job. */
export class ReportHandler {
  readonly unwanted: UnwantedPrompts;
  readonly #options: ReportHandlerOptions;

  #inspect: Inspection = () => Promise.reject(new Error('No inspection is set.'));

  constructor(options: ReportHandlerOptions) {
    this.#options = options;
    this.unwanted = new UnwantedPrompts(options.dispatcher);
  }

  /** Call it before any worker starts. */
  inspectWith(inspection: Inspection): void {
    this.#inspect = inspection;
  }

  /** Never rejects. A report that could not be recorded comes again, because its task is offered again. */
  async receive(serverId: string, report: Report | SourceRequest): Promise<void> {
    const { fleet, dispatcher, images, move, log } = this.#options;
    const gpu = fleet.gpu(serverId);
    try {
      if (report.type === 'source') return await gpu.send(await answerSource(report, gpu.assignments, images));
      if (report.type !== 'server') return await this.#follow(gpu, report);
      const wasOnline = gpu.online;
      fleet.update(gpu, report);
      if (gpu.online && !wasOnline) dispatcher.offerAll(gpu);
      if (gpu.online !== wasOnline || report.capabilities) await move(() => undefined);
    } catch (error) {
      if (error instanceof UserError) return log.debug(error.message);
      log.error({ err: error }, isDiskFull(error) ? ENGLISH['queue.diskFull'] : 'A report could not be recorded.');
    }
  }

  /** Retries the job if that can help and attempts remain; fails it otherwise. Call it inside a move. */
  async handleFailure(gpu: Gpu, assignment: Assignment, cause: FailureCause, message: Sentence): Promise<void> {
    const { dispatcher, events, maxAttempts, log } = this.#options;
    const { job } = assignment;
    if (assignment.isRecalled && cause === 'lost') {
      return dispatcher.requeue(gpu, assignment, { charged: false, keepPrompt: false });
    }
    // The worker may have died between submitting the prompt and saying so.
    if (cause === 'unreachable') this.unwanted.noteHeld(gpu, assignment.promptId);
    events.emit('attemptFailed', cause);
    if (cause === 'detail_pass') return this.#retryWithoutPasses(gpu, assignment, message);
    const isServerFault = SERVER_FAULTS.includes(cause);
    const charged = hasHadItsTry(gpu, assignment, cause);
    if (isServerFault && charged) gpu.rest();
    // A prompt that was re-attached may have been stopped by Troupe itself, as hung or as unwanted.
    const wasLetGo = cause === 'interrupted' && job.promptId === assignment.promptId;
    const mayHelp = isServerFault || wasLetGo || cause === 'out_of_memory';
    if (mayHelp && job.attempts + Number(charged) < maxAttempts) {
      log.warn(`Job ${job.id} on ${gpu.name}: ${inEnglish(message)} Trying again.`);
      return dispatcher.requeue(gpu, assignment, { charged, keepPrompt: cause === 'unreachable' });
    }
    log.warn(`Job ${job.id} failed on ${gpu.name}: ${inEnglish(message)}`);
    await dispatcher.end([job], { status: 'failed', error: message });
  }

  /** It costs no attempt, because a plan without the passes cannot fail this way again. */
  async #retryWithoutPasses(gpu: Gpu, assignment: Assignment, message: Sentence): Promise<void> {
    const { dispatcher, store, log } = this.#options;
    const { job } = assignment;
    log.warn(
      `Job ${job.id} on ${gpu.name}: ${inEnglish(message)} Update its Impact Pack. Trying again without face and hand passes.`,
    );
    await store.update(job.id, { plan: JSON.stringify(withoutDetailPasses(await store.plan(job.id))) });
    await dispatcher.requeue(gpu, assignment, { charged: false, keepPrompt: false });
  }

  async #follow(gpu: Gpu, report: PromptReport): Promise<void> {
    const { promptId } = report;
    const assignment = gpu.assignments.find((candidate) => candidate.promptId === promptId);
    const mayRemain = report.type === 'submitted' || (report.type === 'failed' && report.cause === 'unreachable');
    if (mayRemain) this.unwanted.noteHeld(gpu, promptId);
    else if (report.type === 'rendered' || report.type === 'failed') this.unwanted.noteEnded(gpu, promptId);
    if (!assignment) {
      // The job was cancelled or given to another server while this worker was not listening.
      const isUnderWay = ['submitted', 'started', 'progress'].includes(report.type);
      if (isUnderWay && !this.unwanted.isWanted(gpu, promptId)) await gpu.send({ type: 'cancel', promptId });
      return;
    }
    switch (report.type) {
      case 'submitted':
        return this.#moveWhileHeld(gpu, assignment, () => {
          if (assignment.stage === 'offered') assignment.stage = 'submitted';
        });
      case 'started':
        return this.#moveWhileHeld(gpu, assignment, () => this.#start(gpu, assignment));
      case 'rendered':
        return this.#moveWhileHeld(gpu, assignment, () => this.#freeSlot(gpu, assignment));
      case 'failed':
        return this.#moveWhileHeld(gpu, assignment, () =>
          this.handleFailure(gpu, assignment, report.cause, report.message),
        );
      case 'finished':
        return this.#store(gpu, assignment, report);
      case 'progress':
        // A remote worker reports the start only once, and this process may be younger than that.
        if (!hasStarted(assignment)) await this.#moveWhileHeld(gpu, assignment, () => this.#start(gpu, assignment));
        // A face pass reports from zero for each face that it finds.
        assignment.fraction = Math.max(assignment.fraction, report.fraction);
        break;
      case 'preview':
        assignment.preview = { bytes: report.bytes, extension: report.extension };
    }
    this.#options.events.emit('progress', assignment.job);
  }

  /** An earlier move may end the job before this one runs. */
  #moveWhileHeld(gpu: Gpu, assignment: Assignment, step: () => Promise<void> | void): Promise<void> {
    return this.#options.move(() => (gpu.assignments.includes(assignment) ? step() : undefined));
  }

  async #start(gpu: Gpu, assignment: Assignment): Promise<void> {
    const { job } = assignment;
    if (hasStarted(assignment)) return;
    Object.assign(assignment, { stage: 'started', startedAt: this.#options.fleet.clock.elapsed(), isRecalled: false });
    const loadsModel = gpu.loadedCheckpoint !== job.checkpoint;
    gpu.loadedCheckpoint = job.checkpoint;
    await this.#options.store.update(job.id, { status: 'running' });
    this.#options.events.emit('started', job, gpu.id, loadsModel);
  }

  #freeSlot(gpu: Gpu, assignment: Assignment): void {
    if (assignment.stage === 'rendered') return;
    Object.assign(assignment, { stage: 'rendered', fraction: 1, isRecalled: false });
    gpu.noteSuccess();
    if (assignment.startedAt === undefined) return;
    const endedAt = this.#options.fleet.clock.elapsed();
    assignment.renderMs = Math.round(endedAt - assignment.startedAt);
    const { costs } = this.#options.fleet;
    costs.learn(assignment.job, assignment.renderMs);
    gpu.timings.record({ cost: costs.msOf(assignment.job), ms: assignment.renderMs, endedAt });
    this.#options.events.emit('rendered', gpu.id, assignment.renderMs);
  }

  /** The file is written outside any move, so that a slow disk holds up no other job. */
  async #store(gpu: Gpu, assignment: Assignment, result: PromptReport & { type: 'finished' }): Promise<void> {
    const { images, dispatcher, move } = this.#options;
    const { job, plan } = assignment;
    if (assignment.isStoring) return;
    assignment.isStoring = true;
    let saved: StoredImage | undefined;
    try {
      const pictures = result.frames?.map((frame) => Buffer.from(frame, 'base64')) ?? [result.bytes];
      const image = await images.save(job.id, new Date(job.createdAt), result.bytes, result.extension);
      saved = image;
      const verdict = await this.#inspect(job.requestId, plan, pictures);
      await move(async () => {
        if (!gpu.assignments.includes(assignment)) return images.remove(image.file);
        this.#freeSlot(gpu, assignment);
        const noted = { ...plan, warnings: [...plan.warnings, ...result.notes] };
        await dispatcher.end([job], { status: 'done', image, verdict, plan: noted, renderMs: assignment.renderMs });
        if (verdict.flag) this.#options.events.emit('flagged');
      });
    } catch (error) {
      // While the job is still held, no row points to the file.
      if (saved && gpu.assignments.includes(assignment)) await images.remove(saved.file);
      const message = isDiskFull(error)
        ? phrase('queue.diskFull')
        : phrase('queue.notStored', { code: codeOf(error) ?? '?' });
      await this.#moveWhileHeld(gpu, assignment, () => this.handleFailure(gpu, assignment, 'storage', message));
    } finally {
      assignment.isStoring = false;
    }
  }
}

function hasStarted({ stage }: Assignment): boolean {
  return stage === 'started' || stage === 'rendered';
}

/** A timeout always counts, or two jobs on a frozen server would take turns behind each other for ever. */
function hasHadItsTry(gpu: Gpu, { stage, wasSecond }: Assignment, cause: FailureCause): boolean {
  if (cause !== 'lost' && cause !== 'unreachable') return true;
  // The server was away before it saw the job, as when both start after a reboot.
  if (stage === 'offered') return gpu.online;
  // It only waited behind the prompt that brought the server down.
  return !(stage === 'submitted' && wasSecond);
}
