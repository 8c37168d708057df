import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';
import { settings } from '../settings.js';

export function addAuthoringCommands(library: Command): void {
  library
    .command('create-missing')
    .description('create an entry for each LoRA and checkpoint that has none')
    .option('--dry-run', 'only show what would be created')
    .option('--template', 'fill in the template, even when an LLM is set')
    .option(...JSON_FLAG)
    .action(async (flags) => (await import('../commands/library-create-missing.js')).createMissing(settings(), flags));
}
