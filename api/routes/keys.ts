import { z } from 'zod';
import type { NamedKey } from '../../core/base/access/api-keys.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { pageSchema } from '../paging.js';
import type { App } from '../types.js';
import { sessionRoutes } from './session.js';

const keySchema = z.object({ id: z.string(), name: z.string(), created_at: z.iso.datetime() });
export type KeyView = z.infer<typeof keySchema>;
const nameSchema = z
  .string()
  .trim()
  .min(1)
  .max(60)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'must be one line of text');

export function keyRoutes(app: App, { keys, audit }: Pick<Services, 'keys' | 'audit'>): void {
  const tags = ['keys'];
  sessionRoutes(app, { keys });

  app.post(
    '/api/key/regenerate',
    {
      schema: {
        tags,
        summary: 'Replace the admin key. The new one is shown only here',
        response: { 200: z.object({ api_key: z.string() }), ...REFUSALS },
      },
    },
    async ({ actor }) => {
      const api_key = await keys.regenerate(actor);
      await audit.record(actor, 'key.replaced', 'admin');
      return { api_key };
    },
  );

  app.get(
    '/api/v1/keys',
    { schema: { tags, summary: 'List the named keys', response: { 200: pageSchema(keySchema), ...REFUSALS } } },
    async ({ actor }) => ({ items: (await keys.list(actor)).map(toKeyView), next: null }),
  );

  app.post(
    '/api/v1/keys',
    {
      schema: {
        tags,
        summary: 'Make a key that can only generate. It is shown only here',
        body: z.strictObject({ name: nameSchema }),
        response: { 201: keySchema.extend({ api_key: z.string() }), ...REFUSALS },
      },
    },
    async ({ actor, body }, reply) => {
      const made = await keys.create(actor, body.name);
      await audit.record(actor, 'key.created', `${made.id} (${made.name})`);
      return reply.code(201).send({ ...toKeyView(made), api_key: made.key });
    },
  );

  app.delete(
    '/api/v1/keys/:id',
    { schema: { tags, summary: 'Revoke a named key', params: z.object({ id: z.string() }) } },
    async ({ actor, params }, reply) => {
      await keys.revoke(actor, params.id);
      await audit.record(actor, 'key.revoked', params.id);
      return reply.code(204).send();
    },
  );
}

function toKeyView({ id, name, createdAt }: NamedKey): z.infer<typeof keySchema> {
  return { id, name, created_at: new Date(createdAt).toISOString() };
}
