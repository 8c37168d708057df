import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { codeOf, messageOf, UserError } from '../../base/common/errors.js';
import { ignoreMissing } from '../../base/common/files.js';
import { listOf, textOf } from '../../base/common/loose.js';
import { KIND_NAMES, KINDS, type Kind } from '../../library/entries/kinds.js';
import type { Data } from '../editing/stored.js';
import { kindCalled } from './incoming.js';

const LIST_COLUMNS = ['default_fields', 'assigned_outfit_ids', 'character_ids'];

export interface GazeRow {
  kind: Kind;
  /** What may identify its entry, the surest first. */
  names: string[];
  imagePath: string;
  /** What GAZE keeps in its database rather than in the entry's file. */
  settings: Data;
}

/** Reads a copy, because even a read-only connection makes or alters the files beside a database in WAL mode. */
export async function readGazeDatabase(file: string): Promise<GazeRow[]> {
  const folder = await mkdtemp(join(tmpdir(), 'troupe-gaze-'));
  const copy = join(folder, 'database.db');
  let db: Sqlite.Database | undefined;
  try {
    await copyFile(file, copy);
    for (const suffix of ['-wal', '-journal']) await copyFile(file + suffix, copy + suffix).catch(ignoreMissing);
    db = new Sqlite(copy);
    return rowsIn(db);
  } catch (cause) {
    const problem = `GAZE's database cannot be read (${codeOf(cause) ?? messageOf(cause)}), so nothing was imported.`;
    throw new UserError('invalid_request', `${problem} Stop GAZE and try again, or import a copy without it.`, {
      cause,
    });
  } finally {
    db?.close();
    await rm(folder, { recursive: true, force: true });
  }
}

function rowsIn(db: Sqlite.Database): GazeRow[] {
  const tables = db.prepare<[], string>(
    "SELECT name FROM sqlite_schema WHERE type = 'table' AND sql NOT LIKE 'CREATE VIRTUAL%'",
  );
  return tables
    .pluck()
    .all()
    .flatMap((table) => {
      const select = db.prepare<[], unknown[]>(`SELECT * FROM "${table.replaceAll('"', '""')}"`).raw();
      const columns = select.columns().map(({ name }) => name.toLowerCase());
      const kind = columns.includes('slug') && (kindCalled(table) ?? kindByColumns(columns));
      if (!kind) return [];
      return select
        .all()
        .map((values) => toRow(kind, Object.fromEntries(columns.map((name, at) => [name, values[at]]))));
    });
}

/** The last that fits, because a look's table has `character_id` too. */
function kindByColumns(columns: string[]): Kind | undefined {
  if (columns.includes('character_ids')) return 'look';
  if (columns.includes('active_outfit') || columns.includes('assigned_outfit_ids')) return 'character';
  return KIND_NAMES.findLast((kind) => columns.includes(KINDS[kind].idKey) || columns.includes(`${kind}_id`));
}

function toRow(kind: Kind, row: Data): GazeRow {
  const settings: Data = {};
  if (kind === 'look' && listIn(row.character_ids).length === 0) row.character_ids = row.character_id;
  for (const column of LIST_COLUMNS) {
    const list = listIn(row[column]);
    if (list.length > 0) settings[column] = list;
  }
  const active = textOf(row.active_outfit);
  // The column starts out as "default", which must not undo what the file says.
  if (active && active.toLowerCase() !== 'default') settings.active_outfit = active;
  const names = listOf([row[KINDS[kind].idKey], row[`${kind}_id`], row.slug]);
  return { kind, names, imagePath: textOf(row.image_path), settings };
}

/** A JSON list, or else plain text with commas. */
function listIn(value: unknown): string[] {
  const text = textOf(Buffer.isBuffer(value) ? value.toString() : value);
  try {
    return listOf(JSON.parse(text));
  } catch {
    return listOf(text.replace(/^\[|\]$|['"]/g, '').split(','));
  }
}
