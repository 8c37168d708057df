import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const jobs: Migration = statements(
  `CREATE TABLE requests (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    owner_id TEXT NOT NULL,
    guild_id TEXT,
    channel_id TEXT,
    actor TEXT NOT NULL,
    selection TEXT NOT NULL,
    entries TEXT NOT NULL,
    parent_id TEXT,
    label TEXT NOT NULL,
    private INTEGER NOT NULL,
    adult INTEGER NOT NULL,
    destination TEXT,
    message_id TEXT,
    delivery TEXT NOT NULL,
    delivery_attempts INTEGER NOT NULL,
    delivery_due_at INTEGER,
    delivery_error TEXT
  ) STRICT`,
  'CREATE INDEX requests_due ON requests (delivery_due_at) WHERE delivery_due_at IS NOT NULL',
  'CREATE INDEX requests_by_owner ON requests (owner_id, created_at)',
  `CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    request_id TEXT NOT NULL REFERENCES requests ON DELETE CASCADE,
    created_at INTEGER NOT NULL,
    status TEXT NOT NULL,
    plan TEXT NOT NULL,
    provisional INTEGER NOT NULL,
    background INTEGER NOT NULL,
    turn REAL NOT NULL,
    attempts INTEGER NOT NULL,
    failed_on TEXT NOT NULL,
    server_id TEXT,
    prompt_id TEXT,
    finished_at INTEGER,
    render_ms INTEGER,
    error TEXT
  ) STRICT`,
  'CREATE INDEX jobs_by_request ON jobs (request_id)',
  'CREATE INDEX jobs_unfinished ON jobs (id) WHERE finished_at IS NULL',
  // Covers the queue's history, which would otherwise read past every plan.
  `CREATE INDEX jobs_ended ON jobs (finished_at, status, created_at, render_ms, background)
    WHERE finished_at IS NOT NULL`,
  'CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT',
  `CREATE TABLE api_keys (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL, created_at INTEGER NOT NULL
  ) STRICT`,
  'CREATE TABLE api_sessions (hash TEXT PRIMARY KEY, expires_at INTEGER NOT NULL) STRICT',
);
