import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const models: Migration = statements(
  ...['model_files', 'model_links', 'model_sidecars', 'model_headers', 'model_usage'].map(
    (table) => `CREATE TABLE ${table} (id TEXT PRIMARY KEY, data TEXT NOT NULL) STRICT`,
  ),
);
