import { z } from 'zod';
import { discordId, guildSettingsSchema, MAX_LIST } from '../../core/planning/guilds/settings-schema.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';

export type SettingsView = z.infer<typeof guildSettingsSchema>;

/** A term's length is checked once its line has been split. */
const termLines = z.array(z.string().trim().min(1)).max(MAX_LIST).describe('Commas separate terms');
const changesSchema = guildSettingsSchema.extend({ blocked_terms: termLines }).partial();

export function settingsRoutes(app: App, { guilds, guildEditor }: Pick<Services, 'guilds' | 'guildEditor'>): void {
  const tags = ['settings'];
  const params = z.object({ guildId: discordId });
  const response = { 200: guildSettingsSchema, ...REFUSALS };

  app.get(
    '/api/v1/settings',
    {
      schema: {
        tags,
        summary: 'The Discord servers that have settings or have been used',
        querystring: z.object(PAGE_QUERY),
        response: {
          200: pageSchema(z.object({ guild_id: z.string(), settings: guildSettingsSchema })),
          ...REFUSALS,
        },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await guilds.list(actor, query);
      return { items: items.map((id) => ({ guild_id: id, settings: guilds.settingsOf(id) })), next };
    },
  );

  app.get(
    '/api/v1/settings/:guildId',
    { schema: { tags, summary: "One Discord server's settings", params, response } },
    ({ params: { guildId } }) => guilds.settingsOf(guildId),
  );

  app.patch(
    '/api/v1/settings/:guildId',
    {
      schema: {
        tags,
        summary: 'Change the settings that are given. A list, or `roles`, is replaced whole',
        params,
        body: changesSchema,
        response,
      },
    },
    ({ actor, params: { guildId }, body }) => guildEditor.update(actor, guildId, () => body),
  );
}
