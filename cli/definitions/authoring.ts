import type { Command } from 'commander';

export function addAuthoringCommands(_library: Command): void {}
