import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { troupeVersion } from '../../core/base/common/version.js';
import { KIND_NAMES } from '../../core/library/entries/kinds.js';
import { DISCORD_STATES, type DiscordView } from '../../core/planning/guilds/discord-view.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { pageSchema } from '../paging.js';
import type { App } from '../types.js';

const READY_SHOWN = 5;

const statusSchema = z.object({
  version: z.string(),
  started_at: z.iso.datetime(),
  allow_adult: z.boolean(),
  discord: z.object({
    state: z.enum(DISCORD_STATES).describe('`off` without a token, and `refused` with a wrong one'),
    bot_name: z.string().nullable(),
    invite_url: z.string().nullable(),
    guilds: z.number(),
  }),
  comfyui: z.object({
    servers: z.number(),
    online: z.number(),
    checkpoints: z.number(),
    ready: z.array(z.string()).describe('The first few models and workflows that can draw'),
  }),
  library: z.object({ entries: z.number(), problems: z.number() }),
});
export type StatusView = z.infer<typeof statusSchema>;

const namedSchema = z.object({ id: z.string(), name: z.string() });
const guildSchema = namedSchema.extend({ channels: z.array(namedSchema), roles: z.array(namedSchema) });
export type NamedView = z.infer<typeof namedSchema>;
export type GuildView = z.infer<typeof guildSchema>;

export function statusRoutes(
  app: App,
  { settings, queue, library, workflows }: Pick<Services, 'settings' | 'queue' | 'library' | 'workflows'>,
  discord: () => DiscordView,
): void {
  const tags = ['health'];
  const constant = {
    version: troupeVersion(),
    started_at: new Date(performance.timeOrigin).toISOString(),
    allow_adult: settings.TROUPE_ALLOW_ADULT,
  };

  app.get(
    '/api/v1/status',
    {
      schema: {
        tags,
        summary: 'The version, and how Discord, ComfyUI and the library stand',
        response: { 200: statusSchema, ...REFUSALS },
      },
    },
    () => {
      const { state, botName, inviteUrl } = discord().status();
      const { gpus } = queue.fleet;
      const online = gpus.filter((gpu) => gpu.online);
      const checkpoints = new Set(online.flatMap(({ inventory }) => inventory?.names('checkpoint') ?? []));
      const known = workflows.current();
      const ready =
        online.length > 0 ? known.choices.filter((choice) => known.canDraw(choice)).slice(0, READY_SHOWN) : [];
      const catalogue = library.current();
      const entries = KIND_NAMES.reduce((sum, kind) => sum + catalogue.list(kind).length, 0);
      return {
        ...constant,
        discord: { state, bot_name: botName, invite_url: inviteUrl, guilds: discord().guilds().length },
        comfyui: { servers: gpus.length, online: online.length, checkpoints: checkpoints.size, ready },
        library: { entries, problems: catalogue.problems.length },
      };
    },
  );

  app.get(
    '/api/v1/guilds',
    {
      schema: {
        tags: ['settings'],
        summary: 'The Discord servers that the bot is in',
        response: { 200: pageSchema(namedSchema), ...REFUSALS },
      },
    },
    () => ({ items: discord().guilds(), next: null }),
  );

  app.get(
    '/api/v1/guilds/:id',
    {
      schema: {
        tags: ['settings'],
        summary: "A Discord server's channels and roles",
        params: z.object({ id: z.string() }),
        response: { 200: guildSchema, ...REFUSALS },
      },
    },
    ({ params }) => {
      const guild = discord().guild(params.id);
      if (!guild) throw new UserError('not_found', 'The bot is not in that server, or Discord is not connected.');
      return guild;
    },
  );
}
