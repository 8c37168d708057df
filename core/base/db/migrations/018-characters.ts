import type { Migration } from 'kysely';
import { statements } from './statements.js';

const DISCARD_PORTRAIT = `BEGIN INSERT INTO discarded_covers VALUES (old.portrait ->> 'file') ON CONFLICT DO NOTHING; END`;

export const characters: Migration = statements(
  `CREATE TABLE own_characters (
    id TEXT PRIMARY KEY, owner_id TEXT NOT NULL, owner_name TEXT NOT NULL, name TEXT NOT NULL,
    value TEXT NOT NULL, portrait TEXT, revision INTEGER NOT NULL
  ) STRICT`,
  'CREATE INDEX own_characters_by_owner ON own_characters (owner_id)',
  `CREATE TABLE character_shares (
    character_id TEXT NOT NULL REFERENCES own_characters (id) ON DELETE CASCADE,
    guild_id TEXT NOT NULL, owner_id TEXT NOT NULL, status TEXT NOT NULL,
    PRIMARY KEY (character_id, guild_id)
  ) STRICT`,
  'CREATE INDEX character_shares_by_owner ON character_shares (owner_id)',
  // A portrait is stored like a cover, and leaves the disk in the same way.
  `CREATE TRIGGER portrait_deleted AFTER DELETE ON own_characters
    WHEN old.portrait IS NOT NULL ${DISCARD_PORTRAIT}`,
  `CREATE TRIGGER portrait_replaced AFTER UPDATE OF portrait ON own_characters
    WHEN old.portrait IS NOT NULL AND old.portrait ->> 'file' IS NOT new.portrait ->> 'file' ${DISCARD_PORTRAIT}`,
);
