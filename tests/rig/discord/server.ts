import { Action } from './acting/action.js';
import { autocomplete, messageMenu, slash } from './acting/commands.js';
import { choose, press, submitModal } from './acting/components.js';
import { memberUpload } from './attachments.js';
import { matcher } from './interaction.js';
import { Intercept } from './intercepts.js';
import { listen } from './listener.js';
import { BLANK, Message } from './message.js';
import { memberCanView } from './permissions.js';
import { addEntryPoint } from './routes/application.js';
import { withDefaults } from './settings.js';
import { World } from './world.js';

export { without } from './permissions.js';

/**
 * A Discord on loopback that an unmodified discord.js client logs in to. The options are listed in settings.ts, and
 * can be changed later through `settings`.
 *
 * The methods that act as a member end in `{member, channel, force}` and return an Interaction at once. They throw
 * on what a real client would not send, unless `force` is set.
 */
export class StandInDiscord {
  /** The REST base, without the version. */
  apiUrl;
  #world;
  #stop;

  constructor(options) {
    this.settings = withDefaults(options);
    this.#world = new World(this.settings);
    this.token = this.settings.token;
    this.applicationId = this.#world.bot.id;
    /** `{method, path, query, body, files, at, status, code}` */
    this.requests = this.#world.requests;
    /** `{method, path, status, code, problem, body}` for each request that was malformed or over a limit. */
    this.violations = this.#world.violations;
    this.guild = this.addGuild();
    this.channel = this.guild.channel;
    this.member = this.addMember({ name: 'ada' });
  }

