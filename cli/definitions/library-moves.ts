import type { Command } from 'commander';

export function addLibraryMovesCommands(_library: Command): void {}
