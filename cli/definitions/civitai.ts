import type { Command } from 'commander';

export function addCivitaiCommands(_models: Command): void {}
