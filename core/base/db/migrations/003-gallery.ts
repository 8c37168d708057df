import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const gallery: Migration = statements(
  `CREATE TABLE images (
    id TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    request_id TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    owner_id TEXT NOT NULL,
    guild_id TEXT,
    channel_id TEXT,
    private INTEGER NOT NULL,
    adult INTEGER NOT NULL,
    file TEXT NOT NULL,
    width INTEGER NOT NULL,
    height INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    favourites INTEGER NOT NULL DEFAULT 0,
    position INTEGER NOT NULL DEFAULT 0
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX images_by_guild ON images (guild_id, id)',
  'CREATE INDEX images_by_owner ON images (owner_id, id)',
  // It holds all that decides who sees an image, so a search passes over a hidden one without reading its row.
  'CREATE INDEX images_by_position ON images (position, guild_id, owner_id, private, adult, created_at)',
  'CREATE INDEX images_by_age ON images (created_at, position)',
  `CREATE VIRTUAL TABLE image_search USING fts5 (
    tokens, content = '', contentless_delete = 1, detail = none, tokenize = "ascii tokenchars '_'"
  )`,
  'CREATE TABLE image_totals (id INTEGER PRIMARY KEY, bytes INTEGER NOT NULL) STRICT',
  'INSERT OR IGNORE INTO image_totals VALUES (1, 0)',
  // Triggers, because an image also goes when its job or request is deleted.
  `CREATE TRIGGER image_added AFTER INSERT ON images BEGIN
    UPDATE image_totals SET bytes = bytes + new.bytes WHERE id = 1;
  END`,
  `CREATE TRIGGER image_removed AFTER DELETE ON images BEGIN
    UPDATE image_totals SET bytes = bytes - old.bytes WHERE id = 1;
    DELETE FROM image_search WHERE rowid = old.position;
  END`,
  'CREATE TABLE discarded_files (file TEXT PRIMARY KEY) STRICT, WITHOUT ROWID',
  `CREATE INDEX jobs_with_source ON jobs (created_at) WHERE plan ->> '$.source.file' IS NOT NULL`,
  `CREATE TABLE gallery_searches (
    id TEXT PRIMARY KEY, owner_id TEXT NOT NULL, filters TEXT NOT NULL, cursors TEXT NOT NULL, used_at INTEGER NOT NULL
  ) STRICT`,
  'CREATE INDEX gallery_searches_by_owner ON gallery_searches (owner_id, used_at)',
  `CREATE TABLE favourites (
    image_id TEXT NOT NULL REFERENCES images ON DELETE CASCADE,
    user_id TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (image_id, user_id)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX favourites_by_user ON favourites (user_id, image_id)',
  `CREATE TABLE covers (
    kind TEXT NOT NULL,
    entry_id TEXT NOT NULL,
    file TEXT NOT NULL,
    image_id TEXT,
    PRIMARY KEY (kind, entry_id)
  ) STRICT`,
);
