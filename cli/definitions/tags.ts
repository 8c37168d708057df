import type { Command } from 'commander';

export function addTagsCommands(_program: Command): void {}
