import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { Editor } from '../../../core/curation/editing/editor.js';
import type { Stored } from '../../../core/curation/editing/reader.js';
import type { Data } from '../../../core/curation/editing/stored.js';
import { REFUSALS } from '../../errors.js';
import { PAGE_QUERY, pageSchema } from '../../paging.js';
import type { App } from '../../types.js';
import {
  BASE,
  entryParams,
  ifMatchHeader,
  itemSchema,
  itemView,
  kindNamed,
  kindParams,
  pathOf,
  switchQuery,
  tags,
} from './shapes.js';
import { keepSource, sourceOf } from './source.js';

/** The editor judges it. A zod object would hand on a copy, without a key such as `__proto__`. */
const entrySchema = z.unknown().meta({ type: 'object', description: `An entry. GET ${BASE} has each kind's schema` });

export function entryRoutes(app: App, editor: Editor): void {
  const response = { 200: entrySchema, ...REFUSALS };

  app.get(
    `${BASE}/:kind`,
    {
      schema: {
        tags,
        summary: 'List the entries of one kind, in id order',
        params: kindParams,
        querystring: z.object({
          ...PAGE_QUERY,
          query: z.string().max(200).optional().describe('Words from the id, the name, the tags or the LoRA'),
          tag: z.string().max(200).optional(),
          has_cover: switchQuery,
          has_lora: switchQuery,
          adult: switchQuery,
        }),
        response: { 200: pageSchema(itemSchema).extend({ total: z.number() }), ...REFUSALS },
      },
    },
    async ({ actor, params, query: { has_cover: hasCover, has_lora: hasLora, adult: isAdult, ...query } }) => {
      const page = await editor.list(actor, kindNamed(params.kind), { ...query, hasCover, hasLora, isAdult });
      return { ...page, items: page.items.map(itemView) };
    },
  );

  app.post(
    `${BASE}/:kind`,
    {
      preParsing: keepSource,
      schema: {
        tags,
        summary: 'Create an entry. Location has its address',
        params: kindParams,
        body: entrySchema,
        response: { 201: entrySchema, ...REFUSALS },
      },
    },
    async (request, reply) => {
      const { actor, params, body } = request;
      const entry = await editor.create(actor, kindNamed(params.kind), body as Data, sourceOf(request));
      return send(reply.code(201).header('location', pathOf(entry)), editor.read(actor, entry.kind, entry.id));
    },
  );

  app.get(
    `${BASE}/:kind/:slug`,
    { schema: { tags, summary: "An entry's JSON as stored, with an ETag", params: entryParams, response } },
    ({ actor, params }, reply) => send(reply, editor.read(actor, kindNamed(params.kind), params.slug)),
  );

  app.put(
    `${BASE}/:kind/:slug`,
    {
      preParsing: keepSource,
      schema: {
        tags,
        summary: 'Replace an entry. A stale If-Match gets 412',
        params: entryParams,
        headers: ifMatchHeader,
        body: entrySchema,
        response,
      },
    },
    async (request, reply) => {
      const { actor, params, body, headers } = request;
      const kind = kindNamed(params.kind);
      const { id } = await editor.replace(
        actor,
        kind,
        params.slug,
        body as Data,
        headers['if-match'],
        sourceOf(request),
      );
      return send(reply, editor.read(actor, kind, id));
    },
  );

  app.put(
    `${BASE}/:kind/:slug/default-fields`,
    {
      schema: {
        tags,
        summary: 'Choose the fields that prompts use unless told otherwise. An empty list means all',
        params: entryParams,
        body: z.strictObject({ default_fields: z.array(z.string()).max(200) }),
        response,
      },
    },
    async ({ actor, params, body }, reply) => {
      const { kind, id } = await editor.saveDefaultFields(
        actor,
        kindNamed(params.kind),
        params.slug,
        body.default_fields,
      );
      return send(reply, editor.read(actor, kind, id));
    },
  );
}

/** As bytes, because serialising an object would reorder its integer keys and round its long numbers. */
function send(reply: FastifyReply, { json, etag }: Stored): FastifyReply {
  return reply.header('etag', etag).type('application/json; charset=utf-8').send(Buffer.from(json));
}
