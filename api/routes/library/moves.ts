import { z } from 'zod';
import type { Actor } from '../../../core/base/access/actor.js';
import type { Editor } from '../../../core/curation/editing/editor.js';
import type { Moved } from '../../../core/curation/editing/moves.js';
import { KIND_NAMES } from '../../../core/library/entries/kinds.js';
import { REFUSALS } from '../../errors.js';
import { dropNulls } from '../../json-body.js';
import type { App } from '../../types.js';
import {
  BASE,
  entryParams,
  holdersSchema,
  itemSchema,
  itemView,
  kindNamed,
  pathOf,
  referrersSchema,
  referrersView,
  tags,
} from './shapes.js';

const filled = z.string().trim().min(1).optional();
const namingSchema = z.strictObject({ id: filled, name: filled });
const namersSchema = z.object({ referrers: referrersSchema, holders: holdersSchema });
const movedSchema = itemSchema.extend(namersSchema.shape);

export function moveRoutes(app: App, editor: Editor): void {
  const response = { 200: movedSchema, ...REFUSALS };

  async function movedView(actor: Actor, { entry, referrers, holders }: Moved): Promise<z.infer<typeof movedSchema>> {
    return { ...itemView(await editor.describe(actor, entry)), referrers: referrersView(referrers), holders };
  }

  app.get(
    `${BASE}/:kind/:slug/referrers`,
    {
      schema: {
        tags,
        summary: 'What names this entry',
        params: entryParams,
        response: { 200: namersSchema, ...REFUSALS },
      },
    },
    async ({ actor, params: { kind, slug } }) => ({
      referrers: referrersView(editor.referrers(actor, kindNamed(kind), slug)),
      holders: await editor.holders(actor, kindNamed(kind), slug),
    }),
  );

  app.post(
    `${BASE}/:kind/:slug/clone`,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: 'Copy an entry',
        params: entryParams,
        body: namingSchema.nullish(),
        response: { 201: itemSchema, ...REFUSALS },
      },
    },
    async ({ actor, params, body }, reply) => {
      const copy = await editor.clone(actor, kindNamed(params.kind), params.slug, body ?? {});
      return reply
        .code(201)
        .header('location', pathOf(copy))
        .send(itemView(await editor.describe(actor, copy)));
    },
  );

  app.post(
    `${BASE}/:kind/:slug/rename`,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: 'Change the id, the name or both. References, the cover and the images follow',
        params: entryParams,
        body: namingSchema.refine(({ id, name }) => id ?? name, 'Give an id, a name or both'),
        response,
      },
    },
    async ({ actor, params, body }) =>
      movedView(actor, await editor.rename(actor, kindNamed(params.kind), params.slug, body)),
  );

  app.post(
    `${BASE}/:kind/:slug/transfer`,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: 'Move an entry to another kind, with its LoRA, tags, cover and images',
        params: entryParams,
        body: namingSchema.extend({
          kind: z.preprocess((kind) => String(kind).replace(/s$/, ''), z.enum(KIND_NAMES)),
          data: z.record(z.string(), z.unknown()).optional().describe("Keys to set, such as the new kind's text"),
        }),
        response,
      },
    },
    async ({ actor, params, body }) =>
      movedView(actor, await editor.transfer(actor, kindNamed(params.kind), params.slug, body)),
  );
}
