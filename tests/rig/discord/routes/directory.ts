import { checkAgainstSpec } from '../limits/spec.js';
import { channelPayload, guildPayload, memberPayload, rolePayload, userPayload } from '../payloads.js';
import { botCan } from '../permissions.js';
import { isThread } from '../protocol.js';
import { Refusal } from '../refusals.js';

function findGuild(world, guildId) {
  if (!world.guilds.has(guildId)) throw new Refusal('unknownGuild');
  return world.guilds.get(guildId);
}

function findUser(world, userId) {
  const user = userId === '@me' || userId === world.bot.id ? world.bot : world.members.get(userId);
  if (!user) throw new Refusal('unknownUser');
  return user;
}

function getMember(world, _request, { guildId, userId }) {
  const guild = findGuild(world, guildId);
  const member = [world.bot, ...guild.members].find(({ id }) => id === userId);
  if (!member) throw new Refusal('unknownMember');
  return memberPayload(member, guild);
}

function listChannels(world, _request, { guildId }) {
  return findGuild(world, guildId)
    .channels.filter((channel) => !isThread(channel) && botCan(channel, 'ViewChannel'))
    .map((channel) => channelPayload(world, channel));
}

/** Opening succeeds even for a member who refuses DMs. Only the message is refused. */
function openDm(world, { body }) {
  checkAgainstSpec(world.settings, 'CreatePrivateChannelRequest', body);
  return channelPayload(world, world.dmChannel(findUser(world, body.recipient_id)));
}

export const directoryRoutes = {
  'GET /users/:userId': (world, _request, { userId }) => userPayload(findUser(world, userId)),
  'POST /users/@me/channels': openDm,
  'GET /users/@me/guilds': (world) =>
    [...world.guilds.values()].map(({ id, name, everyone }) => {
      return { id, name, icon: null, owner: false, features: [], permissions: String(everyone.permissions) };
    }),
  'DELETE /users/@me/guilds/:guildId': (world, _request, { guildId }) => world.removeGuild(findGuild(world, guildId)),
  'GET /guilds/:guildId': (world, _request, { guildId }) => guildPayload(world, findGuild(world, guildId)),
  'GET /guilds/:guildId/roles': (world, _request, { guildId }) => findGuild(world, guildId).roles.map(rolePayload),
  'GET /guilds/:guildId/channels': listChannels,
  'GET /guilds/:guildId/members/:userId': getMember,
};
