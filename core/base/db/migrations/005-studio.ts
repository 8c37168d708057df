import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const studio: Migration = statements(
  `CREATE TABLE studio_panels (
    id TEXT PRIMARY KEY, owner_id TEXT NOT NULL, state TEXT NOT NULL, used_at INTEGER NOT NULL
  ) STRICT`,
  'CREATE INDEX studio_panels_by_owner ON studio_panels (owner_id, used_at)',
  `CREATE TABLE studio_presets (
    owner_id TEXT NOT NULL, name_key TEXT NOT NULL, name TEXT NOT NULL, draft TEXT NOT NULL,
    PRIMARY KEY (owner_id, name_key)
  ) STRICT`,
  `CREATE TABLE studio_runs (
    owner_id TEXT PRIMARY KEY, actor TEXT NOT NULL, "order" TEXT NOT NULL, state TEXT NOT NULL,
    cap INTEGER NOT NULL, placed INTEGER NOT NULL, made INTEGER NOT NULL,
    request_id TEXT, error TEXT, changed_at INTEGER NOT NULL
  ) STRICT`,
  'CREATE INDEX studio_runs_by_state ON studio_runs (state)',
);
