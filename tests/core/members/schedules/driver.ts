import { expect } from 'vitest';
import { inDatabase, SMALL } from '../../../app/recovery/orders.js';

const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const SIZE = { width: 64, height: 64 };

/** Daily, and half a day away, so that no slot comes and nothing is rendered ahead during a test. */
export const farOff = () => `daily ${new Date(Date.now() + 12 * HOUR).getUTCHours()}:00`;

/** A Discord server of its own, so that the tests of one stage do not feature each other's images. */
export function community({ troupe, discord }) {
  const guild = discord.addGuild();
  const member = discord.addMember({ guild });
  const admin = discord.addMember({ guild, permissions: ['ManageGuild'] });
  const sql = (text, ...values) =>
    inDatabase(troupe, (db) => {
      const statement = db.prepare(text);
      return statement.reader ? statement.all(...values) : statement.run(...values);
    });
  const read = async (id) => (await troupe.get(`/api/v1/schedules/${id}`)).body;

  /** The schedule, once it owes nothing and has had `count` slots. */
  async function settled(id, count = 1) {
    const slots = () => sql('SELECT due_at FROM schedule_slots WHERE schedule_id = ?', id);
    await troupe.program.until(`${count} ended slots`, () => slots().filter((slot) => !slot.due_at).length === count);
    return read(id);
  }

  return {
    ...{ guild, member, admin, sql, read, settled },
    channel: (options = {}) => discord.addChannel({ guild, ...options }),
    slash: (line, options = {}, who = {}) => discord.slash(`schedule ${line}`, options, { member: admin, ...who }),
    async add(channel, fields = {}) {
      const given = { kind: 'top', when: farOff(), channel_id: channel.id, ...fields };
      const { status, body } = await troupe.post('/api/v1/schedules', given);
      expect({ status, error: body.error }).toEqual({ status: 201 });
      return body.id;
    },
    async run(id) {
      const before = sql('SELECT id FROM schedule_slots WHERE schedule_id = ?', id).length;
      expect((await troupe.post(`/api/v1/schedules/${id}/run`)).status).toBe(200);
      return settled(id, before + 1);
    },
    /** An image with that many favourites, given at `at`. */
    async image(favourites, { options = {}, owner = member, at = Date.now() } = {}) {
      const { name, message } = await discord.slash('imagine', { ...SMALL, ...options }, { member: owner }).image();
      const id = name.replace(/\.\w+$/, '');
      for (let fan = 0; fan < favourites; fan++) sql('INSERT INTO favourites VALUES (?, ?, ?)', id, `fan${fan}`, at);
      sql('UPDATE images SET favourites = ? WHERE id = ?', favourites, id);
      return { id, name, message };
    },
    /** As after that many days of downtime. */
    miss: (id, days) => sql('UPDATE schedules SET next_at = next_at - ? WHERE id = ?', days * DAY, id),
  };
}

/** The attachments of each message in a channel or its threads. */
export function postsIn(channel) {
  const messages = [channel, ...channel.threads].flatMap((place) => place.messages);
  return messages.map(({ attachments }) => attachments.map(({ name }) => name));
}

/** Stores a server's settings for the next start. */
export function storeSettings({ sql, guild }, settings) {
  sql('REPLACE INTO guild_settings VALUES (?, ?)', guild.id, JSON.stringify(settings));
}

export async function restart(troupe, meanwhile = () => {}) {
  await troupe.close();
  meanwhile();
  await troupe.start();
}
