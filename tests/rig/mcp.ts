import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect, onTestFinished } from 'vitest';
import { CLI } from './troupe.js';

/** The SDK's own client, talking to `troupe mcp` with the settings of a `Troupe`. */
export async function connectMcp({ env, folder }) {
  const client = new Client({ name: 'tests', version: '1' });
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [CLI, 'mcp'], env, cwd: folder }));
  onTestFinished(() => client.close());
  async function call(name, args, isError) {
    const answer = await client.callTool({ name, arguments: args });
    expect(Boolean(answer.isError), answer.content[0].text).toBe(isError);
    return answer;
  }
  return {
    client,
    data: async (name, args) => (await call(name, args, false)).structuredContent,
    refusal: async (name, args) => (await call(name, args, true)).content[0].text,
  };
}
