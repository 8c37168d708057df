import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect } from 'vitest';
import { SMALL } from '../../rig/rendered.js';
import { more } from '../../rig/result-menu.js';

export const idOf = ({ name }) => name.replace(/^SPOILER_|\.\w+$/g, '');

export function inDatabase({ troupe }, use) {
  const db = new Sqlite(join(troupe.home, 'troupe.db'));
  try {
    return use(db);
  } finally {
    db.close();
  }
}

/** The tables in which the text stands anywhere, found without Troupe's own idea of where ids are kept. */
export function tablesHolding(parts, text) {
  return inDatabase(parts, (db) =>
    db
      .prepare("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name")
      .pluck()
      .all()
      .filter((table) => JSON.stringify(db.prepare(`SELECT * FROM "${table}"`).all()).includes(text)),
  );
}

/** A server of its own, with a moderator, an artist, a bystander and a report channel. */
export async function community(parts, settings = {}) {
  const { discord, troupe } = parts;
  const guild = discord.addGuild();
  const [moderator, artist, reader] = [['ManageMessages'], [], []].map((permissions) => ({
    member: discord.addMember({ guild, permissions }),
  }));
  const office = discord.addChannel({ guild });
  const configure = async (changes) =>
    expect((await troupe.request('PATCH', `/api/v1/settings/${guild.id}`, changes)).status).toBe(200);
  await configure({ report_channel_id: office.id, ...settings });
  const until = (what, check) => troupe.program.until(what, check);

  async function imagine(options = {}, who = artist) {
    const { message } = await discord.slash('imagine', { prompt: 'a kite', ...SMALL, ...options }, who).image();
    const delivered = "SELECT 1 FROM requests WHERE message_id = ? AND delivery = 'delivered'";
    await until('the delivery', () => inDatabase(parts, (db) => db.prepare(delivered).get(message.id)));
    return message;
  }

  async function explain(asked, reason = 'It is rude.') {
    await asked.modal();
    return discord.submitModal(asked, { reason }).reply();
  }

  const list = async (name) => (await troupe.get(`/api/v1/${name}?guild_id=${guild.id}`)).body.items;
  const report = (message, reason = undefined, who = reader) => explain(more(discord, message, 'Report', who), reason);
  return { guild, office, moderator, artist, reader, configure, imagine, explain, report, list, until };
}
