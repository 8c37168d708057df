import { Gateway, Intent } from './gateway.js';
import { gatewayChannelPayload, guildPayload, rolePayload } from './payloads.js';
import { BOT_PERMISSIONS, toBits } from './permissions.js';
import { Channel, isThread, snowflake } from './protocol.js';
import { Signal } from './signal.js';

// Fixed, so that what a bot stored about its application still holds when the rig is started again.
const BOT_ID = '1100000000000000001';

/** Everything that Discord knows. Changes made through its methods reach the bot as gateway events. */
export class World {
  origin;
  bot = { id: BOT_ID, name: 'Troupe', isBot: true };
  guilds = new Map();
  channels = new Map();
  members = new Map();
  messages = new Map();
  /** By token. */
  interactions = new Map();
  /** What the CDN serves, by attachment id. */
  files = new Map();
  nonces = new Map();
  /** By guild id, or `global`. */
  commands = new Map();
  registrations = 0;
  requests = [];
  violations = [];
  intercepts = [];

  constructor(settings) {
    this.settings = settings;
    this.gateway = new Gateway(this);
    this.commandsChanged = new Signal(settings);
  }

  /** The guild comes with one text channel, `guild.channel`. */
  addGuild({
    id = snowflake(),
    name = `Guild ${this.guilds.size + 1}`,
    locale = 'en-US',
    nsfwLevel = 0,
    hasBot = true,
    botPermissions = BOT_PERMISSIONS,
  } = {}) {
    const permissions = toBits([toBits(botPermissions), 'UseApplicationCommands']);
    const everyone = { id, name: '@everyone', position: 0, permissions };
    const guild = { id, name, locale, nsfwLevel, hasBot, everyone, ownerId: snowflake(), roles: [everyone] };
    Object.assign(guild, { channels: [], members: [] });
    guild.channel = this.addChannel({ guild, name: 'general', botPermissions });
    if (hasBot) this.restoreGuild(guild);
    return guild;
  }

  removeGuild(guild) {
    this.#announce('GUILD_DELETE', { id: guild.id }, guild);
    this.guilds.delete(guild.id);
  }

  restoreGuild(guild) {
    this.guilds.set(guild.id, guild);
    this.#announce('GUILD_CREATE', guildPayload(this, guild), guild);
  }

  addChannel({ guild, type = 'text', nsfw = false, botPermissions = BOT_PERMISSIONS, tags = [], ...rest }) {
    return this.#openChannel({
      guild,
      nsfw,
      type: Channel[type] ?? type,
      botPermissions: toBits(botPermissions),
      tags: tags.map((name) => ({ id: snowflake(), name, moderated: false, emoji_id: null, emoji_name: null })),
      ...rest,
    });
  }

  addThread(parent, options = {}) {
    const defaults = { type: Channel.thread, archived: false, locked: false, tags: [] };
    const thread = this.#openChannel({ ...defaults, guild: parent.guild, parent, ...options });
    parent.threads.push(thread);
    return thread;
  }

  dmChannel(member) {
    const botPermissions = toBits(BOT_PERMISSIONS);
    member.dm ??= this.#openChannel({ type: Channel.dm, recipient: member, botPermissions });
    return member.dm;
  }

  updateChannel(channel, { botPermissions = undefined, ...changes }) {
    Object.assign(channel, changes, botPermissions !== undefined && { botPermissions: toBits(botPermissions) });
    this.#announceChannel('UPDATE', channel);
  }

  deleteChannel(channel) {
    for (const thread of channel.threads) this.deleteChannel(thread);
    for (const message of [...channel.messages]) message.remove();
    channel.deleted = true;
    this.channels.delete(channel.id);
    if (channel.guild) channel.guild.channels = channel.guild.channels.filter((other) => other !== channel);
    this.#announceChannel('DELETE', channel);
  }

  addRole({ guild, id = snowflake(), name = `role-${guild.roles.length}`, permissions = [] }) {
    const role = { id, name, isRole: true, position: guild.roles.length, permissions: toBits(permissions) };
    guild.roles.push(role);
    this.#announce('GUILD_ROLE_CREATE', { guild_id: guild.id, role: rolePayload(role) }, guild);
    return role;
  }

  addMember({ guild, id = snowflake(), name = `member${this.members.size + 1}`, permissions = [], ...rest }) {
    const defaults = { roles: [], locale: 'en-US', acceptsDms: true, uploadLimit: 0 };
    const member = { ...defaults, id, name, guild, isMember: true, permissions: toBits(permissions), ...rest };
    this.members.set(id, member);
    guild.members.push(member);
    return member;
  }

  /** The end of a failure message: a refused request is the usual reason for a missing answer. */
  describeViolations() {
    const lines = this.violations.slice(-3).map(({ method, path, problem }) => `\n${method} ${path}: ${problem}`);
    return lines.length ? `\nRefused lately:${lines.join('')}` : '';
  }

  #openChannel(fields) {
    const changed = new Signal(this.settings);
    const name = `channel-${this.channels.size + 1}`;
    const channel = { id: snowflake(), name, messages: [], threads: [], changed, ...fields };
    this.channels.set(channel.id, channel);
    channel.guild?.channels.push(channel);
    if (!channel.archived) this.#announceChannel('CREATE', channel);
    return channel;
  }

  #announceChannel(verb, channel) {
    const name = `${isThread(channel) ? 'THREAD' : 'CHANNEL'}_${verb}`;
    this.#announce(name, gatewayChannelPayload(this, channel), channel.guild);
  }

  #announce(name, data, guild) {
    if (this.guilds.has(guild?.id)) this.gateway.dispatch(name, data, guild, Intent.guilds);
  }
}
