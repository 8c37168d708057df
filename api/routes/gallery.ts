import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { PIXEL_FLAGS } from '../../core/base/db/gallery-tables.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { type ShownPlan, STEPS, type Step, shownPlan } from '../../core/planning/prompt/plan.js';
import { randomSeed } from '../../core/planning/prompt/random.js';
import type { GalleryImage } from '../../core/rendering/gallery/gallery.js';
import { mediaTypeOf } from '../../core/rendering/gallery/media-types.js';
import { parsePeriod } from '../../core/rendering/gallery/period.js';
import { TERM_NAMES, type TermName, termsNamed } from '../../core/rendering/gallery/terms.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import { sendStoredFile } from '../send-file.js';
import type { App } from '../types.js';
import type { Accepted } from './generate.js';

const PATH = '/api/v1/gallery';
const MAX_DELETED_AT_ONCE = 200;
/** An image never changes, but it can be deleted, and no shared cache may keep what needs the key. */
const CACHE_CONTROL = 'private, max-age=86400, immutable';

const imageSchema = z.object({
  id: z.string().describe("Also its job's id"),
  request_id: z.string(),
  created_at: z.string(),
  label: z.string(),
  member_id: z.string(),
  guild_id: z.string().nullable(),
  channel_id: z.string().nullable(),
  private: z.boolean(),
  adult: z.boolean(),
  pixel_flag: z.enum(PIXEL_FLAGS).nullable().describe('What the pixel check made of it, if anything'),
  media_type: z.string(),
  width: z.number(),
  height: z.number(),
  bytes: z.number(),
  favourites: z.number(),
  image_url: z.string().describe('A path on this server. It needs the key too'),
  thumbnail_url: z.string().nullable().describe('Null for a video'),
});
export type GalleryImageView = z.infer<typeof imageSchema>;
export type OpenedImageView = GalleryImageView & { plan: ShownPlan; steps: Step[] };

const openedSchema = imageSchema.extend({
  plan: z.record(z.string(), z.unknown()),
  steps: z.array(z.enum(STEPS)).describe('What some server can derive from it'),
});

const filter = z.string().max(1000).optional();
const time = filter.describe('A day in UTC (2026-03-14), an ISO time, or an age (12h, 7d, 2w)');
const listQuery = z.strictObject({
  ...PAGE_QUERY,
  ...(Object.fromEntries(TERM_NAMES.map((name) => [name, filter])) as Record<TermName, typeof filter>),
  text: filter.describe('Words that the positive prompt must all hold'),
  member_id: filter,
  guild_id: filter,
  favourite_of: filter.describe("A member's id"),
  favourites: z.stringbool().optional().describe('Only images that somebody favourited'),
  since: time,
  until: time,
  api_key: z.string().optional().describe('In place of the header'),
});

