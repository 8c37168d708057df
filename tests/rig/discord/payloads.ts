import { attachmentNameIn, referencedNames } from './limits/messages.js';
import { ALL_PERMISSIONS, botCan, toBits } from './permissions.js';
import { isForum, isThread } from './protocol.js';

const JOINED_AT = '2024-01-01T00:00:00.000Z';
const TAG_REQUIRED = 1 << 4;
const HIDDEN = 1 << 17;
const SPOILER = 1 << 3;

export function userPayload({ id, name, isBot }) {
  return { id, username: name, global_name: null, discriminator: '0', avatar: null, bot: Boolean(isBot) };
}

export function memberPayload(member, guild) {
  const roles = member.guild === guild ? member.roles.map((role) => role.id) : [];
  return { user: userPayload(member), roles, nick: null, joined_at: JOINED_AT, flags: 0, deaf: false, mute: false };
}

export function rolePayload({ id, name, permissions, position }) {
  const colors = { primary_color: 0, secondary_color: null, tertiary_color: null };
  return { id, name, position, colors, color: 0, permissions: String(permissions), flags: 0, managed: false };
}

export function channelPayload(world, channel) {
  const { id, type, name, guild } = channel;
  if (!guild) return { id, type, recipients: [userPayload(channel.recipient)], last_message_id: null };
  if (isThread(channel)) {
    const { archived, locked, parent, tags } = channel;
    const thread_metadata = { archived, locked, auto_archive_duration: 1440, archive_timestamp: JOINED_AT };
    const origin = { guild_id: guild.id, parent_id: parent.id, owner_id: channel.owner?.id ?? guild.ownerId };
    return { id, type, name, ...origin, thread_metadata, applied_tags: tags };
  }
  const allow = channel.botPermissions;
  return {
    id,
    type,
    name,
    guild_id: guild.id,
    parent_id: null,
    position: 0,
    nsfw: channel.nsfw,
    flags: channel.requiresTag ? TAG_REQUIRED : 0,
    permission_overwrites: [
      { id: world.bot.id, type: 1, allow: String(allow), deny: String(ALL_PERMISSIONS & ~allow) },
      ...(channel.overwrites ?? []).map(({ target, allow = [], deny = [] }) => ({
        id: target.id,
        type: target.isMember ? 1 : 0,
        allow: String(toBits(allow)),
        deny: String(toBits(deny)),
      })),
    ],
    available_tags: isForum(channel) ? channel.tags : undefined,
  };
}

/** The gateway lists channels that the bot cannot view, but redacted. */
export function gatewayChannelPayload(world, channel) {
  const payload = channelPayload(world, channel);
  return botCan(channel, 'ViewChannel') ? payload : { ...payload, name: '___hidden___', flags: HIDDEN, nsfw: null };
}

export function guildPayload(world, guild) {
  const activeThreads = guild.channels.filter((channel) => isThread(channel) && !channel.archived);
  return {
    id: guild.id,
    name: guild.name,
    owner_id: guild.ownerId,
    unavailable: false,
    joined_at: JOINED_AT,
    preferred_locale: guild.locale,
    nsfw_level: guild.nsfwLevel,
    premium_tier: 0,
    features: [],
    emojis: [],
    stickers: [],
    member_count: guild.members.length + 1,
    members: [memberPayload(world.bot, guild)],
    roles: guild.roles.map(rolePayload),
    channels: guild.channels.filter((channel) => !isThread(channel)).map((item) => gatewayChannelPayload(world, item)),
    threads: activeThreads.filter((thread) => botCan(thread, 'ViewChannel')).map((item) => channelPayload(world, item)),
  };
}

export function attachmentPayload({ id, name, size, url, contentType, description, spoiler }) {
  const flags = spoiler ? SPOILER : 0;
  return { id, filename: name, size, url, proxy_url: url, content_type: contentType, description, flags };
}

function withCdnUrls(tree, attachments) {
  if (!attachments.length) return tree;
  return JSON.parse(JSON.stringify(tree), (key, value) => {
    const name = (key === 'url' || key === 'icon_url') && attachmentNameIn(value);
    return name ? attachments.find((file) => file.name === name).url : value;
  });
}

export function messagePayload(world, message) {
  const { attachments, channel, interaction } = message;
  const shownElsewhere = referencedNames(message);
  const embeds = message.embeds.map((embed) => ({ type: 'rich', ...embed }));
  return {
    id: message.id,
    type: interaction?.commandName ? 20 : message.replyTo ? 19 : 0,
    channel_id: channel.id,
    author: userPayload(message.author),
    content: message.content,
    flags: message.flags,
    embeds: withCdnUrls(embeds, attachments),
    components: withCdnUrls(message.components, attachments),
    // A file that an embed or a component shows leaves the list, and is found only by its URL there.
    attachments: attachments.filter((file) => !shownElsewhere.includes(file.name)).map(attachmentPayload),
    timestamp: new Date(message.createdAt).toISOString(),
    edited_timestamp: message.editedAt ? new Date(message.editedAt).toISOString() : null,
    mentions: [],
    mention_roles: [],
    mention_everyone: false,
    pinned: false,
    tts: false,
    nonce: message.nonce,
    message_reference: message.replyTo && { type: 0, message_id: message.replyTo.id, channel_id: channel.id },
    ...(interaction && {
      webhook_id: world.bot.id,
      application_id: world.bot.id,
      interaction_metadata: {
        id: interaction.id,
        type: interaction.type,
        user: userPayload(interaction.member),
        authorizing_integration_owners: { 0: channel.guild?.id ?? '0' },
      },
    }),
  };
}
