import { join } from 'node:path';
import Sqlite from 'better-sqlite3';

/** A member's studio panel. Each method resolves once the panel has been drawn again. */
export class StudioDriver {
  /** Without a member in `who`, a new one opens it. */
  static async open({ discord }, who = {}, options = {}) {
    const member = who.member ?? discord.addMember();
    const message = await discord.slash('studio', options, { ...who, member }).reply('Studio');
    return Object.assign(new StudioDriver(), { discord, member, message });
  }

  get text() {
    return this.message.text;
  }

  get prompt() {
    return this.text.match(/^> (.*)$/m)?.[1];
  }

  get options() {
    return this.message.selects[1]?.options ?? [];
  }

  get labels() {
    return this.options.map(({ label }) => label);
  }

  get ticked() {
    return this.options.filter((option) => option.default).map(({ label }) => label);
  }

  press(label) {
    return this.discord.press(this.message, label).reply();
  }

  choose(placeholder, labels) {
    return this.discord.choose(this.message, placeholder, labels).reply();
  }

  tab(label) {
    return this.choose('What do you want to change?', label);
  }

  /** Leaves exactly these ticked on the page. */
  tick(...labels) {
    return this.choose(this.message.selects[1].custom_id, labels);
  }

  async pick(tab, ...labels) {
    await this.tab(tab);
    await this.tick(...labels);
  }

  async fill(label, values) {
    const opening = this.discord.press(this.message, label);
    const form = await opening.modal();
    await this.discord.submitModal(opening, values).reply();
    return form;
  }

  generate() {
    return this.discord.press(this.message, 'Generate');
  }

  /** A panel is only drawn when it is used, so this keeps using it. */
  async until(pattern) {
    for (const deadline = Date.now() + 60_000; !pattern.test(this.text); await this.tab('Shape')) {
      if (Date.now() > deadline) throw new Error(`The panel never matched ${pattern}:\n${this.text}`);
    }
  }
}

export function query(troupe, sql, ...values) {
  const db = new Sqlite(join(troupe.home, 'troupe.db'));
  try {
    const statement = db.prepare(sql);
    return statement.reader ? statement.all(...values) : statement.run(...values);
  } finally {
    db.close();
  }
}
