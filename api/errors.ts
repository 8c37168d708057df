import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type ErrorCode, UserError } from '../core/base/common/errors.js';
import type { Log } from '../core/base/common/log.js';
import { InvalidInput, parseInput } from '../core/base/common/parse-input.js';
import type { App } from './types.js';

export const errorSchema = z
  .object({
    error: z.string(),
    code: z.string(),
    fields: z.record(z.string(), z.string()).optional().describe('The rule that each wrong field breaks'),
  })
  .describe('What went wrong, and a stable id');

/** Add it to a route's responses. */
export const REFUSALS = { '4xx': errorSchema };

const STATUS: Record<ErrorCode, number> = {
  invalid_request: 400,
  invalid_settings: 400,
  unknown_entry: 400,
  unknown_model: 400,
  ambiguous_model: 400,
  missing_node: 400,
  missing_key: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  precondition_failed: 412,
  too_large: 413,
  content_refused: 422,
  queue_full: 429,
  unavailable: 503,
};

/** The API's one error boundary. */
export function answerErrors(app: App, log: Log): void {
  app.setNotFoundHandler(({ method }) => {
    throw new UserError('not_found', `There is no such ${method} route. /docs lists them all.`);
  });
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const refusal = asRefusal(error);
    if (refusal) {
      const fields = refusal instanceof InvalidInput ? refusal.fields : undefined;
      return reply.code(STATUS[refusal.code]).send({ error: refusal.message, code: refusal.code, fields });
    }
    // The route's pattern and not the URL, which may hold the key.
    log.error({ err: error }, `${request.method} ${request.routeOptions.url} failed.`);
    return reply
      .code(500)
      .send({ error: 'Troupe hit an unexpected error. Its log has the details.', code: 'internal' });
  });
}

/** Has routes refuse bad input in the same words as every other surface. */
export function validateWith({
  schema,
}: {
  schema: z.ZodType;
}): (input: unknown) => { value?: unknown; error?: Error } {
  return (input) => {
    try {
      return { value: parseInput(schema, input) };
    } catch (error) {
      return { error: error as Error };
    }
  };
}

/** Fastify's own answer has another shape, and repeats the URL with any key in it. */
export function answerBadUrl(_error: FastifyError, _request: FastifyRequest, reply: FastifyReply): void {
  reply.code(400).send({ error: 'The URL is malformed or too long. Write a % as %25.', code: 'invalid_request' });
}

function asRefusal(error: FastifyError): UserError | undefined {
  if (error instanceof UserError) return error;
  if (error.statusCode === 413) return new UserError('too_large', 'The body is too large. The limit for JSON is 1 MB.');
  if (error.statusCode === 415)
    return new UserError('invalid_request', 'Send JSON, as Content-Type: application/json.');
  return error.statusCode && error.statusCode < 500 ? new UserError('invalid_request', `${error.message}.`) : undefined;
}
