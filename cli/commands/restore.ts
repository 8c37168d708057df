import { restoreBackup, restoreDatabase } from '../../core/base/backup/restore-backup.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { report } from '../output.js';
import { type BackupFlags, layoutOf } from './backup.js';

export async function restore(settings: Settings, file: string, flags: BackupFlags): Promise<void> {
  const bringBack = /\.db$/i.test(file) ? restoreDatabase : restoreBackup;
  const { createdAt, files, movedAside } = await bringBack(layoutOf(settings), file, flags.force ?? false);
  report(flags, { created_at: createdAt, files, moved_aside: movedAside }, () => [
    `Restored ${files} files from the backup of ${createdAt}.`,
    ...movedAside.map((folder) => `What was there before is in ${folder}`),
  ]);
}
