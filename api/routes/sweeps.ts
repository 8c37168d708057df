import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { objectOf } from '../../core/base/common/loose.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { sweepSchema, weightSchema } from '../../core/curation/sweeps/plan-sweep.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { dropNulls } from '../json-body.js';
import { taskSchema, toTaskView, withEnglishError } from '../task-view.js';
import type { App } from '../types.js';
import { entryAt } from './covers.js';
import { BASE, entryParams } from './library/shapes.js';

const PATH = '/api/v1/sweeps';

const sweepView = z.object({
  id: z.string(),
  lora: z.string().nullable().describe('Null when checkpoints are compared'),
  seed: z.string(),
  adult: z.boolean(),
  cells: z.array(
    z.object({
      value: z.union([z.number(), z.string()]).describe('The weight or the checkpoint'),
      status: z.string(),
      error: z.string().nullable(),
      image_id: z.string().nullable(),
    }),
  ),
});
export type SweepView = z.infer<typeof sweepView>;

const weightBody = z
  .strictObject({ weight: weightSchema, min: weightSchema, max: weightSchema })
  .partial()
  .refine((body) => ['weight', 'max,min'].includes(Object.keys(body).sort().join()), 'Give weight, or min and max');

export function sweepRoutes(app: App, services: Pick<Services, 'sweeps' | 'library'>): void {
  const { sweeps } = services;
  const tags = ['sweeps'];
  const one = { tags, params: z.object({ id: z.string() }) };
  const started = { 202: taskSchema, ...REFUSALS };

  app.post(
    PATH,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: 'Render any LoRA at several weights, or compare checkpoints',
        body: sweepSchema.omit({ entry: true }),
        response: started,
      },
    },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await sweeps.start(actor, body))),
  );

  app.post(
    `${BASE}/:kind/:slug/strengths`,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: "Render an entry's LoRA at several weights",
        params: entryParams,
        body: sweepSchema.omit({ entry: true, lora: true, checkpoints: true }).nullish(),
        response: started,
      },
    },
    async ({ actor, params, body }, reply) => {
      const { kind, slug } = entryAt(services, params);
      return reply.code(202).send(toTaskView(await sweeps.start(actor, { ...body, entry: { kind, slug } })));
    },
  );

  app.get(
    `${PATH}/:id`,
    { schema: { ...one, summary: 'The cells of a sweep', response: { 200: sweepView, ...REFUSALS } } },
    async ({ actor, params }) => {
      const { request, lora = null, seed, cells } = await sweeps.get(actor, params.id);
      const views = cells.map(({ job, value }) => ({ ...withEnglishError(job), value, image_id: job.image && job.id }));
      return { id: request.id, lora, seed, adult: request.isAdult, cells: views };
    },
  );

  app.get(
    `${PATH}/:id/sheet`,
    { schema: { ...one, summary: 'The contact sheet, as a PNG' } },
    async (request, reply) => {
      const sheet = await sweeps.sheet(await sweeps.get(request.actor, request.params.id));
      if (!sheet) throw new UserError('not_found', phrase('sweep.gone'));
      return reply.type('image/png').send(sheet);
    },
  );

  app.put(
    `${BASE}/:kind/:slug/lora-weight`,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: "Save the weight of an entry's LoRA, or a range to draw it from",
        params: entryParams,
        body: weightBody,
        response: { 200: z.object({ lora: z.record(z.string(), z.unknown()) }), ...REFUSALS },
      },
    },
    async ({ actor, params, body }) => {
      const { data } = await sweeps.saveWeight(actor, entryAt(services, params), Object.values(body));
      return { lora: objectOf(data.lora) };
    },
  );
}
