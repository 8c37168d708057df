import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';

export function addInspectCommands(program: Command): void {
  program
    .command('inspect')
    .description('show how a picture was made')
    .argument('<file>', 'a PNG, JPEG or WebP')
    .option(...JSON_FLAG)
    .action(async (file, flags) => (await import('../commands/inspect.js')).inspectFile(file, flags));
}
