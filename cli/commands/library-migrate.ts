import { join } from 'node:path';
import { withCleanup } from '../../app/cleanup.js';
import { libraryFolder, readCatalogue } from '../../app/library-folder.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { type MigrationReport, reportOn } from '../../core/curation/wardrobes/migrate.js';
import { planMigration } from '../../core/curation/wardrobes/migration-plan.js';
import { createLog } from '../log.js';
import { type JsonFlag, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';

export async function migrateLibrary(settings: Settings, flags: JsonFlag & { dryRun?: boolean }): Promise<void> {
  const outcome = flags.dryRun
    ? reportOn(await planMigration(await readCatalogue(settings, createLog('silent'))))
    : await withCleanup(async (cleanup) => {
        const { client } = await reachInstance(settings, cleanup);
        return client.json<MigrationReport>('POST', '/api/v1/library/migrate');
      });
  report(flags, outcome, ({ backup, changed, kept }) => [
    ...changed.map(({ file, outfits }) => `${file} -> ${outfits.join(', ') || 'character_ids'}`),
    ...kept.map(({ file, reason }) => `${file} stays: ${reason}`),
    `${flags.dryRun ? 'Would change' : 'Changed'}: ${changed.length}. Left as they are: ${kept.length}.`,
    ...(backup ? [`Backup: ${join(libraryFolder(settings), backup)}`] : []),
  ]);
}
