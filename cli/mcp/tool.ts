import type { CallToolResult, McpServer } from '@modelcontextprotocol/server';
import type { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import type { Log } from '../../core/base/common/log.js';

export interface Tool<Input = never> {
  name: string;
  description: string;
  input: z.ZodType<Input>;
  changesState?: boolean;
  run(input: Input, signal: AbortSignal): Promise<CallToolResult> | CallToolResult;
}

/** Infers `run`'s argument from the schema, and forgets it again so that tools can share a list. */
export function tool<Input>(definition: Tool<Input>): Tool<unknown> {
  return definition;
}

/** Structured content must be an object, so a list goes under `result`, as Python MCP servers put it. */
export function answer(data: object): CallToolResult {
  const structuredContent = Array.isArray(data) ? { result: data } : { ...data };
  return { content: [{ type: 'text', text: JSON.stringify(data) }], structuredContent };
}

/** The MCP server's one error boundary. */
export function registerTool(
  server: McpServer,
  { name, description, input, changesState, run }: Tool<unknown>,
  log: Log,
): void {
  const annotations = { readOnlyHint: !changesState, destructiveHint: false, openWorldHint: false };
  server.registerTool(name, { description, inputSchema: input, annotations }, async (given, { mcpReq }) => {
    try {
      return await run(given, mcpReq.signal);
    } catch (error) {
      if (!(error instanceof UserError)) log.error({ err: error }, `The tool ${name} failed.`);
      const text =
        error instanceof UserError ? error.message : 'Troupe hit an unexpected error. Its log has the details.';
      return { isError: true, content: [{ type: 'text', text }] };
    }
  });
}
