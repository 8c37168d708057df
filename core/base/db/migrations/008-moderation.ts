import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const moderation: Migration = statements(
  `CREATE TABLE reports (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    guild_id TEXT,
    channel_id TEXT,
    image_id TEXT NOT NULL,
    owner_id TEXT,
    reporter_id TEXT NOT NULL,
    reason TEXT NOT NULL,
    status TEXT NOT NULL,
    handled_by TEXT,
    handled_at INTEGER,
    notice_channel_id TEXT,
    notice_message_id TEXT
  ) STRICT`,
  'CREATE INDEX reports_by_guild ON reports (guild_id, id)',
  'CREATE INDEX reports_by_image ON reports (image_id)',
  'CREATE INDEX reports_by_reporter ON reports (reporter_id, created_at)',
  `CREATE TABLE errands (
    id TEXT PRIMARY KEY, errand TEXT NOT NULL UNIQUE, attempts INTEGER NOT NULL, due_at INTEGER NOT NULL
  ) STRICT`,
  'CREATE INDEX errands_due ON errands (due_at)',
  'CREATE TABLE departures (guild_id TEXT PRIMARY KEY, left_at INTEGER NOT NULL) STRICT',
  'CREATE INDEX gallery_posts_of_message ON gallery_posts (message_id)',
);
