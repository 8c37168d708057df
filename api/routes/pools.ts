import { z } from 'zod';
import { definitionSchema, filtersSchema, newPoolSchema } from '../../core/models/pools/definition.js';
import type { Members } from '../../core/models/pools/pools.js';
import { recommendedWeight } from '../../core/planning/prompt/model-facts.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';

const own = { name: z.string(), position: z.string().nullable().describe('The LoRA that the cycler gave last') };
const poolSchema = definitionSchema.extend(own);
/** What was read can be sent back. */
const replacementSchema = poolSchema.partial({ name: true, position: true });

const membersSchema = pageSchema(
  z.object({
    id: z.string(),
    name: z.string(),
    base_model: z.string().nullable(),
    weight: z.number().describe('Recommended'),
    servers: z.array(z.string()).describe('A member that no server has is never drawn'),
  }),
).extend({ total: z.number() });

export function poolRoutes(app: App, { pools }: Pick<Services, 'pools'>): void {
  const tags = ['pools'];
  const querystring = z.object(PAGE_QUERY);
  const params = z.object({ name: z.string() });
  const one = { tags, params, response: { 200: poolSchema, ...REFUSALS } };
  const members = { tags, querystring, response: { 200: membersSchema, ...REFUSALS } };

  app.get(
    '/api/v1/pools',
    { schema: { tags, summary: 'List pools', querystring, response: { 200: pageSchema(poolSchema), ...REFUSALS } } },
    ({ actor, query }) => pools.list(actor, query),
  );

  app.post(
    '/api/v1/pools',
    { schema: { tags, summary: 'Add a pool', body: newPoolSchema, response: { 201: poolSchema, ...REFUSALS } } },
    async ({ actor, body }, reply) => reply.code(201).send(await pools.add(actor, body)),
  );

  app.post(
    '/api/v1/pools/preview',
    { schema: { ...members, summary: 'List the LoRAs that pass some filters', body: filtersSchema } },
    async ({ actor, body, query }) => toView(await pools.preview(actor, body, query)),
  );

  app.get('/api/v1/pools/:name', { schema: { ...one, summary: 'Read a pool' } }, ({ actor, params }) =>
    pools.get(actor, params.name),
  );

  app.put(
    '/api/v1/pools/:name',
    { schema: { ...one, summary: 'Replace a pool, keeping its name and position', body: replacementSchema } },
    ({ actor, params, body: { name: _, position: __, ...definition } }) =>
      pools.replace(actor, params.name, definition),
  );

  app.delete('/api/v1/pools/:name', { schema: { ...one, summary: 'Remove a pool' } }, ({ actor, params }) =>
    pools.remove(actor, params.name),
  );

  app.get(
    '/api/v1/pools/:name/members',
    { schema: { ...members, params, summary: "List a pool's LoRAs, in the cycler's order" } },
    async ({ actor, params, query }) => toView(await pools.members(actor, params.name, query)),
  );

  app.post(
    '/api/v1/pools/:name/rewind',
    { schema: { ...one, summary: "Send a pool's cycler back to the start" } },
    ({ actor, params }) => pools.rewind(actor, params.name),
  );
}

function toView({ items, ...page }: Members): z.infer<typeof membersSchema> {
  return {
    ...page,
    items: items.map((model) => {
      const { id, name, baseModel, servers } = model;
      return { id, name, base_model: baseModel, weight: recommendedWeight(model), servers };
    }),
  };
}
