import { createHash } from 'node:crypto';
import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import type { Entry } from '../../core/library/entries/entry.js';
import type { Kind } from '../../core/library/entries/kinds.js';
import { findEntry } from '../../core/planning/prompt/find-entry.js';
import { selectionSchema } from '../../core/planning/prompt/selection.js';
import { mediaTypeOf } from '../../core/rendering/gallery/media-types.js';
import { entryTerm } from '../../core/rendering/gallery/terms.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { dropNulls } from '../json-body.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import { taskSchema, toTaskView } from '../task-view.js';
import type { App } from '../types.js';
import { PICTURE_UPLOAD, uploadOf } from '../uploads.js';
import { BASE, entryParams, kindNamed, kindParams, nameSchema, nameView, switchQuery } from './library/shapes.js';

const tags = ['covers'];
const ENTRY = `${BASE}/:kind/:slug`;
const ALL = '/api/v1/covers';
const STARTED = { 202: taskSchema, ...REFUSALS };
const CLEARED = { 200: z.object({ cleared: z.number() }), ...REFUSALS };

const oneImage = selectionSchema.omit({ count: true });
const imageSchema = z.object({
  id: z.string(),
  created_at: z.iso.datetime(),
  width: z.number(),
  height: z.number(),
  private: z.boolean(),
  adult: z.boolean(),
  favourites: z.number(),
  image_url: z.string(),
});

export function coverRoutes(app: App, services: Services): void {
  ownCoverRoutes(app, services);
  ownImageRoutes(app, services);
  allCoverRoutes(app, services);
}

export function entryAt({ library }: Pick<Services, 'library'>, { kind, slug }: z.infer<typeof entryParams>): Entry {
  return findEntry(library.current(), kindNamed(kind), slug);
}

function ownCoverRoutes(app: App, services: Services): void {
  const { covers, coverMaker, images, planner } = services;
  const one = { tags, params: entryParams };

  app.get(
    `${ENTRY}/cover`,
    {
      schema: {
        ...one,
        summary: "An entry's cover, or else its newest image with X-Cover-Fallback: true",
        querystring: z.object({
          size: z.coerce
            .number()
            .int()
            .min(32)
            .max(1024)
            .optional()
            .describe('For a WebP of at most this many pixels a side'),
        }),
      },
    },
    async ({ actor, params, query: { size }, headers }, reply) => {
      const entry = entryAt(services, params);
      const none = new UserError('not_found', 'That entry has no cover to show. Upload one, or preview the entry.');
      const cover = await covers.find(actor, entry);
      if (!cover || (cover.isAdult && !planner.allowsAdult(actor))) throw none;
      const etag = `"${createHash('sha256').update(`${cover.file} ${size}`).digest('hex').slice(0, 24)}"`;
      const facts = { 'x-cover-fallback': String(cover.isFallback), 'x-cover-adult': String(cover.isAdult) };
      // The address stays when the cover changes, so a client asks each time, and mostly hears 304.
      const caching = { etag, 'cache-control': 'private, no-cache', ...facts };
      if (headers['if-none-match']?.includes(etag)) return reply.code(304).headers(caching).send();
      const bytes = size ? (await covers.thumbnail(actor, entry, size))?.bytes : await images.read(cover.file);
      if (!bytes) throw none;
      return reply
        .type(size ? 'image/webp' : mediaTypeOf(cover.file))
        .headers(caching)
        .send(bytes);
    },
  );

  app.put(
    `${ENTRY}/cover`,
    {
      ...PICTURE_UPLOAD,
      schema: { ...one, summary: 'Upload a cover, as the raw body', querystring: z.object({ adult: switchQuery }) },
    },
    async (request, reply) => {
      const { actor, params, query } = request;
      await coverMaker.setFromBytes(actor, entryAt(services, params), uploadOf(request), { isAdult: query.adult });
      return reply.code(204).send();
    },
  );

  app.post(
    `${ENTRY}/cover`,
    { schema: { ...one, summary: 'Make an image the cover', body: z.strictObject({ image_id: z.string().max(100) }) } },
    async ({ actor, params, body }, reply) => {
      await coverMaker.promote(actor, entryAt(services, params), body.image_id);
      return reply.code(204).send();
    },
  );

  app.delete(
    `${ENTRY}/cover`,
    { schema: { ...one, summary: "Clear an entry's cover", response: CLEARED } },
    async ({ actor, params }) => ({ cleared: await coverMaker.clear(actor, entryAt(services, params)) }),
  );
}

function ownImageRoutes(app: App, services: Services): void {
  const { coverMaker, gallery } = services;

  app.post(
    `${ENTRY}/preview`,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: 'Render one image of an entry',
        params: entryParams,
        body: oneImage.extend({ as_cover: z.boolean().optional() }).nullish(),
        response: STARTED,
      },
    },
    async ({ actor, params, body }, reply) => {
      const { as_cover = false, ...selection } = body ?? {};
      const task = await coverMaker.preview(actor, entryAt(services, params), selection, as_cover);
      return reply.code(202).send(toTaskView(task));
    },
  );

  app.get(
    `${ENTRY}/gallery`,
    {
      schema: {
        tags,
        summary: 'The images that an entry is in, newest first',
        params: entryParams,
        querystring: z.object(PAGE_QUERY),
        response: { 200: pageSchema(imageSchema), ...REFUSALS },
      },
    },
    async ({ actor, params, query }) => {
      const { kind, id } = entryAt(services, params);
      const { items, next } = await gallery.search(actor, { ...query, terms: [entryTerm(kind, id)] });
      const views = items.map((image) => ({
        ...image,
        created_at: new Date(image.createdAt).toISOString(),
        private: image.isPrivate,
        adult: image.isAdult,
        image_url: `/api/v1/job/${image.id}/image`,
      }));
      return { items: views, next };
    },
  );
}

function allCoverRoutes(app: App, { coverMaker }: Services): void {
  const kind = kindParams.shape.kind.optional();
  const kindOf = (plural: string | undefined): Kind | undefined =>
    plural === undefined ? undefined : kindNamed(plural);

  app.get(
    `${ALL}/missing`,
    {
      schema: {
        tags,
        summary: 'The entries without a cover of their own',
        querystring: z.object({ ...PAGE_QUERY, kind }),
        response: { 200: pageSchema(nameSchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await coverMaker.missing(actor, { ...query, kind: kindOf(query.kind) });
      return { items: items.map(nameView), next };
    },
  );

  app.post(
    `${ALL}/generate`,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: 'Render every missing cover, in idle time',
        body: z.strictObject({ kind, selection: oneImage.optional().describe('Goes into every image') }).nullish(),
        response: STARTED,
      },
    },
    async ({ actor, body }, reply) => {
      const task = await coverMaker.generateMissing(actor, { ...body, kind: kindOf(body?.kind) });
      return reply.code(202).send(toTaskView(task));
    },
  );

  app.delete(
    ALL,
    {
      schema: {
        tags,
        summary: 'Clear every cover, or those of one kind',
        // Strict, because a misspelt filter would clear them all.
        querystring: z.strictObject({ kind, api_key: z.string().optional().describe('In place of the header') }),
        response: CLEARED,
      },
    },
    async ({ actor, query }) => ({ cleared: await coverMaker.clear(actor, { kind: kindOf(query.kind) }) }),
  );
}
