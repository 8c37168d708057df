import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const preferences: Migration = statements(
  'CREATE TABLE preferences (user_id TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT',
);
