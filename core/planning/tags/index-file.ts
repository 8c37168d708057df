import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { fold } from '../../base/common/text.js';
import type { Tag } from './shapes.js';

export const INDEX_FILE = 'tags.db';
/** "TrT1". Tells Troupe's format from other databases of the same name. */
const APPLICATION_ID = 0x54725431;
/** Holds all of FTS5's work, so that it writes one segment and has none to merge. */
const FTS_BUFFER_BYTES = 64 * 2 ** 20;

export interface Pair {
  name: string;
  target: string;
}

export interface Ruling extends Pair {
  isActive: boolean;
}

/** Each part that is given replaces that part of the index, and the others stay. */
export interface IndexParts {
  /** `aliases` are those that a tag list carries, some of which may have been withdrawn. */
  vocabulary?: { tags: Iterable<Tag>; aliases: Iterable<Pair> };
  aliases?: Iterable<Ruling>;
  implications?: Iterable<Pair>;
  /** Of a copy: what it was made from. */
  stamp?: string;
}

export interface IndexCounts {
  tags: number;
  aliases: number;
  implications: number;
}

// A tag's id is its rank by post count. FTS5 yields rows in id order, so a search sorts nothing and stops early.
const SCHEMA = `
  PRAGMA application_id = ${APPLICATION_ID};
  CREATE TABLE IF NOT EXISTS tags (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, post_count INTEGER NOT NULL, category TEXT NOT NULL,
    is_deprecated INTEGER NOT NULL);
  CREATE VIRTUAL TABLE IF NOT EXISTS tag_words USING fts5(
    words, content = '', columnsize = 0, prefix = '1 2 3', tokenize = "ascii tokenchars '_'");
  CREATE TABLE IF NOT EXISTS words (word TEXT PRIMARY KEY, best INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS alias_claims (
    name TEXT, status TEXT, target TEXT, PRIMARY KEY (name, status, target)) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS aliases (name TEXT PRIMARY KEY, target TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS implications (name TEXT, target TEXT, PRIMARY KEY (name, target)) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS origin (stamp TEXT NOT NULL);`;

// A real tag wins over an alias, an active alias over a listed one, and then the more used target.
const SETTLE_ALIASES = `
  DELETE FROM aliases;
  INSERT OR IGNORE INTO aliases
  SELECT claim.name, claim.target FROM alias_claims claim JOIN tags ON tags.name = claim.target
  WHERE NOT EXISTS (SELECT 1 FROM tags own WHERE own.name = claim.name AND NOT own.is_deprecated)
    AND (claim.status = 'active' OR claim.status = 'listed' AND NOT EXISTS (
      SELECT 1 FROM alias_claims WHERE name = claim.name AND status = 'withdrawn' AND target = claim.target))
  ORDER BY claim.name, claim.status, tags.id`;

export function isIndex(db: Sqlite.Database): boolean {
  return db.pragma('application_id', { simple: true }) === APPLICATION_ID;
}

export function stampOf(db: Sqlite.Database): unknown {
  return isIndex(db) ? db.prepare('SELECT stamp FROM origin').pluck().get() : undefined;
}

export function openForWriting(file: string): Sqlite.Database {
  mkdirSync(dirname(file), { recursive: true });
  return new Sqlite(file, { timeout: 30_000 });
}

export function countsOf(db: Sqlite.Database): IndexCounts {
  const count = (table: string): number => db.prepare(`SELECT count(*) FROM ${table}`).pluck().get() as number;
  return { tags: count('tags'), aliases: count('aliases'), implications: count('implications') };
}

/**
 * Changes the file in place, in one transaction: a failure leaves the old index, and a running Troupe sees the new
 * one without any file being replaced, which Windows forbids while it is open.
 */
export function writeIndex(db: Sqlite.Database, { vocabulary, aliases, implications, stamp }: IndexParts): void {
  // Spilling pages early would lock readers out until the end, and not only for the commit.
  db.pragma('cache_spill = OFF');
  db.transaction(() => {
    db.exec(SCHEMA);
    const claim = db.prepare('INSERT OR IGNORE INTO alias_claims VALUES (?, ?, ?)');
    if (vocabulary) {
      writeTags(db, vocabulary.tags);
      db.exec("DELETE FROM alias_claims WHERE status = 'listed'");
      for (const { name, target } of vocabulary.aliases) claim.run(name, 'listed', target);
    }
    if (aliases) {
      db.exec("DELETE FROM alias_claims WHERE status <> 'listed'");
      for (const { name, target, isActive } of aliases) claim.run(name, isActive ? 'active' : 'withdrawn', target);
    }
    if (implications) {
      db.exec('DELETE FROM implications');
      const imply = db.prepare('INSERT OR IGNORE INTO implications VALUES (?, ?)');
      for (const { name, target } of implications) imply.run(name, target);
    }
    db.exec(SETTLE_ALIASES);
    db.exec('DELETE FROM origin');
    if (stamp) db.prepare('INSERT INTO origin VALUES (?)').run(stamp);
  }).immediate();
  db.pragma('shrink_memory');
}

function writeTags(db: Sqlite.Database, tags: Iterable<Tag>): void {
  const ranked = [...tags].sort((a, b) => b.post_count - a.post_count);
  db.exec(`DROP INDEX IF EXISTS tags_by_name; DELETE FROM tags; DELETE FROM words;
    INSERT INTO tag_words (tag_words) VALUES ('delete-all');
    INSERT INTO tag_words (tag_words, rank) VALUES ('hashsize', ${FTS_BUFFER_BYTES})`);
  const addTag = db.prepare('INSERT INTO tags VALUES (?, ?, ?, ?, ?)');
  const addWords = db.prepare('INSERT INTO tag_words (rowid, words) VALUES (?, ?)');
  const names = new Set<string>();
  const bestOf = new Map<string, number>();
  for (const { name, post_count, category, is_deprecated } of ranked) {
    if (names.has(name)) continue;
    const id = names.add(name).size;
    // Folding is slow, and most names have nothing to fold.
    const words = /^[a-z\d_]+$/.test(name) ? name.split('_') : fold(name).split(' ');
    addTag.run(id, name, post_count, category, Number(is_deprecated));
    // No folded word has an underscore, so only a category filter can match this one.
    addWords.run(id, `${words.join(' ')} _${category}`);
    for (const word of words) if (!bestOf.has(word)) bestOf.set(word, id);
  }
  const addWord = db.prepare('INSERT INTO words VALUES (?, ?)');
  for (const word of [...bestOf.keys()].sort()) addWord.run(word, bestOf.get(word));
  db.exec("CREATE UNIQUE INDEX tags_by_name ON tags (name); INSERT INTO tag_words (tag_words) VALUES ('optimize')");
}
