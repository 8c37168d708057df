import type { Command } from 'commander';
import { settings } from '../settings.js';

export function addMcpCommands(program: Command): void {
  program
    .command('mcp')
    .description('serve the tags, the library and generation to an MCP client, over stdio')
    .action(async () => (await import('../commands/mcp.js')).mcp(settings()));
}
