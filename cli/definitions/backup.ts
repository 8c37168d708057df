import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('save the database, the library and the images as one zip, also while Troupe runs')
    .argument('[file]', 'a file, or a folder to make one in', '.')
    .option('--force', 'replace the file if it exists')
    .option(...JSON_FLAG)
    .action(async (file, flags) => (await import('../commands/backup.js')).backup(settings(), file, flags));

  program
    .command('restore')
    .description('bring back the instance that a backup holds')
    .argument('<file>', "what `troupe backup` made, or a .db file from the home's database-copies")
    .option('--force', 'move aside what the home and the library hold')
    .option(...JSON_FLAG)
    .action(async (file, flags) => (await import('../commands/restore.js')).restore(settings(), file, flags));
}
