import { isUtf8 } from 'node:buffer';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../base/common/decode-text.js';
import { paced } from '../../base/common/pace.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES } from '../../library/entries/kinds.js';
import { scanFolder } from '../../library/entries/scan.js';
import { followInGraph, followInText, followModel } from '../../library/renames/model-text.js';
import type { Move } from '../../library/renames/move.js';
import type { Changeset } from './changeset.js';
import { readIfThere } from './disk.js';

/** Stages the model's new name in the entries that have its old one, and gives them. */
export async function rewriteEntries(changes: Changeset, move: Move): Promise<Entry[]> {
  const rewritten: Entry[] = [];
  const entries = KIND_NAMES.flatMap((kind) => changes.catalogue.list(kind));
  await paced(entries, ({ kind, id, data }) => {
    if (JSON.stringify(followModel(data, move)) === JSON.stringify(data)) return;
    const opened = changes.open(kind, id);
    rewritten.push(changes.replace(opened, followModel(opened.entry.data, move)));
  });
  return rewritten;
}

/** The same for wildcards and workflows. */
export async function rewriteTexts(changes: Changeset, folder: string, move: Move): Promise<void> {
  const broken = new Set(changes.catalogue.problems.flatMap(({ type, file }) => (type === 'broken' ? file : [])));
  const written = new Set<string>();
  await paced((await scanFolder(folder)).files, ({ kind, path }) => {
    if ((kind !== 'wildcard' && kind !== 'workflow') || broken.has(path) || /\.png$/i.test(path)) return;
    const bytes = readIfThere(join(folder, path));
    if (!bytes) return;
    const text = editable(bytes);
    const next = (kind === 'wildcard' ? followInText : followInGraph)(text, move);
    if (next === text) return;
    // Links may lead to one file by two paths.
    const real = realpathSync(join(folder, path));
    if (!written.has(real)) changes.write(path, Buffer.from(next));
    written.add(real);
  });
}

/** UTF-8 keeps every other byte. Anything else becomes UTF-8, which can hold whatever the new name has. */
function editable(bytes: Buffer): string {
  if (isUtf8(bytes) && !bytes.includes(0)) return bytes.toString();
  return decodeText(bytes).replaceAll('\n', bytes.includes('\r') ? '\r\n' : '\n');
}
