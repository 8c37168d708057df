import { checkCommands } from '../limits/commands.js';
import { checkAgainstSpec } from '../limits/spec.js';
import { userPayload } from '../payloads.js';
import { Command, snowflake } from '../protocol.js';
import { Refusal } from '../refusals.js';

function scopeOf(world, { applicationId, guildId }) {
  if (applicationId !== world.bot.id) throw new Refusal('unknownApplication');
  if (guildId && !world.guilds.has(guildId)) throw new Refusal('missingAccess');
  return guildId ?? 'global';
}

/** Discord fills in some fields and drops others, which a bot that compares definitions has to survive. */
function stored(world, definition, guildId, earlier) {
  const isDropped = (key, value) =>
    value === null ||
    (['required', 'autocomplete'].includes(key) && !value) ||
    (['options', 'choices'].includes(key) && !value.length);
  const command = {
    type: Command.slash,
    description: '',
    nsfw: false,
    default_member_permissions: null,
    ...(guildId
      ? { guild_id: guildId }
      : { dm_permission: true, contexts: null, integration_types: world.settings.integrationTypes }),
    ...JSON.parse(JSON.stringify(definition), (key, value) => (isDropped(key, value) ? undefined : value)),
  };
  const id = earlier.find(({ name, type }) => name === command.name && type === command.type)?.id ?? snowflake();
  return { ...command, id, application_id: world.bot.id, version: snowflake() };
}

function listCommands(world, { query }, params) {
  const commands = world.commands.get(scopeOf(world, params)) ?? [];
  if (query.with_localizations === 'true') return commands;
  return JSON.parse(JSON.stringify(commands), (key, value) => (key.endsWith('_localizations') ? undefined : value));
}

function replaceCommands(world, { body }, params) {
  const scope = scopeOf(world, params);
  checkCommands(body);
  for (const definition of body) checkAgainstSpec(world.settings, 'ApplicationCommandUpdateRequest', definition);
  const earlier = world.commands.get(scope) ?? [];
  const hasEntryPoint = (list) => list.some(({ type }) => type === Command.entryPoint);
  if (hasEntryPoint(earlier) && !hasEntryPoint(body)) throw new Refusal('entryPointLeftOut');
  const commands = body.map((definition) => stored(world, definition, params.guildId, earlier));
  world.commands.set(scope, commands);
  world.registrations += 1;
  world.commandsChanged.notify();
  return commands;
}

/** Discord adds this command by itself when Activities are switched on in the portal. */
export function addEntryPoint(world) {
  const earlier = world.commands.get('global') ?? [];
  const wording = { name: 'launch', name_localizations: { de: 'starten' }, description: 'Launch an activity' };
  const command = stored(world, { ...wording, type: Command.entryPoint, handler: 2 }, undefined, earlier);
  world.commands.set('global', [...earlier, command]);
}

function describeApplication({ bot, settings }) {
  const owner = userPayload({ id: settings.ownerId, name: 'owner' });
  return {
    id: bot.id,
    name: bot.name,
    icon: null,
    description: '',
    flags: 0,
    bot_public: settings.isPublic,
    bot: userPayload(bot),
    owner,
  };
}

export const applicationRoutes = {
  'GET /gateway/bot': ({ gateway, settings }) => ({
    url: gateway.url,
    shards: settings.shards,
    session_start_limit: {
      total: 1000,
      remaining: 1000 - gateway.identifies,
      reset_after: 86_400_000,
      max_concurrency: settings.shards,
    },
  }),
  'GET /applications/@me': describeApplication,
  'GET /oauth2/applications/@me': describeApplication,
  'GET /applications/:applicationId/commands': listCommands,
  'PUT /applications/:applicationId/commands': replaceCommands,
  'GET /applications/:applicationId/guilds/:guildId/commands': listCommands,
  'PUT /applications/:applicationId/guilds/:guildId/commands': replaceCommands,
};
