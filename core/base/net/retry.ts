import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../common/errors.js';
import type { Sentence } from '../i18n/phrases.js';

const MAX_ASKED_WAIT_MS = 60_000;

/** A request that a server refused or did not answer. */
export class HttpError extends UserError {
  /** Undefined when there was no answer. */
  readonly status: number | undefined;
  /** What the server's Retry-After header asked for. */
  readonly askedWaitMs: number | undefined;

  constructor(message: Sentence, details: ErrorOptions & { status?: number; retryAfter?: string | null }) {
    super('unavailable', message, details);
    this.status = details.status;
    const retryAfter = details.retryAfter ?? '';
    const ms = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
    this.askedWaitMs = Number.isNaN(ms) ? undefined : Math.max(ms, 0);
  }
}

export interface RetryOptions {
  /** One wait for each further attempt. A wait that the server asks for takes its place. */
  waitsMs: readonly number[];
  /** A server that asks for a longer wait is not tried again. */
  maxAskedWaitMs?: number;
  /** Replaces `isTemporary`. `retries` counts those made so far. */
  shouldRetry?(error: unknown, retries: number): boolean;
  /** Whether the failed attempt got somewhere, as a broken download can. The count then starts again. */
  madeProgress?(): boolean;
  signal?: AbortSignal;
}

/** Whether the server was out of reach, limiting requests or in trouble. */
export function isTemporary(error: unknown): error is HttpError {
  return error instanceof HttpError && (error.status === undefined || error.status === 429 || error.status >= 500);
}

/** Repeats a request that failed for a reason that may pass. Rejects with the last failure, or when `signal` aborts. */
export async function withRetries<T>(attempt: () => Promise<T>, options: RetryOptions): Promise<T> {
  const { waitsMs, maxAskedWaitMs = MAX_ASKED_WAIT_MS, shouldRetry = isTemporary, madeProgress, signal } = options;
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      if (madeProgress?.()) retries = 0;
      if (retries >= waitsMs.length || !shouldRetry(error, retries)) throw error;
      const askedMs = error instanceof HttpError ? error.askedWaitMs : undefined;
      if (askedMs !== undefined && askedMs > maxAskedWaitMs) throw error;
      await sleep(askedMs ?? waitsMs[retries], undefined, { signal });
    }
  }
}
