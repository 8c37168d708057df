import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const communityTools: Migration = statements(
  'ALTER TABLE images ADD COLUMN pixel_flag TEXT',
  'CREATE INDEX images_flagged ON images (created_at) WHERE pixel_flag IS NOT NULL',
  'ALTER TABLE images ADD COLUMN unlisted INTEGER NOT NULL DEFAULT 0',
  'CREATE INDEX requests_by_message ON requests (message_id) WHERE message_id IS NOT NULL',
  'ALTER TABLE bans ADD COLUMN ends_at INTEGER',
  'ALTER TABLE audit_log ADD COLUMN actor_name TEXT',
  'CREATE INDEX audit_log_by_actor ON audit_log (actor_id, id)',
  `CREATE TABLE contests (
    id TEXT PRIMARY KEY, guild_id TEXT NOT NULL, channel_id TEXT NOT NULL, thread_id TEXT, rules TEXT NOT NULL,
    opened_at INTEGER NOT NULL, closes_at INTEGER NOT NULL, closed INTEGER NOT NULL DEFAULT 0
  ) STRICT`,
  'CREATE INDEX contests_open ON contests (guild_id) WHERE closed = 0',
  `CREATE TABLE contest_entries (
    contest_id TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    image_id TEXT NOT NULL REFERENCES images ON DELETE CASCADE,
    owner_id TEXT NOT NULL, entered INTEGER NOT NULL,
    PRIMARY KEY (contest_id, image_id)
  ) STRICT`,
  'CREATE INDEX contest_entries_by_image ON contest_entries (image_id)',
  'ALTER TABLE schedules ADD COLUMN contest TEXT',
  'ALTER TABLE schedule_slots ADD COLUMN contest_id TEXT',
);
