import type { Command } from 'commander';

export function addRecipesCommands(_program: Command): void {}
