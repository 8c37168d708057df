import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

export function addLibraryMovesCommands(library: Command): void {
  library
    .command('migrate')
    .description('move embedded wardrobes into outfit files, after a backup')
    .option('--dry-run', 'only show what would change')
    .option(...JSON_FLAG)
    .action(async (flags) => (await import('../commands/library-migrate.js')).migrateLibrary(settings(), flags));

  library
    .command('import')
    .description('bring in a pack, a GAZE folder, a character card or A1111 styles')
    .argument('<source>', "a pack's zip, GAZE's folder or its data folder, a card (PNG or JSON), or a styles.csv")
    .option('--overwrite', 'replace what the library already has')
    .option(...JSON_FLAG)
    .action(async (source, flags) =>
      (await import('../commands/library-import.js')).importIntoLibrary(settings(), source, flags),
    );

  library
    .command('export')
    .description('save entries, with all that they refer to, as a pack')
    .argument('<entries...>', 'each as kind:id, such as character:idris_okonjo, or a whole kind, such as scenes')
    .requiredOption('-o, --output <file>', 'the zip to write')
    .option('--no-covers', 'leave out the covers')
    .option('--overwrite', 'replace the zip if it exists')
    .option(...JSON_FLAG)
    .action(async (entries, flags) =>
      (await import('../commands/library-export.js')).exportPack(settings(), entries, flags),
    );
}
