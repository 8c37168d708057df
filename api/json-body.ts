import type { FastifyRequest } from 'fastify';
import { decodeText } from '../core/base/common/decode-text.js';
import { messageOf, UserError } from '../core/base/common/errors.js';
import type { App } from './types.js';

const MAX_DEPTH = 32;

/** Reads JSON as people send it: PowerShell adds a BOM or uses UTF-16, and many clients label an empty body JSON. */
export function acceptJson(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<Buffer>('application/json', { parseAs: 'buffer' }, async (_: unknown, bytes: Buffer) => {
    const text = decodeText(bytes);
    assertShallow(text);
    try {
      return text.trim() ? withoutPrototypeKeys(JSON.parse(text)) : undefined;
    } catch (error) {
      throw new UserError('invalid_request', `The body is not JSON: ${messageOf(error)}.`);
    }
  });
}

/** Looks at the text, so that nothing is built from a body that will be refused. */
function assertShallow(text: string): void {
  let depth = 0;
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += character === '\\' ? 1 : 0;
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    if (depth > MAX_DEPTH) {
      throw new UserError('invalid_request', `The body is nested too deeply. The limit is ${MAX_DEPTH} levels.`);
    }
  }
}

/** `JSON.parse` makes `__proto__` an ordinary key, but copying it by assignment would set a prototype. */
function withoutPrototypeKeys(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  Reflect.deleteProperty(value, '__proto__');
  for (const inner of Object.values(value)) withoutPrototypeKeys(inner);
  return value;
}

/** A `preValidation` hook. Clients in many languages write an unset option as null. */
export async function dropNulls(request: FastifyRequest): Promise<void> {
  const { body } = request;
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return;
  request.body = Object.fromEntries(Object.entries(body).filter(([, value]) => value !== null));
}
