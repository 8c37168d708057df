import type { FastifyRequest } from 'fastify';
import { decodeText } from '../core/common/decode-text.js';
import { messageOf, UserError } from '../core/common/errors.js';
import type { App } from './types.js';

/** Reads JSON as people send it: PowerShell adds a BOM or uses UTF-16, and many clients label an empty body JSON. */
export function acceptJson(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<Buffer>('application/json', { parseAs: 'buffer' }, async (_: unknown, bytes: Buffer) => {
    const text = decodeText(bytes);
    try {
      return text.trim() ? JSON.parse(text) : undefined;
    } catch (error) {
      throw new UserError('invalid_request', `The body is not JSON: ${messageOf(error)}.`);
    }
  });
}

/** A `preValidation` hook. Clients in many languages write an unset option as null. */
export async function dropNulls(request: FastifyRequest): Promise<void> {
  const { body } = request;
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return;
  request.body = Object.fromEntries(Object.entries(body).filter(([, value]) => value !== null));
}
