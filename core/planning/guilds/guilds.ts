import { type Actor, assertAdminOf } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { assertModeratorOf } from '../../base/audit/moderators.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { parseInput } from '../../base/common/parse-input.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import type { StoredNames } from '../../library/renames/renames.js';
import { followInSettings, settingsNaming } from './guild-names.js';
import { DEFAULT_GUILD_SETTINGS, type GuildSettings, guildSettingsSchema } from './settings-schema.js';

/** The settings of each Discord server, held in memory because every interaction reads them. */
export interface Guilds {
  /** The defaults for a direct message. The same object until something changes. */
  settingsOf(guildId: string | null): GuildSettings;
  /** The servers that have changed a setting. */
  ids(): string[];
  /** The ids of the servers that have changed a setting or asked for an image. */
  list(actor: Actor, query: PageQuery): Promise<Page<string>>;
  /**
   * `change` sees the settings after every earlier change, so two admins at once lose nothing. Surfaces go through
   * `GuildEditor`, which also checks names and channels.
   */
  update(
    actor: Actor,
    guildId: string,
    change: (current: GuildSettings) => Partial<GuildSettings>,
  ): Promise<GuildSettings>;
  /** The one setting that a moderator may change, and only by adding. Commas separate the terms. */
  block(actor: Actor, guildId: string, terms: string): Promise<string[]>;
  forget(guildId: string): Promise<void>;
  storedNames: StoredNames;
}

export async function openGuilds({ db, audit }: { db: Database; audit: AuditLog }): Promise<Guilds> {
  let known = await readAll(db);
  const settingsOf: Guilds['settingsOf'] = (guildId) => known.get(guildId ?? '') ?? DEFAULT_GUILD_SETTINGS;
  const inTurn = createSerial();

  async function write(into: Database, guildId: string, settings: GuildSettings): Promise<void> {
    await into
      .replaceInto('guild_settings')
      .values({ guild_id: guildId, value: JSON.stringify(settings) })
      .execute();
    known.set(guildId, settings);
  }

  return {
    settingsOf,
    ids: () => [...known.keys()],
    async list(actor, { cursor = '', limit }): Promise<Page<string>> {
      assertAdminOf(actor, null);
      const used = await db.selectFrom('requests').select('guild_id').distinct().execute();
      const ids = new Set([...known.keys(), ...used.flatMap(({ guild_id }) => guild_id ?? [])]);
      return pageOf([...ids].filter((id) => id > cursor).sort(), limit, (id) => id);
    },
    update: (actor, guildId, change) =>
      inTurn(async () => {
        assertAdminOf(actor, guildId);
        const changes = change(settingsOf(guildId));
        const settings = parseInput(guildSettingsSchema, { ...settingsOf(guildId), ...changes });
        await write(db, guildId, settings);
        await audit.record(actor, 'settings.changed', JSON.stringify(changes), guildId);
        return settings;
      }),
    block: (actor, guildId, typed) =>
      inTurn(async () => {
        assertModeratorOf(actor, guildId);
        const terms = typed.split(',').flatMap((term) => term.trim() || []);
        const current = settingsOf(guildId);
        const blocked_terms = [...new Set([...current.blocked_terms, ...terms])];
        await write(db, guildId, parseInput(guildSettingsSchema, { ...current, blocked_terms }));
        await audit.record(actor, 'term.blocked', terms.join(', '), guildId);
        return terms;
      }),

    forget: (guildId) =>
      inTurn(async () => {
        await db.deleteFrom('guild_settings').where('guild_id', '=', guildId).execute();
        known.delete(guildId);
      }),
    storedNames: {
      mentions: async (_db, subject) =>
        [...known].flatMap(([id, settings]) => {
          const fields = settingsNaming(settings, subject);
          return fields.length > 0 ? { type: 'server', id, fields } : [];
        }),
      // In force before the commit, because the library may show the new name by then.
      async follow(transaction, move): Promise<void> {
        for (const [id, settings] of known) {
          const next = followInSettings(id, settings, move);
          if (JSON.stringify(next) !== JSON.stringify(settings)) await write(transaction, id, next);
        }
      },
      during: (step) =>
        inTurn(() =>
          step().catch(async (error: unknown) => {
            known = await readAll(db);
            throw error;
          }),
        ),
    },
  };
}

async function readAll(db: Database): Promise<Map<string, GuildSettings>> {
  const rows = await db.selectFrom('guild_settings').selectAll().execute();
  return new Map(rows.map(({ guild_id, value }) => [guild_id, { ...DEFAULT_GUILD_SETTINGS, ...JSON.parse(value) }]));
}
