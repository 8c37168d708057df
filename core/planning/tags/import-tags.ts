import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import Sqlite from 'better-sqlite3';
import { codeOf, messageOf, UserError } from '../../base/common/errors.js';
import type { TagPlaces } from './connection.js';
import type { IndexParts, Pair, Ruling } from './index-file.js';
import { readDatabase } from './read-database.js';
import { readList } from './read-list.js';
import type { Tag } from './shapes.js';
import { type IndexReport, updateIndex } from './update-index.js';

const MAX_FILE_MB = 200;
const SQLITE_HEADER = 'SQLite format 3\0';

export type PairKind = 'aliases' | 'implications';

export interface ImportOptions {
  /** Keeps the tags that the index has. */
  add?: boolean;
  /** What a list of pairs holds, when its file's name does not say. */
  as?: PairKind;
}

interface Contents {
  vocabulary?: { tags: Tag[]; aliases: Pair[] };
  aliases?: Ruling[];
  implications?: Pair[];
}

/** Tags, aliases and implications each replace their own part of the index. All files go in, or none. */
export function importTags(places: TagPlaces, files: string[], options: ImportOptions = {}): IndexReport {
  const contents = files.map((file) => readFile(file, options.as));
  const all = <Part extends keyof Contents>(part: Part): NonNullable<Contents[Part]>[] =>
    contents.flatMap((each) => (each[part] ? [each[part]] : []));
  const [lists, aliases, implications] = [all('vocabulary'), all('aliases'), all('implications')];

  return updateIndex(places, (current): IndexParts => {
    if (lists.length === 0 && !current) {
      throw new UserError(
        'invalid_request',
        'Aliases and implications need tags. Import a tag list first, or with them.',
      );
    }
    // A list without counts is a handful of extra words, and never meant to replace the vocabulary.
    const keeps = options.add || lists.every(({ tags }) => tags.every((tag) => tag.post_count === 0));
    if (current && keeps && lists.length > 0) lists.unshift(readDatabase(current).vocabulary);
    return {
      vocabulary: lists[0] && {
        tags: lists.flatMap(({ tags }) => tags),
        aliases: lists.flatMap((list) => list.aliases),
      },
      aliases: aliases[0] && aliases.flat(),
      implications: implications[0] && implications.flat(),
    };
  });
}

function readFile(file: string, kind: PairKind | undefined): Contents {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new UserError('invalid_request', `${file} is not a file. Name the list itself.`);
    if (stats.size > MAX_FILE_MB * 2 ** 20) {
      throw new UserError('too_large', `${file} is over ${MAX_FILE_MB} MB. Use a list without the rarest tags.`);
    }
    const bytes = readFileSync(file);
    if (bytes.toString('latin1', 0, SQLITE_HEADER.length) === SQLITE_HEADER) return readDatabaseFile(file);
    const list = readList(file, bytes);
    if ('tags' in list) return { vocabulary: list };
    const { pairs } = list;
    return (kind ?? kindByName(file)) === 'aliases'
      ? { aliases: pairs }
      : { implications: pairs.filter(({ isActive }) => isActive) };
  } catch (error) {
    if (error instanceof UserError || !codeOf(error)) throw error;
    const reason = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new UserError('invalid_request', `${file} cannot be read: ${reason}. Check the path and the file.`, {
      cause: error,
    });
  }
}

function readDatabaseFile(file: string): Contents {
  const db = new Sqlite(file, { readonly: true });
  try {
    return readDatabase(db);
  } finally {
    db.close();
  }
}

function kindByName(file: string): PairKind {
  const [isAliases, isImplications] = [/alias/i, /implica/i].map((pattern) => pattern.test(basename(file)));
  if (isAliases !== isImplications) return isAliases ? 'aliases' : 'implications';
  throw new UserError(
    'invalid_request',
    `${file} holds pairs of tags. Say which kind with --as aliases or --as implications.`,
  );
}
