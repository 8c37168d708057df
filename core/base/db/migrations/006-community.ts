import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const community: Migration = statements(
  'CREATE TABLE guild_settings (guild_id TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT',
  `CREATE TABLE bans (
    guild_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    banned_by TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (guild_id, user_id)
  ) STRICT`,
  `CREATE TABLE audit_log (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    guild_id TEXT,
    actor_id TEXT NOT NULL,
    action TEXT NOT NULL,
    detail TEXT NOT NULL
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX audit_log_by_guild ON audit_log (guild_id, id)',
  'CREATE TABLE gallery_opt_outs (user_id TEXT PRIMARY KEY) STRICT',
  `CREATE TABLE gallery_posts (
    image_id TEXT NOT NULL,
    guild_id TEXT NOT NULL,
    channel_id TEXT NOT NULL,
    message_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (image_id, message_id)
  ) STRICT`,
);
