import { statSync } from 'node:fs';
import { codeOf, UserError } from '../../base/common/errors.js';
import { DESCRIPTORS_STAMP } from '../../planning/families/descriptors.js';
import { A1111_NOTES, CIVITAI_INFO, companionOf, PREVIEWS, SIDECAR, type Siblings } from './companions.js';
import { readHeader } from './header.js';
import type { Kept } from './model-index.js';
import type { FileRecord } from './records.js';
import { factsOfSidecar, withA1111Notes } from './sidecar-facts.js';
import { readA1111Notes, readSidecar, withChanges } from './sidecar-file.js';

/** Matches no real time or stamp, so that the file is read again. */
export const UNREAD = { modifiedAt: -1, companionStamp: 'unread' };

type Whereabouts = Pick<FileRecord, 'id' | 'type' | 'root' | 'rootStamp' | 'name' | 'path'>;

/** Reads only what has changed since `known`, and returns `known` itself when nothing has. Throws if the file is gone. */
export function examine(file: Whereabouts, siblings: Siblings, known?: FileRecord, kept?: Kept): FileRecord {
  const { size, mtimeMs: modifiedAt } = statSync(file.path);
  const texts = [SIDECAR, CIVITAI_INFO, A1111_NOTES].flatMap(
    (suffix) => companionOf(file.path, [suffix], siblings) ?? [],
  );
  const companionStamp = texts.map(stampOf).join();
  const previewPath = companionOf(file.path, PREVIEWS, siblings);
  const isSame = known?.size === size && known.modifiedAt === modifiedAt;
  const hasSameTexts = isSame && known.companionStamp === companionStamp;
  const hasSameHeader = isSame && known.header.stamp === DESCRIPTORS_STAMP;
  const isInPlace = known?.rootStamp === file.rootStamp && !known.offline;
  if (hasSameTexts && hasSameHeader && isInPlace && known.previewPath === previewPath) return known;

  const record: FileRecord = {
    header: {},
    ...known,
    ...file,
    size,
    modifiedAt,
    companionStamp,
    previewPath,
    offline: false,
  };
  if (!isSame) {
    record.hashes = undefined;
    if (known && known.modifiedAt !== UNREAD.modifiedAt) record.staleSha256 = known.sidecar?.sha256;
  }
  if (!hasSameHeader) {
    try {
      record.header = { ...readHeader(file.path, size), stamp: DESCRIPTORS_STAMP };
    } catch (error) {
      record.header = { broken: `The file cannot be read (${codeOf(error)}). Check its permissions.` };
      record.modifiedAt = UNREAD.modifiedAt;
    }
  }
  if (hasSameTexts) return record;
  try {
    const sidecar = texts.length > 0 || kept ? withChanges(readSidecar(record, siblings), kept?.changes) : undefined;
    return {
      ...record,
      sidecar: sidecar && withA1111Notes(factsOfSidecar(sidecar), readA1111Notes(file.path, siblings)),
      warning: undefined,
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // What was known stays, so that a slip in the file cannot clear a flag that the content rules depend on.
    return { ...record, warning: error.message };
  }
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.size}:${stats?.ctimeMs}:${stats?.mtimeMs}`;
}
