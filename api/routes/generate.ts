import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { previewSchema, toPreview } from '../../core/planning/prompt/preview.js';
import { selectionSchema } from '../../core/planning/prompt/selection.js';
import type { RequestRecord } from '../../core/rendering/queue/records.js';
import type { Services } from '../../core/services.js';
import { ANY_KEY } from '../auth.js';
import { REFUSALS } from '../errors.js';
import { dropNulls } from '../json-body.js';
import type { App } from '../types.js';

export const acceptedSchema = z.object({
  jobs: z.array(z.object({ job_id: z.string(), status: z.literal('queued') })),
});
export type Accepted = z.infer<typeof acceptedSchema>;

const { checkpoint, prompt, negative, seed, width, height, count } = selectionSchema.shape;
const overridesSchema = z
  .object({ checkpoint, extra_positive: prompt, extra_negative: negative, seed, width, height, count })
  .refine((body) => (body.width === undefined) === (body.height === undefined), 'Give width and height together');

export function generateRoutes(app: App, { generation, library }: Pick<Services, 'generation' | 'library'>): void {
  const shared = { config: ANY_KEY, preValidation: dropNulls };
  const tags = ['generate'];
  const response = { 202: acceptedSchema, ...REFUSALS };

  app.post(
    '/api/v1/generate',
    { ...shared, schema: { tags, summary: 'Queue a selection', body: selectionSchema, response } },
    async ({ actor, body }, reply) =>
      reply.code(202).send(accepted(await generation.submit(actor, { selection: body }))),
  );

  app.post(
    '/api/v1/generate/:preset',
    {
      ...shared,
      schema: {
        tags,
        summary: 'Queue a preset',
        params: z.object({ preset: z.string() }),
        body: overridesSchema.nullish(),
        response,
      },
    },
    async ({ actor, params, body }, reply) => {
      const preset = library.current().find('preset', params.preset);
      if (!preset) throw new UserError('not_found', 'There is no such preset. GET /api/v1/presets lists them.');
      const { extra_positive, extra_negative, ...overrides } = body ?? {};
      const selection = { ...overrides, preset: preset.id, prompt: extra_positive, negative: extra_negative };
      return reply.code(202).send(accepted(await generation.submit(actor, { selection })));
    },
  );

  app.post(
    '/api/v1/prompt/preview',
    {
      ...shared,
      schema: {
        tags,
        summary: 'Show the prompt that a selection gives',
        body: selectionSchema,
        response: { 200: previewSchema, ...REFUSALS },
      },
    },
    async ({ actor, body }) => toPreview(await generation.preview(actor, body)),
  );
}

export function accepted({ jobs }: RequestRecord): Accepted {
  return { jobs: jobs.map(({ id }) => ({ job_id: id, status: 'queued' })) };
}
