import { z } from 'zod';
import type { Editor } from '../../../core/curation/editing/editor.js';
import { REFUSALS } from '../../errors.js';
import { PAGE_QUERY, pageSchema } from '../../paging.js';
import type { App } from '../../types.js';
import {
  BASE,
  entryParams,
  holdersSchema,
  ifMatchHeader,
  itemSchema,
  itemView,
  kindNamed,
  nameSchema,
  nameView,
  referrersSchema,
  referrersView,
  switchQuery,
  tags,
} from './shapes.js';

const deletedSchema = nameSchema.extend({
  trash_id: z.string().nullable(),
  deleted_model: z.string().nullable(),
  referrers: referrersSchema,
  holders: holdersSchema,
});
const trashedSchema = nameSchema.extend({ trash_id: z.string(), deleted_at: z.string() });

export function trashRoutes(app: App, { trash, describe }: Editor): void {
  const params = z.object({ trashId: z.string() });

  app.delete(
    `${BASE}/:kind/:slug`,
    {
      schema: {
        tags,
        summary: 'Move an entry to the trash, and list what refers to it',
        params: entryParams,
        headers: ifMatchHeader,
        querystring: z.object({
          hard: switchQuery.describe('Delete it for good'),
          delete_model: switchQuery.describe('With `hard`: delete its LoRA or checkpoint file too'),
        }),
        response: { 200: deletedSchema, ...REFUSALS },
      },
    },
    async ({ actor, params: { kind, slug }, query, headers }) => {
      const how = { isHard: query.hard, withModel: query.delete_model, ifMatch: headers['if-match'] };
      const deleted = await trash.delete(actor, kindNamed(kind), slug, how);
      const { entry, trashId = null, model = null, holders } = deleted;
      const referrers = referrersView(deleted.referrers);
      return { ...nameView(entry), trash_id: trashId, deleted_model: model, referrers, holders };
    },
  );

  app.get(
    `${BASE}/trash`,
    {
      schema: {
        tags,
        summary: 'The deleted entries, newest first',
        querystring: z.object(PAGE_QUERY),
        response: { 200: pageSchema(trashedSchema), ...REFUSALS },
      },
    },
    ({ actor, query }) => {
      const { items, next } = trash.list(actor, query);
      const views = items.map(({ entry, trashId, deletedAt }) => ({
        ...nameView(entry),
        trash_id: trashId,
        deleted_at: new Date(deletedAt).toISOString(),
      }));
      return { items: views, next };
    },
  );

  app.post(
    `${BASE}/trash/:trashId/restore`,
    {
      schema: {
        tags,
        summary: 'Put a deleted entry back',
        params,
        body: z
          .strictObject({ id: z.string().trim().min(1).max(1000).optional().describe('If its own is taken') })
          .nullish(),
        response: { 200: itemSchema, ...REFUSALS },
      },
    },
    async ({ actor, params: { trashId }, body }) =>
      itemView(await describe(actor, await trash.restore(actor, trashId, body?.id))),
  );

  app.delete(
    `${BASE}/trash/:trashId`,
    {
      schema: {
        tags,
        summary: 'Delete an entry in the trash for good',
        params,
        response: { 204: z.null(), ...REFUSALS },
      },
    },
    async ({ actor, params: { trashId } }, reply) => {
      await trash.purge(actor, trashId);
      return reply.code(204).send(null);
    },
  );
}
