import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const studio: Migration = statements(
  'CREATE TABLE studio_panels (id TEXT PRIMARY KEY, owner_id TEXT NOT NULL, state TEXT NOT NULL) STRICT',
);
