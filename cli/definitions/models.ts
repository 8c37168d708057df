import type { Command } from 'commander';

export function addModelsCommands(_models: Command): void {}