  /** The registered commands of every scope. Those of a guild have a `guild_id`. */
  get commands() {
    return [...this.#world.commands.values()].flat();
  }

  /** How many bulk registrations were accepted. */
  get registrations() {
    return this.#world.registrations;
  }

  get identifies() {
    return this.#world.gateway.identifies;
  }

  /** `{attempts, resumes, live}`: sockets asked for, sessions resumed, and the sessions that have a socket now. */
  get gateway() {
    return this.#world.gateway;
  }

  /** Resolves once a living client has identified and read its guilds. */
  connected() {
    return this.#world.gateway.connected();
  }

  /** Resolves once a client is connected and commands are registered, by it or by an earlier one. */
  async ready() {
    const complaint = () => `No commands were registered.${this.#world.describeViolations()}`;
    await this.#world.commandsChanged.until(() => this.commands.length, complaint);
    await this.connected();
  }

  enableActivities() {
    addEntryPoint(this.#world);
  }

  /** Closes the gateway sockets with a close code, or cuts them. The bot can resume, and is sent what it missed. */
  disconnect(code = undefined) {
    this.#world.gateway.disconnect(code);
  }

  /** Cuts the sockets and forgets the sessions, so that the bot has to log in again and misses what happens. */
  endSessions() {
    this.#world.gateway.endSessions();
  }

  /** Sends an interaction's event once more. */
  repeat({ payload, channel }) {
    this.#world.gateway.dispatch('INTERACTION_CREATE', payload, channel.guild);
  }

  /** `{id, name, locale, nsfwLevel}`. With `hasBot: false` it has installed only the application's commands. */
  addGuild(options = {}) {
    return this.#world.addGuild(options);
  }

  /** The bot is removed from the guild. */
  removeGuild(guild) {
    this.#world.removeGuild(guild);
  }

  /** The bot is invited back. */
  restoreGuild(guild) {
    this.#world.restoreGuild(guild);
  }

  /**
   * `{guild, name, type, nsfw, botPermissions, overwrites}`, and for the type `forum` also `tags` (names) and
   * `requiresTag`. An overwrite is `{target, allow, deny}`, for a role, `guild.everyone` or a member.
   */
  addChannel(options = {}) {
    return this.#world.addChannel({ guild: this.guild, ...options });
  }

  /** `{name, archived, locked}`. A thread in a forum is a post. */
  addThread(parent = this.channel, options = {}) {
    return this.#world.addThread(parent, options);
  }

  dmChannel(member = this.member) {
    return this.#world.dmChannel(member);
  }

  /** `{nsfw, botPermissions, name}`, or for a thread `{archived, locked}`. */
  updateChannel(channel, changes) {
    this.#world.updateChannel(channel, changes);
  }

  deleteChannel(channel) {
    this.#world.deleteChannel(channel);
  }

  deleteMessage(message) {
    message.remove();
  }

  /** `{guild, name, permissions}` */
  addRole(options = {}) {
    return this.#world.addRole({ guild: this.guild, ...options });
  }

  /** `{guild, id, name, roles, permissions, locale, acceptsDms, uploadLimit}`, the last as Nitro would raise it. */
  addMember(options = {}) {
    return this.#world.addMember({ guild: this.guild, ...options });
  }

  /** A member's own message, as a target for `messageMenu`. A file is bytes or `{name, bytes}`. */
  post({ content = '', files = [] }, who = {}) {
    const { member: author, channel } = this.#place(who);
    const attachments = files.map((file) => memberUpload(this.#world, channel, file));
    return new Message(this.#world, { channel, author }, { ...BLANK, content, attachments });
  }

  /** Members, roles and channels are given as themselves, and files as in `post`. */
  slash(line, options = {}, who = {}) {
    return slash(this.#act(who), line, options);
  }

  autocomplete(line, options, focused = Object.keys(options).at(-1), who = {}) {
    return autocomplete(this.#act(who), line, options, focused);
  }

  messageMenu(name, message, who = {}) {
    return messageMenu(this.#actOn(message, who), name, message);
  }

  press(message, labelOrCustomId, who = {}) {
    return press(this.#actOn(message, who), message, labelOrCustomId);
  }

  choose(message, placeholderOrCustomId, valuesOrLabels, who = {}) {
    return choose(this.#actOn(message, who), message, placeholderOrCustomId, valuesOrLabels);
  }

  /** `values` is keyed by label or custom id. Fields left out keep what they were filled with. */
  submitModal(interaction, values = {}, who = {}) {
    const { member, channel } = interaction;
    return submitModal(this.#act({ member, channel, ...who }), interaction, values);
  }

  /** Matches as `Interaction.reply` does. The messages of a channel's threads count too, so a forum can be watched. */
  waitForMessage(channel, wanted = undefined) {
    const matches = matcher(wanted);
    const all = () => [channel, ...channel.threads].flatMap((place) => place.messages);
    const seen = () => `${JSON.stringify(all().slice(-5))}${this.#world.describeViolations()}`;
    return channel.changed.until(
      () => all().find((message) => !message.loading && matches(message)),
      () => `Expected a message in ${channel.name} matching ${wanted ?? 'anything'}. Last seen: ${seen()}`,
    );
  }

  /** The faults are described in intercepts.ts. */
  intercept(fault) {
    const intercept = new Intercept(this.settings, fault);
    this.#world.intercepts.push(intercept);
    return intercept;
  }

  /** Frees what grows with each job. Call it when no answer is outstanding. */
  forget() {
    const { messages, interactions, files, nonces, channels } = this.#world;
    for (const store of [messages, interactions, files, nonces]) store.clear();
    for (const channel of channels.values()) channel.messages.length = 0;
    this.requests.length = 0;
  }

  async start() {
    this.#stop = await listen(this.#world);
    this.apiUrl = `${this.#world.origin}/api`;
  }

  async close() {
    await this.#stop();
  }

  #place({ member = undefined, channel = undefined }) {
    const place = channel ?? (member ?? this.member).guild.channel;
    return { channel: place, member: member ?? place.recipient ?? place.guild.members[0] ?? this.member };
  }

  #act(who) {
    const { member, channel } = this.#place(who);
    if (!who.force && !memberCanView(member, channel)) throw new Error(`${member.name} cannot see ${channel.name}.`);
    return new Action(this.#world, { ...who, member, channel });
  }

  /** Unless told otherwise, it is whoever asked for the message that acts on it. */
  #actOn(message, who) {
    return this.#act({ member: message.interaction?.member, channel: message.channel, ...who });
  }
}

export async function startDiscord(options = {}) {
  const discord = new StandInDiscord(options);
  await discord.start();
  return discord;
}
