import { inEnglish, type Sentence } from '../i18n/phrases.js';

/** Stable identifiers of expected failures. API clients see them as `code`. */
export type ErrorCode =
  | 'invalid_request'
  | 'invalid_settings'
  | 'unknown_entry'
  | 'unknown_model'
  | 'ambiguous_model'
  | 'missing_node'
  | 'content_refused'
  | 'not_found'
  | 'missing_key'
  | 'forbidden'
  | 'conflict'
  | 'precondition_failed'
  | 'too_large'
  | 'queue_full'
  | 'unavailable';

/** An expected failure. Its message names the cause and the fix, and is safe to show to whoever asked. */
export class UserError extends Error {
  readonly code: ErrorCode;
  /** For wording it in another language. `message` is the same in English. */
  readonly phrase: Sentence;

  constructor(code: ErrorCode, message: Sentence, options?: ErrorOptions) {
    super(inEnglish(message), options);
    this.name = 'UserError';
    this.code = code;
    this.phrase = message;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or library error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'SQLITE_FULL'].includes(codeOf(error) ?? '');
}
