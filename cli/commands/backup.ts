import { resolve } from 'node:path';
import { megabytes } from '../../core/archive/read-zip.js';
import { createBackup } from '../../core/backup/create-backup.js';
import type { Layout } from '../../core/backup/places.js';
import type { Settings } from '../../core/settings/schema.js';
import { libraryFolder } from '../library-folder.js';
import { type JsonFlag, report } from '../output.js';

export type BackupFlags = JsonFlag & { force?: boolean };

export async function backup(settings: Settings, target: string, flags: BackupFlags): Promise<void> {
  const made = await createBackup(layoutOf(settings), resolve(target), flags.force ?? false);
  report(flags, made, ({ file, files, bytes }) => [`Saved ${files} files (${megabytes(bytes)}) as ${file}`]);
}

export function layoutOf(settings: Settings): Layout {
  const { LORA_DIRS, CHECKPOINT_DIRS, DIFFUSION_MODEL_DIRS, EMBEDDING_DIRS } = settings;
  const modelFolders = [LORA_DIRS, CHECKPOINT_DIRS, DIFFUSION_MODEL_DIRS, EMBEDDING_DIRS].flat();
  return { home: settings.TROUPE_HOME, library: libraryFolder(settings), modelFolders };
}
