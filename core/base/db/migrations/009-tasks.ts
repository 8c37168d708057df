import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const tasks: Migration = statements(
  `CREATE TABLE tasks (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    actor TEXT NOT NULL,
    params TEXT NOT NULL,
    status TEXT NOT NULL,
    total INTEGER,
    result TEXT,
    error TEXT,
    finished_at INTEGER
  ) STRICT`,
  'CREATE INDEX tasks_unfinished ON tasks (id) WHERE finished_at IS NULL',
  `CREATE TABLE task_items (
    task_id TEXT NOT NULL REFERENCES tasks ON DELETE CASCADE,
    position INTEGER NOT NULL,
    item TEXT NOT NULL,
    status TEXT NOT NULL,
    memo TEXT,
    result TEXT,
    error TEXT,
    PRIMARY KEY (task_id, position)
  ) STRICT, WITHOUT ROWID`,
);
