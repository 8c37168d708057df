import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createAuditLog } from '../../../../core/base/audit/audit-log.js';
import { openDatabase } from '../../../../core/base/db/database.js';
import { openEditor } from '../../../../core/curation/editing/editor.js';
import { createRenames } from '../../../../core/library/renames/renames.js';
import { openFiles } from '../../library/entries/open.js';

/** An editor on a library that nothing watches, so a hand edit stays unseen. */
export async function openEditing(files, given = {}) {
  const db = await openDatabase(':memory:');
  onTestFinished(() => db.destroy());
  const { library, log, folder } = await openFiles(files, db);
  const audit = createAuditLog({ db, log });
  const settings = { LORA_DIRS: [], CHECKPOINT_DIRS: [], DIFFUSION_MODEL_DIRS: [], ...given };
  const background = { add() {}, every() {} };
  const editor = await openEditor({ library, db, audit, settings, log, background, renames: createRenames(db, []) });
  return { editor, library, folder, db, audit, textOf: (file) => readFileSync(join(folder, file), 'utf8') };
}
