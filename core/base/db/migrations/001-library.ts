import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const library: Migration = statements(
  `CREATE TABLE library_files (
    path TEXT PRIMARY KEY, mtime_ms REAL NOT NULL, ctime_ms REAL NOT NULL, size INTEGER NOT NULL, content TEXT NOT NULL
  )`,
);
