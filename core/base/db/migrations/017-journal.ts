import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const journal: Migration = statements(
  `CREATE TABLE journal (
    id TEXT PRIMARY KEY, kind TEXT NOT NULL, attempts INTEGER NOT NULL, due_at INTEGER NOT NULL, work TEXT NOT NULL
  ) STRICT`,
  'CREATE TABLE trashed_entries (trash_id TEXT PRIMARY KEY, kind TEXT NOT NULL, entry_id TEXT NOT NULL) STRICT',
  'ALTER TABLE requests ADD COLUMN maybe_shown INTEGER NOT NULL DEFAULT 0',
);
