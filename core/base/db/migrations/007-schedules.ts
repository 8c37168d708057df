import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const schedules: Migration = statements(
  `CREATE TABLE schedules (
    id TEXT PRIMARY KEY,
    guild_id TEXT NOT NULL,
    channel_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    title TEXT,
    typed_time TEXT NOT NULL,
    cron TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    count INTEGER NOT NULL,
    selection TEXT NOT NULL,
    next_at INTEGER,
    paused_reason TEXT,
    prepare_at INTEGER,
    request_id TEXT,
    last_character TEXT
  ) STRICT`,
  'CREATE INDEX schedules_by_guild ON schedules (guild_id, id)',
  `CREATE TABLE schedule_slots (
    id TEXT PRIMARY KEY,
    schedule_id TEXT REFERENCES schedules ON DELETE CASCADE,
    guild_id TEXT NOT NULL,
    channel_id TEXT NOT NULL,
    slot_at INTEGER NOT NULL,
    since INTEGER NOT NULL,
    manual INTEGER NOT NULL,
    state TEXT NOT NULL,
    image_ids TEXT NOT NULL DEFAULT '[]',
    first_sent_at INTEGER,
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER,
    note TEXT,
    UNIQUE (schedule_id, slot_at, manual)
  ) STRICT`,
  'CREATE INDEX schedule_slots_due ON schedule_slots (due_at) WHERE due_at IS NOT NULL',
  `CREATE TABLE featured_images (
    image_id TEXT NOT NULL REFERENCES images ON DELETE CASCADE,
    kind TEXT NOT NULL,
    slot_id TEXT NOT NULL,
    PRIMARY KEY (image_id, kind)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX featured_images_by_slot ON featured_images (slot_id)',
  'CREATE INDEX favourites_by_time ON favourites (created_at)',
);
