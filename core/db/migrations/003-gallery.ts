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
    favourites INTEGER NOT NULL DEFAULT 0
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX images_by_guild ON images (guild_id, id)',
  'CREATE INDEX images_by_owner ON images (owner_id, id)',
  `CREATE TABLE image_terms (
    term TEXT NOT NULL,
    image_id TEXT NOT NULL REFERENCES images ON DELETE CASCADE,
    PRIMARY KEY (term, image_id)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX image_terms_by_image ON image_terms (image_id)',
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
