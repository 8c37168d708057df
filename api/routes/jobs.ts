import { z } from 'zod';
import { inEnglish } from '../../core/base/i18n/phrases.js';
import { previewSchema, toPreview } from '../../core/planning/prompt/preview.js';
import { imageLabel } from '../../core/rendering/gallery/label.js';
import { mediaTypeOf } from '../../core/rendering/gallery/media-types.js';
import type { JobDetails } from '../../core/rendering/generation/jobs.js';
import type { Services } from '../../core/services.js';
import { ANY_KEY } from '../auth.js';
import { REFUSALS } from '../errors.js';
import { sendStoredFile } from '../send-file.js';
import type { App } from '../types.js';

const jobSchema = z.object({
  id: z.string(),
  label: z.string(),
  status: z.enum(['pending', 'running', 'done', 'failed', 'cancelled']),
  error: z.string().nullable(),
  result: z
    .object({
      image_url: z.string().describe('A path on this server. It needs the key too'),
      seed: z.string(),
      width: z.number(),
      height: z.number(),
      media_type: z.string(),
    })
    .nullable(),
  position: z.number().nullable().describe('0 while rendering, 1 when next, null once ended'),
  progress: z.number().describe('From 0 to 1'),
  wait_ms: z.number().nullable().describe('Estimated time until the image exists'),
  plan: previewSchema,
});
export type JobView = z.infer<typeof jobSchema>;

export function jobRoutes(app: App, { jobs, images }: Pick<Services, 'jobs' | 'images'>): void {
  const shared = { tags: ['jobs'], params: z.object({ id: z.string() }) };
  const schema = { ...shared, response: { 200: jobSchema, ...REFUSALS } };

  for (const [url, deprecated] of [
    ['/api/v1/job/:id', false],
    ['/api/queue/:id/status', true],
  ] as const) {
    app.get(
      url,
      { config: ANY_KEY, schema: { ...schema, summary: 'Follow a job', deprecated } },
      async ({ actor, params }) => toJobView(await jobs.get(actor, params.id)),
    );
  }

  app.delete(
    '/api/v1/job/:id',
    { config: ANY_KEY, schema: { ...schema, summary: 'Cancel a job' } },
    async ({ actor, params }) => {
      await jobs.cancel(actor, params.id);
      return toJobView(await jobs.get(actor, params.id));
    },
  );

  const noSniffing = { 'x-content-type-options': 'nosniff' };

  app.get(
    '/api/v1/job/:id/image',
    { config: ANY_KEY, schema: { ...shared, summary: "Download a job's image" } },
    async (request, reply) => {
      const file = await jobs.imageFile(request.actor, request.params.id);
      return sendStoredFile(images, file, request, reply, { ...noSniffing, 'cache-control': 'private' });
    },
  );

  app.get(
    '/api/v1/job/:id/preview',
    { config: ANY_KEY, schema: { ...shared, summary: 'The latest preview of a job that is rendering' } },
    async ({ actor, params }, reply) => {
      const { bytes, mediaType } = await jobs.preview(actor, params.id);
      return reply
        .type(mediaType)
        .headers({ ...noSniffing, 'cache-control': 'no-store' })
        .send(bytes);
    },
  );
}

export function toJobView({ job, request, standing }: JobDetails): JobView {
  const { id, status, error, image, plan } = job;
  return {
    id,
    label: imageLabel(request, plan),
    status,
    error: error && inEnglish(error),
    result: image && {
      image_url: `/api/v1/job/${id}/image`,
      seed: plan.seed,
      width: image.width,
      height: image.height,
      media_type: mediaTypeOf(image.file),
    },
    position: standing?.position ?? null,
    progress: status === 'done' ? 1 : (standing?.fraction ?? 0),
    wait_ms: standing?.waitMs ?? null,
    plan: toPreview(plan),
  };
}
