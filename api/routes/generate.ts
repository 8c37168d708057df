import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { previewSchema, toPreview } from '../../core/planning/prompt/preview.js';
import { selectionSchema } from '../../core/planning/prompt/selection.js';
import { USES } from '../../core/rendering/generation/steps.js';
import type { RequestRecord } from '../../core/rendering/queue/records.js';
import { STRENGTH, sourceFrom } from '../../core/rendering/uploads/pictures.js';
import type { Services } from '../../core/services.js';
import { ANY_KEY } from '../auth.js';
import { REFUSALS } from '../errors.js';
import { dropNulls } from '../json-body.js';
import type { App } from '../types.js';
import { PICTURE_UPLOAD, uploadOf } from '../uploads.js';

export const acceptedSchema = z.object({
  jobs: z.array(z.object({ job_id: z.string(), status: z.literal('queued') })),
});
export type Accepted = z.infer<typeof acceptedSchema>;

const { checkpoint, prompt, negative, seed, width, height, count } = selectionSchema.shape;
const overridesSchema = z
  .object({ checkpoint, extra_positive: prompt, extra_negative: negative, seed, width, height, count })
  .refine((body) => (body.width === undefined) === (body.height === undefined), 'Give width and height together');

export const pictureId = z.string().max(100).optional().describe('From POST /api/v1/pictures');
const orderSchema = selectionSchema.extend({
  picture: pictureId,
  use: z.enum(USES).optional().describe('What to do with the picture. Without it, redraw'),
  strength: z.number().min(STRENGTH.least).max(STRENGTH.most).optional().describe('How much a redraw changes'),
});

export function generateRoutes(
  app: App,
  services: Pick<Services, 'generation' | 'library' | 'pictures' | 'steps'>,
): void {
  const { generation, library, pictures, steps } = services;
  const shared = { config: ANY_KEY, preValidation: dropNulls };
  const tags = ['generate'];
  const response = { 202: acceptedSchema, ...REFUSALS };

  app.post(
    '/api/v1/generate',
    { ...shared, schema: { tags, summary: 'Queue a selection', body: orderSchema, response } },
    async ({ actor, body: { picture, use, strength, ...selection } }, reply) => {
      const origin = picture ? { picture: sourceFrom(await pictures.find(actor, picture), strength) } : undefined;
      const order = origin || use ? steps.order(actor, use ?? 'redraw', origin, { selection }) : { selection };
      return reply.code(202).send(accepted(await generation.submit(actor, order)));
    },
  );

  app.post(
    '/api/v1/pictures',
    {
      ...PICTURE_UPLOAD,
      schema: {
        tags,
        summary: 'Hand in a picture to start from, as the raw body',
        response: {
          201: z.object({ id: z.string(), uses: z.array(z.enum(USES)).describe('What some server can do with it') }),
          ...REFUSALS,
        },
      },
    },
    async (request, reply) => {
      const { picture } = await pictures.takeBytes(request.actor, uploadOf(request));
      return reply.code(201).send({ id: picture.hash, uses: ['redraw', ...steps.offered(request.actor)] });
    },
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
