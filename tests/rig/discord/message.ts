import { attachmentsAfter } from './attachments.js';
import { Intent } from './gateway.js';
import { checkAllowedMentions, checkMessage, embedTexts } from './limits/messages.js';
import { messagePayload } from './payloads.js';
import { Flag, flatten, Part, SELECTS, snowflake } from './protocol.js';

export const BLANK = { content: '', embeds: [], components: [], attachments: [], flags: 0 };
const FIXED_AT_CREATION = Flag.ephemeral | Flag.silent;

const displayedTexts = ({ content, components }) => [content, ...flatten(components).map((part) => part.content)];

function mentionsIn(state, allowed) {
  const text = displayedTexts(state).join('\n');
  const idsOf = (kind, pattern) =>
    [...text.matchAll(pattern)]
      .map(([, id]) => id)
      .filter((id) => allowed.parse?.includes(kind) || allowed[kind]?.includes(id));
  const everyone = allowed.parse?.includes('everyone') && /@(everyone|here)/.test(text) ? ['everyone'] : [];
  return [...idsOf('users', /<@!?(\d+)>/g), ...idsOf('roles', /<@&(\d+)>/g), ...everyone];
}

/** The checked state that a request leads to. `previous` is the message being edited, if there is one. */
export function stateAfter(world, channel, write, previous = undefined) {
  const { body, interaction } = write;
  const before = previous ?? BLANK;
  const field = (name) => (body[name] === undefined ? before[name] : (body[name] ?? BLANK[name]));
  const asked = (body.flags ?? before.flags) & ~Flag.loading;
  const keptFlags = before.flags & (FIXED_AT_CREATION | Flag.componentsV2);
  const state = {
    content: field('content'),
    embeds: field('embeds'),
    components: field('components'),
    flags: previous ? (asked & ~FIXED_AT_CREATION) | keptFlags : asked,
    attachments: attachmentsAfter(world, channel, before.attachments, write),
  };
  checkAllowedMentions(body.allowed_mentions);
  checkMessage(state);
  const allowed = body.allowed_mentions ?? { parse: interaction ? ['users'] : ['users', 'roles', 'everyone'] };
  const changesText = body.content !== undefined || body.components !== undefined;
  const repliedTo = write.replyTo && (body.allowed_mentions?.replied_user ?? !body.allowed_mentions);
  const mentions = [
    ...(changesText ? mentionsIn(state, allowed) : []),
    ...(repliedTo ? [write.replyTo.author.id] : []),
  ];
  return { ...state, mentions };
}

/** A live message: its fields follow every edit. Embeds and components are as the bot sent them. */
export class Message {
  id = snowflake();
  createdAt = Date.now();
  deleted = false;
  revision = 0;
  attachments = [];
  /** Every state so far, each with its `text` and the `performance.now()` it was reached `at`. */
  history = [];
  /** User ids, role ids and `everyone`. Edits count too, since they do not inherit `allowed_mentions`. */
  pinged = [];
  #world;
  #observers = new Set();

  /** `origin` is `{channel}` with any of `author`, `interaction`, `replyTo`, `nonce` and `id`. */
  constructor(world, origin, state) {
    this.#world = world;
    Object.assign(this, { author: world.bot }, origin);
    world.messages.set(this.id, this);
    this.channel.messages.push(this);
    this.observe(this.channel.changed);
    if (this.channel.parent) this.observe(this.channel.parent.changed);
    this.become(state);
  }

  get ephemeral() {
    return Boolean(this.flags & Flag.ephemeral);
  }

  /** Whether it is still the placeholder of a deferred reply. */
  get loading() {
    return Boolean(this.flags & Flag.loading);
  }

  /** The content, text displays and embeds, a line each. */
  get text() {
    return [...displayedTexts(this), ...this.embeds.flatMap(embedTexts)].filter(Boolean).join('\n');
  }

  get buttons() {
    return flatten(this.components).filter((part) => part.type === Part.button);
  }

  get selects() {
    return flatten(this.components).filter((part) => SELECTS.includes(part.type));
  }

  observe(signal) {
    this.#observers.add(signal);
  }

  become({ mentions = [], ...state }) {
    const { files, settings } = this.#world;
    for (const file of this.attachments) files.delete(file.id);
    for (const file of state.attachments) files.set(file.id, file);
    Object.assign(this, state, { editedAt: this.revision ? Date.now() : undefined, revision: this.revision + 1 });
    this.pinged = [...new Set([...this.pinged, ...mentions])];
    if (settings.keepHistory) this.history.push({ ...state, text: this.text, at: performance.now() });
    this.#announce(this.editedAt ? 'MESSAGE_UPDATE' : 'MESSAGE_CREATE', () => messagePayload(this.#world, this));
  }

  remove() {
    if (this.deleted) return;
    this.deleted = true;
    this.#world.messages.delete(this.id);
    for (const file of this.attachments) this.#world.files.delete(file.id);
    const index = this.channel.messages.lastIndexOf(this);
    if (index >= 0) this.channel.messages.splice(index, 1);
    this.#announce('MESSAGE_DELETE', () => ({ id: this.id, channel_id: this.channel.id }));
  }

  /** Short, because the whole object leads to the whole world. */
  toJSON() {
    const { text, ephemeral, loading, deleted } = this;
    const controls = [...this.buttons, ...this.selects].map((part) => part.label ?? part.placeholder ?? part.custom_id);
    return { text, ephemeral, loading, deleted, controls, attachments: this.attachments.map((file) => file.name) };
  }

  #announce(name, payload) {
    const { gateway } = this.#world;
    const { guild } = this.channel;
    const intent = guild ? Intent.guildMessages : Intent.directMessages;
    if (!this.ephemeral && gateway.wants(intent)) {
      gateway.dispatch(name, { ...payload(), guild_id: guild?.id }, guild, intent);
    }
    for (const signal of this.#observers) signal.notify();
  }
}
