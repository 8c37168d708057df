import { type Actor, mayManage } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { ImageStore } from '../gallery/image-store.js';
import { mediaTypeOf } from '../gallery/media-types.js';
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
  image(actor: Actor, jobId: string): Promise<{ bytes: Buffer; mediaType: string }>;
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
  images: ImageStore;
}

export function createJobs({ queue, records, images }: JobsOptions): Jobs {
  async function get(actor: Actor, jobId: string): Promise<JobDetails> {
    const found = await records.job(jobId);
    if (!found || !mayManage(actor, found.request.actor)) throw new UserError('not_found', phrase('queue.unknownJob'));
    return { ...found, standing: queue.standings().find(({ job }) => job.id === jobId) };
  }

  return {
    get,
    async image(actor, jobId): ReturnType<Jobs['image']> {
      const { image, status } = (await get(actor, jobId)).job;
      const bytes = image && (await images.read(image.file));
      if (!image || !bytes) throw new UserError('not_found', `That job has no image. Its status is ${status}.`);
      return { bytes, mediaType: mediaTypeOf(image.file) };
    },
    async preview(actor, jobId): ReturnType<Jobs['preview']> {
      const { job, standing } = await get(actor, jobId);
      const preview = standing?.preview;
      if (!preview) throw new UserError('not_found', `That job has no preview now. Its status is ${job.status}.`);
      return { bytes: preview.bytes, mediaType: mediaTypeOf(`preview.${preview.extension}`) };
    },
    async cancel(actor, jobId): Promise<void> {
      const { status } = (await get(actor, jobId)).job;
      if (status === 'cancelled' || (await queue.cancel(({ id }) => id === jobId)) > 0) return;
      throw new UserError('conflict', phrase('queue.alreadyEnded'));
    },
    async cancelRequest(actor, requestId): Promise<void> {
      const request = await records.request(requestId);
      if (!request) throw new UserError('not_found', phrase('queue.unknownJob'));
      if (!mayManage(actor, request.actor)) throw new UserError('forbidden', phrase('access.ownerOnly'));
      if ((await queue.cancel((job) => job.requestId === requestId)) > 0) return;
      throw new UserError('conflict', phrase('queue.alreadyEnded'));
    },
    cancelOwn: (actor) => queue.cancel(({ ownerId }) => ownerId === actor.id),
  };
}
