import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const drafts: Migration = statements(
  `CREATE TABLE drafts (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    owner_id TEXT NOT NULL,
    request TEXT NOT NULL,
    entries TEXT NOT NULL,
    tags TEXT NOT NULL
  ) STRICT`,
);
