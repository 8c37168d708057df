import { type Actor, guildOf, mayManage } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { mediaTypeOf } from '../gallery/media-types.js';
import type { PixelCheck } from '../pixels/pixel-check.js';
import type { ActiveJob } from '../queue/active-job.js';
import type { JobRecord, Records, RequestRecord } from '../queue/records.js';
import type { RenderQueue } from '../queue/render-queue.js';
import type { Standing } from '../queue/standings.js';

export interface JobDetails {
  job: JobRecord;
  request: RequestRecord;
  /** While the job has not ended. */
  standing: Standing | undefined;
}

/** Following and cancelling what was submitted. */
export interface Jobs {
  get(actor: Actor, jobId: string): Promise<JobDetails>;
  imageFile(actor: Actor, jobId: string): Promise<string>;
  preview(actor: Actor, jobId: string): Promise<{ bytes: Buffer; mediaType: string }>;
  /** Cancelling twice is no error. */
  cancel(actor: Actor, jobId: string): Promise<void>;
  cancelRequest(actor: Actor, requestId: string): Promise<void>;
  /** Returns how many there were. */
  cancelOwn(actor: Actor): Promise<number>;
}

export interface JobsOptions {
  queue: RenderQueue;
  records: Records;
  pixels: PixelCheck;
  audit: AuditLog;
}

export function createJobs({ queue, records, pixels, audit }: JobsOptions): Jobs {
  async function get(actor: Actor, jobId: string): Promise<JobDetails> {
    const found = await records.job(jobId);
    if (!found || !mayManage(actor, found.request.actor)) throw new UserError('not_found', phrase('queue.unknownJob'));
    return { ...found, standing: queue.standings().find(({ job }) => job.id === jobId) };
  }

  async function cancel(
    actor: Actor,
    { actor: owner }: RequestRecord,
    which: (job: ActiveJob) => boolean,
  ): Promise<void> {
    if ((await queue.cancel(which)) === 0) throw new UserError('conflict', phrase('queue.alreadyEnded'));
    if (actor.id !== owner.id) await audit.record(actor, 'job.cancelled', owner.id, guildOf(owner));
  }

  return {
    get,
    async imageFile(actor, jobId): Promise<string> {
      const { image, status, error, pixelFlag } = (await get(actor, jobId)).job;
      if (image) return image.file;
      throw new UserError('not_found', (pixelFlag && error) || `That job has no image. Its status is ${status}.`);
    },
    async preview(actor, jobId): ReturnType<Jobs['preview']> {
      const { job, request, standing } = await get(actor, jobId);
      const preview = standing?.preview;
      if (!preview || !(await pixels.passesPreview(request.actor, [job.plan], preview.bytes)))
        throw new UserError('not_found', `That job has no preview now. Its status is ${job.status}.`);
      return { bytes: preview.bytes, mediaType: mediaTypeOf(`preview.${preview.extension}`) };
    },
    async cancel(actor, jobId): Promise<void> {
      const { job, request } = await get(actor, jobId);
      if (job.status !== 'cancelled') await cancel(actor, request, ({ id }) => id === jobId);
    },
    async cancelRequest(actor, requestId): Promise<void> {
      const request = await records.request(requestId);
      if (!request) throw new UserError('not_found', phrase('queue.unknownJob'));
      if (!mayManage(actor, request.actor)) throw new UserError('forbidden', phrase('access.ownerOnly'));
      await cancel(actor, request, (job) => job.requestId === requestId);
    },
    cancelOwn: (actor) => queue.cancel(({ ownerId }) => ownerId === actor.id),
  };
}