export function galleryRoutes(
  app: App,
  services: Pick<
    Services,
    'gallery' | 'images' | 'library' | 'moderation' | 'results' | 'generation' | 'steps' | 'models'
  >,
): void {
  const { gallery, images, library, moderation, results, generation, steps, models } = services;
  const tags = ['gallery'];
  const one = { tags, params: z.object({ id: z.string() }) };

  async function sendFile(request: FastifyRequest, reply: FastifyReply, id: string, side?: number): Promise<unknown> {
    const image = await gallery.get(request.actor, id);
    const etag = `"${image.id}-${side ?? 'full'}"`;
    const headers = { etag, 'cache-control': CACHE_CONTROL, 'x-content-type-options': 'nosniff' };
    if (request.headers['if-none-match']?.includes(etag)) return reply.code(304).headers(headers).send();
    if (side) {
      const { bytes, mediaType } = await gallery.read(request.actor, id, side);
      return reply.type(mediaType).headers(headers).send(bytes);
    }
    const { file } = await gallery.open(request.actor, id);
    return sendStoredFile(images, file, request, reply, headers);
  }

  app.get(
    PATH,
    {
      schema: {
        tags,
        summary: 'Search the images, newest first',
        querystring: listQuery,
        response: { 200: pageSchema(imageSchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const titled = query.lora ? models.find('lora', query.lora) : undefined;
      const lora = titled && titled.displayName === query.lora?.trim() ? titled.name : query.lora;
      const { items, next } = await gallery.search(actor, {
        terms: termsNamed({ ...query, lora }, library.current()),
        text: query.text,
        ownerId: query.member_id,
        guildId: query.guild_id,
        favouriteOf: query.favourite_of,
        favourited: query.favourites,
        ...parsePeriod(query),
        cursor: query.cursor,
        limit: query.limit,
      });
      return { items: items.map(toView), next };
    },
  );

  app.get(
    `${PATH}/:id`,
    {
      schema: {
        ...one,
        summary: 'One image, with its plan',
        response: { 200: openedSchema, ...REFUSALS },
      },
    },
    async ({ actor, params }) => {
      const image = await gallery.open(actor, params.id);
      return {
        ...toView(image),
        plan: shownPlan(image.plan),
        steps: image.width > 0 ? steps.offered(actor, image.plan) : [],
      };
    },
  );

  app.get(`${PATH}/:id/image`, { schema: { ...one, summary: 'Download an image' } }, (request, reply) =>
    sendFile(request, reply, request.params.id),
  );

  app.get(
    `${PATH}/:id/thumbnail`,
    {
      schema: {
        ...one,
        summary: 'A small WebP of an image',
        querystring: z.object({ size: z.coerce.number().int().min(32).max(1024).default(256) }),
      },
    },
    (request, reply) => sendFile(request, reply, request.params.id, request.query.size),
  );

  app.post(
    `${PATH}/:id/remake`,
    {
      schema: {
        ...one,
        summary: "Render an image's stored plan again",
        body: z.strictObject({ new_seed: z.boolean().optional() }).nullish(),
        response: {
          202: z.object({ jobs: z.array(z.object({ job_id: z.string(), status: z.literal('queued') })) }),
          ...REFUSALS,
        },
      },
    },
    async ({ actor, params, body }, reply) => {
      const { requestId, plan } = await gallery.open(actor, params.id);
      const request = await results.open(actor, requestId);
      const job = request.jobs.find(({ id }) => id === params.id);
      if (!job?.image) throw new UserError('not_found', phrase('result.gone'));
      const seed = body?.new_seed ? randomSeed() : plan.seed;
      const order = results.revise(actor, { request, job: { ...job, image: job.image } }, { seed });
      const plans = [{ ...plan, seed, warnings: [] }];
      const { jobs } = await generation.submit(actor, { ...order, plans });
      const accepted: Accepted = { jobs: jobs.map(({ id }) => ({ job_id: id, status: 'queued' })) };
      return reply.code(202).send(accepted);
    },
  );

  app.delete(`${PATH}/:id`, { schema: { ...one, summary: 'Delete an image' } }, async ({ actor, params }, reply) => {
    const deleted = await moderation.removeImages(actor, [params.id]);
    if (deleted.length === 0) throw new UserError('not_found', phrase('result.gone'));
    return reply.code(204).send();
  });

  app.post(
    `${PATH}/delete`,
    {
      schema: {
        tags,
        summary: 'Delete several images',
        body: z.strictObject({
          ids: z.array(z.string().max(100)).min(1).max(MAX_DELETED_AT_ONCE),
          keep_posts: z.boolean().optional().describe('Leave their copies in Discord, which otherwise go too'),
        }),
        response: { 200: z.object({ deleted: z.array(z.string()), missing: z.array(z.string()) }), ...REFUSALS },
      },
    },
    async ({ actor, body: { ids, keep_posts } }) => {
      const deleted = await (keep_posts ? gallery.removeMany(actor, ids) : moderation.removeImages(actor, ids));
      return { deleted, missing: [...new Set(ids)].filter((id) => !deleted.includes(id)) };
    },
  );
}

function toView(image: GalleryImage): GalleryImageView {
  const { id, label, width, height, bytes, favourites } = image;
  return {
    ...{ id, label, width, height, bytes, favourites },
    request_id: image.requestId,
    created_at: new Date(image.createdAt).toISOString(),
    member_id: image.ownerId,
    guild_id: image.guildId,
    channel_id: image.channelId,
    private: image.isPrivate,
    adult: image.isAdult,
    pixel_flag: image.pixelFlag,
    media_type: mediaTypeOf(image.file),
    image_url: `${PATH}/${id}/image`,
    thumbnail_url: width > 0 ? `${PATH}/${id}/thumbnail` : null,
  };
}
