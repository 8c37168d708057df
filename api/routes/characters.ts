import { z } from 'zod';
import { SHARE_STATUSES } from '../../core/base/db/character-tables.js';
import type { OwnCharacter } from '../../core/library/own/character-store.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import { sendStoredFile } from '../send-file.js';
import type { App } from '../types.js';

const characterSchema = z.object({
  id: z.string().describe('It also works as `character` in a selection'),
  name: z.string(),
  member_id: z.string(),
  member_name: z.string(),
  has_portrait: z.boolean(),
  revision: z.number().describe('Counts her edits'),
  data: z.record(z.string(), z.unknown()).describe("As in a library character's file"),
  shares: z.array(z.object({ guild_id: z.string(), status: z.enum(SHARE_STATUSES) })),
});

export type CharacterView = z.infer<typeof characterSchema>;

export function characterRoutes(app: App, { sharing, images }: Pick<Services, 'sharing' | 'images'>): void {
  const tags = ['characters'];
  const params = z.object({ id: z.string() });

  function toView(character: OwnCharacter): CharacterView {
    const { id, name, data, own } = character;
    const shares = sharing.sharesOf(character).map(({ guildId, status }) => ({ guild_id: guildId, status }));
    return {
      id,
      name,
      member_id: own.ownerId,
      member_name: own.ownerName,
      has_portrait: Boolean(own.portrait),
      revision: own.revision,
      data,
      shares,
    };
  }

  app.get(
    '/api/v1/characters',
    {
      schema: {
        tags,
        summary: "List members' own characters",
        querystring: z.object({ ...PAGE_QUERY, member_id: z.string().optional(), guild_id: z.string().optional() }),
        response: { 200: pageSchema(characterSchema), ...REFUSALS },
      },
    },
    async ({ actor, query: { member_id: ownerId, guild_id: guildId, ...page } }) => {
      const { items, next } = await sharing.listAll(actor, { ...page, ownerId, guildId });
      return { items: items.map(toView), next };
    },
  );

  app.get(
    '/api/v1/characters/:id/portrait',
    { schema: { tags, summary: "The portrait of a member's character", params } },
    async (request, reply) => {
      const file = await sharing.portraitOf(request.actor, request.params.id);
      return sendStoredFile(images, file, request, reply, {
        'cache-control': 'private, no-cache',
        'x-content-type-options': 'nosniff',
      });
    },
  );

  app.put(
    '/api/v1/characters/:id/shares/:guild_id',
    {
      schema: {
        tags,
        summary: "Approve a member's character in a server, or take her down there",
        params: params.extend({ guild_id: z.string() }),
        body: z.strictObject({
          status: z.enum(['shared', 'taken_down']),
          revision: z.int().optional().describe('The one that you saw. A later one is not approved'),
        }),
        response: { 200: characterSchema, ...REFUSALS },
      },
    },
    async ({ actor, params: { id, guild_id }, body }) =>
      toView(await sharing.decide(actor, guild_id, id, body.status, body.revision)),
  );

  app.post(
    '/api/v1/characters/:id/promote',
    {
      schema: {
        tags,
        summary: "Copy a member's character into the library",
        params,
        response: { 201: z.object({ id: z.string(), slug: z.string() }), ...REFUSALS },
      },
    },
    async ({ actor, params }, reply) => reply.code(201).send(await sharing.promote(actor, params.id)),
  );
}
