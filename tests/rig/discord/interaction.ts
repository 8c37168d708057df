import { randomUUID } from 'node:crypto';
import { timeSpentCompiling } from './limits/spec.js';
import { Callback, snowflake } from './protocol.js';
import { Signal } from './signal.js';

const isFinished = (file) => !/preview/i.test(file.name);

/** One thing that a member did, and the handle through which a test waits for the bot's answer. */
export class Interaction {
  id = snowflake();
  token = randomUUID();
  createdAt = performance.now();
  acknowledgedMs;
  /** The acknowledgement's body: `{type, data}`. */
  callback;
  /** The response message, placeholder included. After an update it is the message that was pressed. */
  message;
  followUps = [];
  #world;
  #changed;
  #sourceBefore;
  #compilingBefore = timeSpentCompiling();
  #isExpired = false;
  #missedDeadline = false;

  /** `fields` is `{type, data, member, channel}`, with `source` when it started on a message. */
  constructor(world, fields) {
    Object.assign(this, fields, { commandName: fields.data.name });
    this.uploadLimit = Math.max(world.settings.uploadLimit, this.member.uploadLimit);
    this.#world = world;
    this.#changed = new Signal(world.settings);
    this.#sourceBefore = { revision: this.source?.revision, fileIds: this.source?.attachments.map(({ id }) => id) };
    world.interactions.set(this.token, this);
  }

  get isExpired() {
    return this.#isExpired || performance.now() - this.createdAt > this.#world.settings.tokenLifetimeMs;
  }

  get isOverdue() {
    const waitedMs = performance.now() - this.createdAt - (timeSpentCompiling() - this.#compilingBefore);
    return this.#missedDeadline || waitedMs > this.#world.settings.acknowledgeWithinMs;
  }

  /** As if the token's 15 minutes were over. */
  expireToken() {
    this.#isExpired = true;
  }

  /** As if the 3 seconds for acknowledging were over. */
  missDeadline() {
    this.#missedDeadline = true;
  }

  acknowledged() {
    return this.#until('an acknowledgement', () => this.callback);
  }

  /**
   * The response, or failing that a follow-up, once it matches a function, a RegExp or a piece of its text.
   * A placeholder is not a reply, and neither is a pressed message that has not changed yet.
   */
  reply(wanted = undefined) {
    return this.#until(`a reply matching ${wanted ?? 'anything'}`, () => this.#answers().find(matcher(wanted)));
  }

  /** `{message, bytes, name, attachments}` for the first answer with a new file that is not a preview. */
  image() {
    const isNew = (file) => !this.#sourceBefore.fileIds?.includes(file.id);
    return this.#until('an image', () => {
      for (const message of this.#answers()) {
        const attachments = message.attachments.filter((file) => isFinished(file) && isNew(file));
        if (attachments.length) return { message, attachments, bytes: attachments[0].bytes, name: attachments[0].name };
      }
      return undefined;
    });
  }

  async choices() {
    return (await this.#callbackData(Callback.choices, 'choices')).choices ?? [];
  }

  modal() {
    return this.#callbackData(Callback.modal, 'a modal');
  }

  recordCallback(callback, message, arrivedAt) {
    Object.assign(this, { callback, message, acknowledgedMs: arrivedAt - this.createdAt });
    message?.observe(this.#changed);
    this.#changed.notify();
  }

  recordFollowUp(message) {
    this.followUps.push(message);
    message.observe(this.#changed);
    this.#changed.notify();
  }

  toJSON() {
    return { callbackType: this.callback?.type ?? 'none', message: this.message, followUps: this.followUps };
  }

  #answers() {
    const isUntouched = (message) => message === this.source && message.revision === this.#sourceBefore.revision;
    return [this.message, ...this.followUps].filter(
      (message) => message && !message.deleted && !message.loading && !isUntouched(message),
    );
  }

  async #callbackData(type, what) {
    const callback = await this.#until(what, () => this.callback);
    if (callback.type !== type) throw new Error(this.#complaint(what));
    return callback.data;
  }

  #until(what, find) {
    return this.#changed.until(find, () => this.#complaint(what));
  }

  #complaint(what) {
    const subject = this.commandName ?? this.data.custom_id;
    return `Expected ${what} for ${subject}. Last seen: ${JSON.stringify(this)}${this.#world.describeViolations()}`;
  }
}

export function matcher(wanted = '') {
  if (typeof wanted === 'function') return wanted;
  return (message) => (wanted instanceof RegExp ? message.text.search(wanted) >= 0 : message.text.includes(wanted));
}
