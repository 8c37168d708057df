import { sql } from 'kysely';
import type { Background } from '../../base/common/background.js';
import { DAY_MS, HOUR_MS } from '../../base/common/clock.js';
import type { Log } from '../../base/common/log.js';
import { createSerial } from '../../base/common/serial.js';
import type { Settings } from '../../base/settings/schema.js';
import { type EraseOptions, eraseGuild } from './erase.js';
import { tablesOf } from './schema.js';

export interface DepartureOptions extends EraseOptions {
  settings: Pick<Settings, 'TROUPE_FORGET_AFTER_DAYS'>;
  background: Background;
  log: Log;
}

/** Forgets a Discord server some time after the bot has left it. These never reject. */
export interface Departures {
  /** Every server that the bot is in, reachable or not. Nothing is forgotten before the first roll call. */
  rollCall(guildIds: readonly string[]): Promise<void>;
  left(guildId: string): Promise<void>;
  joined(guildId: string): Promise<void>;
}

export function createDepartures(options: DepartureOptions): Departures {
  const { db, log, background } = options;
  const days = options.settings.TROUPE_FORGET_AFTER_DAYS;
  const serial = createSerial();
  const inTurn = (step: () => Promise<void>): Promise<void> =>
    serial(step).catch((error: unknown) => log.error({ err: error }, 'The list of servers left could not be updated.'));
  let hasRollCall = false;

  async function noteLeft(id: string): Promise<void> {
    const row = { guild_id: id, left_at: Date.now() };
    const added = await db.insertInto('departures').orIgnore().values(row).returning('guild_id').executeTakeFirst();
    if (added)
      log.warn(`The bot is no longer in server ${id}. Unless it returns, that data is removed in ${days} days.`);
  }

  async function noteJoined(id: string): Promise<void> {
    const removed = await db
      .deleteFrom('departures')
      .where('guild_id', '=', id)
      .returning('guild_id')
      .executeTakeFirst();
    if (removed) log.info(`The bot is back in server ${id}, whose data is kept.`);
  }

  async function knownGuilds(): Promise<Set<string>> {
    const known = new Set<string>();
    for (const { table, columns } of await tablesOf(db)) {
      if (!columns.includes('guild_id')) continue;
      const { rows } = await sql<{
        id: string | null;
      }>`SELECT DISTINCT guild_id AS id FROM ${sql.table(table)}`.execute(db);
      for (const { id } of rows) if (id) known.add(id);
    }
    return known;
  }

  async function forgetDue(): Promise<void> {
    if (!hasRollCall) return;
    const due = db
      .selectFrom('departures')
      .select('guild_id')
      .where('left_at', '<=', Date.now() - days * DAY_MS);
    for (const { guild_id } of await due.execute()) {
      await eraseGuild(options, guild_id);
      log.info(`Removed the data of server ${guild_id}.`);
    }
  }

  background.add({ start: () => undefined, close: () => inTurn(async () => undefined) });
  background.every(HOUR_MS, () => inTurn(forgetDue));

  return {
    rollCall: (guildIds) =>
      inTurn(async () => {
        const present = new Set(guildIds);
        for (const id of await knownGuilds()) await (present.has(id) ? noteJoined(id) : noteLeft(id));
        hasRollCall = true;
        await forgetDue();
      }),
    left: (id) => inTurn(() => noteLeft(id).then(forgetDue)),
    joined: (id) => inTurn(() => noteJoined(id)),
  };
}
