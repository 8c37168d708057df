import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const pools: Migration = statements(
  'CREATE TABLE pools (name TEXT PRIMARY KEY, definition TEXT NOT NULL, position TEXT) STRICT, WITHOUT ROWID',
);
