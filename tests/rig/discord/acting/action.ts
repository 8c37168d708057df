import { memberUpload } from '../attachments.js';
import { Interaction } from '../interaction.js';
import {
  attachmentPayload,
  channelPayload,
  memberPayload,
  messagePayload,
  rolePayload,
  userPayload,
} from '../payloads.js';
import { botPermissionsIn, memberPermissionsIn } from '../permissions.js';

/** Something that a member is about to do. It gathers the objects it mentions, then becomes an interaction. */
export class Action {
  #resolved = {};

  constructor(world, { member, channel, force = false }) {
    Object.assign(this, { world, member, channel, force, guild: channel.guild });
    this.require(world.gateway.hasClient, 'no bot is connected; await connected() first');
    this.require(!channel.deleted, 'the channel is deleted');
    this.require(!this.guild?.hasBot || world.guilds.has(this.guild.id), 'the bot has left the guild');
  }

  /** What a real client would prevent fails the test, unless the test asked to `force` it through. */
  require(condition, problem) {
    if (!condition && !this.force) throw new Error(`A member could not do that: ${problem}.`);
  }

  /** Takes a member, role or channel, and gives its id. */
  mention(thing) {
    const { world, guild } = this;
    if (thing.isRole) return this.resolve('roles', rolePayload(thing));
    if (!thing.isMember) return this.resolve('channels', this.#seenChannel(thing));
    if (guild) this.resolve('members', { ...this.#seenMember(thing), user: undefined }, thing.id);
    return this.resolve('users', userPayload(world.members.get(thing.id)));
  }

  upload(file) {
    const attachment = memberUpload(this.world, this.channel, file);
    return this.resolve('attachments', { ...attachmentPayload(attachment), ephemeral: true });
  }

  resolve(kind, payload, id = payload.id) {
    this.#resolved[kind] = { ...this.#resolved[kind], [id]: payload };
    return id;
  }

  send(type, data, { source = undefined, focusedType = undefined } = {}) {
    const { world, member, channel, guild } = this;
    const interaction = new Interaction(world, { type, data, member, channel, source, focusedType });
    const payload = {
      id: interaction.id,
      token: interaction.token,
      application_id: world.bot.id,
      version: 1,
      type,
      data: Object.keys(this.#resolved).length ? { ...data, resolved: this.#resolved } : data,
      message: source && messagePayload(world, source),
      channel: this.#seenChannel(channel),
      channel_id: channel.id,
      locale: member.locale,
      context: guild ? 0 : 1,
      app_permissions: String(botPermissionsIn(channel)),
      attachment_size_limit: interaction.uploadLimit,
      authorizing_integration_owners: { 0: guild?.id ?? '0' },
      entitlements: [],
      ...(guild ? this.#guildFields() : { user: userPayload(member) }),
    };
    interaction.payload = payload;
    world.gateway.dispatch('INTERACTION_CREATE', payload, guild);
    return interaction;
  }

  #guildFields() {
    const { id, locale } = this.guild;
    const member = this.#seenMember(this.member);
    return { member, guild_id: id, guild_locale: locale, guild: { id, locale, features: [] } };
  }

  #seenMember(member) {
    return { ...memberPayload(member, this.guild), permissions: String(memberPermissionsIn(member, this.guild)) };
  }

  #seenChannel(channel) {
    const { permission_overwrites: _overwrites, ...partial } = channelPayload(this.world, channel);
    if (!channel.guild) return partial;
    const permissions = String(memberPermissionsIn(this.member, channel.guild));
    return { ...partial, permissions, app_permissions: String(botPermissionsIn(channel)) };
  }
}
