import type { z } from 'zod';
import { UserError } from './errors.js';

/** Checks what somebody sent, and names each field that is wrong. */
export function parseInput<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
  throw new UserError('invalid_request', `${[...new Set(problems)].join('; ')}.`);
}
