import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const recipes: Migration = statements(
  `CREATE TABLE recipes (
    position INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    has_picture INTEGER NOT NULL,
    identity TEXT NOT NULL,
    favourite INTEGER NOT NULL,
    tags TEXT NOT NULL,
    words TEXT NOT NULL,
    document TEXT NOT NULL
  ) STRICT`,
  'CREATE INDEX recipes_identity ON recipes (identity)',
  `CREATE TABLE shown_recipes (
    id TEXT PRIMARY KEY,
    owner_id TEXT NOT NULL,
    guild_id TEXT,
    created_at INTEGER NOT NULL,
    value TEXT NOT NULL
  ) STRICT`,
  'CREATE INDEX shown_recipes_owner ON shown_recipes (owner_id, id)',
);
