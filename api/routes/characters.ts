import { z } from 'zod';
import { SHARE_STATUSES } from '../../core/base/db/character-tables.js';
import type { OwnCharacter } from '../../core/library/own/character-store.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';

const characterSchema = z.object({
  id: z.string().describe('It also works as `character` in a selection'),
  name: z.string(),
  member_id: z.string(),
  member_name: z.string(),
  has_portrait: z.boolean(),
  data: z.record(z.string(), z.unknown()).describe("As in a library character's file"),
  shares: z.array(z.object({ guild_id: z.string(), status: z.enum(SHARE_STATUSES) })),
});

export function characterRoutes(app: App, { sharing }: Pick<Services, 'sharing'>): void {
  const tags = ['characters'];
  const params = z.object({ id: z.string() });

  function toView(character: OwnCharacter): z.infer<typeof characterSchema> {
    const { id, name, data, own } = character;
    const shares = sharing.sharesOf(character).map(({ guildId, status }) => ({ guild_id: guildId, status }));
    return {
      id,
      name,
      member_id: own.ownerId,
      member_name: own.ownerName,
      has_portrait: Boolean(own.portrait),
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
