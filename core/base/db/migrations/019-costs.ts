import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const costs: Migration = statements(
  'ALTER TABLE jobs ADD COLUMN expected_ms INTEGER NOT NULL DEFAULT 0',
  'ALTER TABLE jobs ADD COLUMN counts_as INTEGER NOT NULL DEFAULT 1',
);
