import { resolve } from 'node:path';
import { libraryFolder } from '../../app/library-folder.js';
import { writeBackup } from '../../core/base/backup/create-backup.js';
import type { Layout } from '../../core/base/backup/places.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { megabytes } from '../../core/base/zip/read-zip.js';
import { type JsonFlag, report } from '../output.js';
import { untilStopped } from '../stop-signal.js';

export type BackupFlags = JsonFlag & { force?: boolean };

export async function backup(settings: Settings, target: string, flags: BackupFlags): Promise<void> {
  const stopping = new AbortController();
  void untilStopped().then(() => stopping.abort());
  const made = await writeBackup(layoutOf(settings), resolve(target), flags.force ?? false, stopping.signal);
  report(flags, made, ({ file, files, bytes }) => [`Saved ${files} files (${megabytes(bytes)}) as ${file}`]);
}

export function layoutOf(settings: Settings): Layout {
  const { LORA_DIRS, CHECKPOINT_DIRS, DIFFUSION_MODEL_DIRS, EMBEDDING_DIRS } = settings;
  const modelFolders = [LORA_DIRS, CHECKPOINT_DIRS, DIFFUSION_MODEL_DIRS, EMBEDDING_DIRS].flat();
  return { home: settings.TROUPE_HOME, library: libraryFolder(settings), modelFolders };
}
