import { UserError } from '../common/errors.js';
import { type GuardOptions, openPublic, readAtMost } from './open-public.js';

const DEFAULT_TIMEOUT_MS = 120_000;

export interface FetchOptions extends GuardOptions {
  maxBytes: number;
  /** For the whole of it, with redirects. */
  timeoutMs?: number;
}

export interface Fetched {
  bytes: Buffer;
  /** In lower case and without parameters. */
  contentType: string;
  /** Where the redirects ended. */
  url: string;
}

/**
 * Fetches a URL that somebody else chose. Fails with a UserError, `forbidden` for an address that is not public,
 * or with the signal's reason.
 */
export async function fetchPublic(url: string, options: FetchOptions): Promise<Fetched> {
  const { maxBytes, timeoutMs = DEFAULT_TIMEOUT_MS, ...guard } = options;
  const limit = new AbortController();
  const timer = setTimeout(() => {
    limit.abort(new UserError('unavailable', `The download took over ${timeoutMs / 1000} s. Try again later.`));
  }, timeoutMs);
  try {
    const signal = guard.signal ? AbortSignal.any([guard.signal, limit.signal]) : limit.signal;
    const response = await openPublic(url, { ...guard, signal });
    try {
      const { status, contentType } = response;
      if (status !== 200) {
        const code = status === 404 || status === 410 ? 'not_found' : 'unavailable';
        throw new UserError(code, `${response.url.host} answered with HTTP ${status}. Check the link.`);
      }
      return { bytes: await readAtMost(response, maxBytes), contentType, url: response.url.href };
    } finally {
      await response.close();
    }
  } finally {
    clearTimeout(timer);
  }
}
