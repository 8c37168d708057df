import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { expressionSheet, expressionZip } from '../../core/curation/sweeps/expression-set.js';
import { STEPS } from '../../core/planning/prompt/plan.js';
import { selectionSchema } from '../../core/planning/prompt/selection.js';
import type { Order } from '../../core/rendering/generation/generation.js';
import { STRENGTH, sourceFrom } from '../../core/rendering/uploads/pictures.js';
import type { Services } from '../../core/services.js';
import { ANY_KEY } from '../auth.js';
import { REFUSALS } from '../errors.js';
import { dropNulls } from '../json-body.js';
import type { App } from '../types.js';
import { accepted, acceptedSchema, pictureId } from './generate.js';

const { prompt, aspect, character } = selectionSchema.shape;
const bodySchema = z.strictObject({
  action: z.enum(['vary', 'upscale', ...STEPS]),
  prompt: prompt.describe('The instruction, the motion, what to add, or for expressions "all" or their names'),
  aspect: aspect.describe('For extend: a shape to grow to, or out, left, right, up or down'),
  character: character.describe('For pose: who to draw'),
  second_picture: pictureId.describe('For change: an id from POST /api/v1/pictures'),
});

export function deriveRoutes(
  app: App,
  services: Pick<Services, 'jobs' | 'results' | 'steps' | 'generation' | 'images' | 'pictures'>,
): void {
  const { jobs, results, steps, generation, images, pictures } = services;
  const shared = { tags: ['jobs'], params: z.object({ id: z.string() }) };

  app.post(
    '/api/v1/job/:id/derive',
    {
      config: ANY_KEY,
      preValidation: dropNulls,
      schema: {
        ...shared,
        summary: "Get on from a job's picture",
        body: bodySchema,
        response: { 202: acceptedSchema, ...REFUSALS },
      },
    },
    async ({ actor, params, body: { action, second_picture, ...selection } }, reply) => {
      const { request, job } = await jobs.get(actor, params.id);
      if (!job.image)
        throw new UserError('conflict', `That job has no image to start from. Its status is ${job.status}.`);
      const picked = { request, job: { ...job, image: job.image } };
      const second = second_picture ? sourceFrom(await pictures.find(actor, second_picture)) : undefined;
      const order = (): Order | Promise<Order> => {
        if (action === 'upscale') return results.upscale(actor, picked);
        if (action !== 'vary') return steps.order(actor, action, steps.originOf(actor, picked), { selection, second });
        if (!selection.prompt) return results.vary(actor, picked, 'subtle');
        const { picture } = steps.originOf(actor, picked);
        return steps.order(
          actor,
          'redraw',
          { picture: { ...picture, strength: STRENGTH.usual }, result: picked },
          { selection },
        );
      };
      return reply.code(202).send(accepted(await generation.submit(actor, await order())));
    },
  );

  for (const [name, type, make] of [
    ['sheet', 'image/png', expressionSheet],
    ['zip', 'application/zip', expressionZip],
  ] as const) {
    app.get(
      `/api/v1/job/:id/${name}`,
      {
        config: ANY_KEY,
        schema: { ...shared, summary: `The ${name} of the set of expressions that a job is part of` },
      },
      async ({ actor, params }, reply) => {
        const { request, job } = await jobs.get(actor, params.id);
        const bytes = job.plan.expression && (await make(request, images));
        if (!bytes)
          throw new UserError('not_found', 'That job is no part of a set of expressions, or none is done yet.');
        return reply.type(type).header('x-content-type-options', 'nosniff').send(bytes);
      },
    );
  }
}
