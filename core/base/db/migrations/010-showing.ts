import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const showing: Migration = statements(
  'ALTER TABLE covers ADD COLUMN adult INTEGER NOT NULL DEFAULT 0',
  'CREATE INDEX covers_by_image ON covers (image_id) WHERE image_id IS NOT NULL',
  'CREATE INDEX covers_by_file ON covers (file)',
  'CREATE TABLE discarded_covers (file TEXT PRIMARY KEY) STRICT, WITHOUT ROWID',
  // Triggers, so that no way of deleting an image or a cover can leave a copy behind.
  `CREATE TRIGGER cover_follows_image AFTER DELETE ON images
    BEGIN DELETE FROM covers WHERE image_id = old.id; END`,
  `CREATE TRIGGER cover_deleted AFTER DELETE ON covers
    BEGIN INSERT INTO discarded_covers VALUES (old.file) ON CONFLICT DO NOTHING; END`,
  `CREATE TRIGGER cover_replaced AFTER UPDATE OF file ON covers
    BEGIN INSERT INTO discarded_covers VALUES (old.file) ON CONFLICT DO NOTHING; END`,
);
