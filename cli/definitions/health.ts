import type { Command } from 'commander';
import { JSON_FLAG } from '../output.js';

export function addHealthCommands(program: Command): void {
  program
    .command('setup')
    .description('ask for the token and the ComfyUI address, check them and write .env')
    .action(async () => (await import('../commands/setup.js')).setup());

  program
    .command('doctor')
    .description('check Discord, ComfyUI, the library, the queue and this machine, and say how to fix each fault')
    .option(...JSON_FLAG)
    .action(async (flags) => (await import('../commands/doctor.js')).doctor(flags));
}
