import { z } from 'zod';
import { jsonOf } from '../../core/members/privacy/export-files.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import type { App } from '../types.js';

const exportSchema = z.object({
  member_id: z.string(),
  exported_at: z.string(),
  data: z.record(z.string(), z.array(z.record(z.string(), z.unknown()))).describe('Rows by table'),
});
const choiceSchema = z.strictObject({ in_galleries: z.boolean() });

export function privacyRoutes(app: App, { privacy }: Pick<Services, 'privacy'>): void {
  const path = '/api/v1/members/:id';
  const one = { tags: ['privacy'], params: z.object({ id: z.string().describe("The member's Discord id") }) };

  app.get(
    path,
    { schema: { ...one, summary: 'Everything stored about a member', response: { 200: exportSchema, ...REFUSALS } } },
    async ({ actor, params }, reply) => {
      // Fastify sends a stream as it is, so the schema only describes it.
      const json = jsonOf(await privacy.export(actor, params.id));
      return reply.type('application/json; charset=utf-8').send(json as never);
    },
  );

  app.patch(
    path,
    {
      schema: {
        ...one,
        summary: 'Keep a member out of galleries, or let them back in',
        body: choiceSchema,
        response: { 200: choiceSchema, ...REFUSALS },
      },
    },
    async ({ actor, params, body }) => {
      await privacy.setInGalleries(actor, params.id, body.in_galleries);
      return body;
    },
  );

  app.delete(
    path,
    {
      schema: {
        ...one,
        summary: "Delete a member's data and take down their posts",
        response: { 200: z.object({ images: z.number() }), ...REFUSALS },
      },
    },
    ({ actor, params }) => privacy.erase(actor, params.id),
  );
}
