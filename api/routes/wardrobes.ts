import { z } from 'zod';
import type { Wardrobe } from '../../core/curation/wardrobes/wardrobes.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { pageSchema } from '../paging.js';
import type { App } from '../types.js';

const LIBRARY = '/api/v1/library';
const CHARACTER = `${LIBRARY}/characters/:slug`;
const MAX_LINKS = 1000;

const tags = ['wardrobes'];
const name = z.string().trim().min(1).max(200);
const json = z.record(z.string(), z.unknown());
const params = z.object({ slug: name });
const entrySchema = z.object({ id: z.string(), slug: z.string(), name: z.string() });
const wardrobeSchema = z.object({
  character: entrySchema,
  worn: z.object({ outfit: entrySchema.nullable(), embedded: z.string().nullable() }),
  assigned: z.array(entrySchema),
  embedded: z.array(z.string()).describe('The outfits nested in its own file'),
  has_flat: z.boolean().describe('Whether garments stand directly in its `wardrobe`'),
});
export type WardrobeView = z.infer<typeof wardrobeSchema>;

const migrationSchema = z.object({
  backup: z.string().nullable(),
  changed: z.array(z.object({ file: z.string(), outfits: z.array(z.string()) })),
  kept: z.array(z.object({ file: z.string(), reason: z.string() })),
});
const one = { tags, params, response: { 200: wardrobeSchema, ...REFUSALS } };
const created = { tags, response: { 201: wardrobeSchema, ...REFUSALS } };

type Parts = Pick<Services, 'wardrobes'>;

export function wardrobeRoutes(app: App, services: Parts): void {
  outfitRoutes(app, services);
  embeddedRoutes(app, services);
  castingRoutes(app, services);
  app.post(
    `${LIBRARY}/migrate`,
    {
      schema: {
        tags,
        summary: 'Move embedded wardrobes into outfit files',
        body: z.strictObject({ dry_run: z.boolean().optional() }).nullish(),
        response: { 200: migrationSchema, ...REFUSALS },
      },
    },
    ({ actor, body }) => services.wardrobes.migrate(actor, body?.dry_run ?? false),
  );
}

function outfitRoutes(app: App, { wardrobes }: Parts): void {
  const pair = { ...one, params: params.extend({ outfit: name }) };
  app.get(`${CHARACTER}/outfits`, { schema: { ...one, summary: "A character's outfits" } }, async ({ actor, params }) =>
    toView(wardrobes.of(actor, params.slug)),
  );
  app.put(`${CHARACTER}/outfits/:outfit`, { schema: { ...pair, summary: 'Assign an outfit' } }, ({ actor, params }) =>
    wardrobes.assign(actor, params.slug, params.outfit).then(toView),
  );
  app.delete(
    `${CHARACTER}/outfits/:outfit`,
    { schema: { ...pair, summary: 'Unassign an outfit' } },
    ({ actor, params }) => wardrobes.unassign(actor, params.slug, params.outfit).then(toView),
  );
  app.put(
    `${CHARACTER}/active-outfit`,
    { schema: { ...one, summary: 'Switch outfits', body: z.strictObject({ outfit: name.nullable() }) } },
    ({ actor, params, body }) => wardrobes.switchTo(actor, params.slug, body.outfit).then(toView),
  );
  app.get(
    `${LIBRARY}/outfits/:slug/wearers`,
    {
      schema: {
        ...one,
        summary: 'Who wears an outfit',
        response: { 200: pageSchema(entrySchema.extend({ worn: z.boolean() })), ...REFUSALS },
      },
    },
    async ({ actor, params }) => ({
      items: wardrobes.wearers(actor, params.slug).map(({ character, isWorn }) => ({ ...character, worn: isWorn })),
      next: null,
    }),
  );
}

function embeddedRoutes(app: App, { wardrobes }: Parts): void {
  const named = { ...one, params: params.extend({ name }) };
  app.post(
    `${CHARACTER}/embedded`,
    {
      schema: {
        ...created,
        params,
        summary: 'Add an embedded outfit',
        body: z.strictObject({ name, wardrobe: json.default({}) }),
      },
    },
    async ({ actor, params, body }, reply) =>
      reply.code(201).send(toView(await wardrobes.addEmbedded(actor, params.slug, body.name, body.wardrobe))),
  );
  app.patch(
    `${CHARACTER}/embedded/:name`,
    { schema: { ...named, summary: 'Rename an embedded outfit', body: z.strictObject({ name }) } },
    ({ actor, params, body }) => wardrobes.renameEmbedded(actor, params.slug, params.name, body.name).then(toView),
  );
  app.delete(
    `${CHARACTER}/embedded/:name`,
    { schema: { ...named, summary: 'Delete an embedded outfit' } },
    ({ actor, params }) => wardrobes.removeEmbedded(actor, params.slug, params.name).then(toView),
  );
}

function castingRoutes(app: App, { wardrobes }: Parts): void {
  app.post(
    `${LIBRARY}/characters/with-outfit`,
    {
      schema: {
        ...created,
        summary: 'Create a character with a new, an existing or no outfit',
        body: z.strictObject({ character: json, outfit: z.union([name, json]).nullish() }),
      },
    },
    async ({ actor, body }, reply) =>
      reply.code(201).send(toView(await wardrobes.createCharacter(actor, body.character, body.outfit))),
  );
  app.put(
    `${LIBRARY}/looks/:slug/characters`,
    {
      schema: {
        ...one,
        summary: 'Link a look to characters',
        body: z.strictObject({ characters: z.array(name).max(MAX_LINKS) }),
        response: { 200: pageSchema(entrySchema), ...REFUSALS },
      },
    },
    async ({ actor, params, body }) => ({
      items: await wardrobes.link(actor, params.slug, body.characters),
      next: null,
    }),
  );
  app.post(
    `${LIBRARY}/looks/:slug/characters`,
    {
      schema: {
        ...one,
        summary: 'Make a character from a look',
        body: json.nullish(),
        response: { 201: entrySchema, ...REFUSALS },
      },
    },
    async ({ actor, params, body }, reply) =>
      reply.code(201).send(await wardrobes.characterFromLook(actor, params.slug, body ?? {})),
  );
}

function toView({ hasFlat, ...wardrobe }: Wardrobe): z.infer<typeof wardrobeSchema> {
  return { ...wardrobe, has_flat: hasFlat };
}
