import type { Command } from 'commander';

export function addLocaleCommand(program: Command): void {
  program.command('locale');
}
