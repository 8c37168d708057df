import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import type { Readable } from 'node:stream';
import { buildConnector, Client } from 'undici';
import { codeOf, UserError } from '../common/errors.js';
import { troupeVersion } from '../common/version.js';
import { hostOf, isAllowedHost, isPublicAddress } from './addresses.js';
import { HttpError } from './retry.js';

const MAX_REDIRECTS = 5;
const CONNECT_MS = 15_000;
const SILENCE_MS = 60_000;
const REDIRECTS = [301, 302, 303, 307, 308];

/** A host's IP addresses. */
export type Resolver = (host: string) => Promise<string[]>;

export interface GuardOptions {
  /** Hosts that may be private, as `host` or `host:port`. */
  allowedHosts?: readonly string[];
  resolver?: Resolver;
  signal?: AbortSignal;
}

export interface OpenOptions extends GuardOptions {
  headers?: Record<string, string>;
  /** Dropped for good at the first redirect to another origin. */
  secretHeaders?: Record<string, string>;
  /** Makes the request a POST of JSON. */
  json?: unknown;
  /** With false, a redirect is the answer. */
  followRedirects?: boolean;
}

export interface OpenResponse {
  /** Where the redirects ended. */
  url: URL;
  status: number;
  /** In lower case and without parameters. Empty when there is none. */
  contentType: string;
  header(name: string): string | undefined;
  /** Can be read once. */
  chunks: AsyncIterable<Buffer>;
  close(): Promise<void>;
}

/** Opens a URL that somebody else chose, whatever its status. Errors name only the host, as a URL may be signed. */
export async function openPublic(address: string, options: OpenOptions = {}): Promise<OpenResponse> {
  let url = webUrl(address);
  let { secretHeaders } = options;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await openOnce(url, { ...options, secretHeaders });
    const location = REDIRECTS.includes(response.status) && response.header('location');
    if (!location || options.followRedirects === false) return response;
    await response.close();
    const next = webUrl(location, url);
    if (next.origin !== url.origin) secretHeaders = undefined;
    url = next;
  }
  throw new UserError('unavailable', `${url.host} redirected more than ${MAX_REDIRECTS} times. Give a direct link.`);
}

export async function readAtMost({ url, header, chunks }: OpenResponse, maxBytes: number): Promise<Buffer> {
  const assertFits = (bytes: number): void => {
    if (bytes > maxBytes) {
      throw new UserError('too_large', `The answer from ${url.host} is over the limit of ${maxBytes} bytes.`);
    }
  };
  assertFits(Number(header('content-length')));
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    assertFits(size);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

function webUrl(address: string, base?: URL): URL {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  const problem = base ? `${base.host} redirected to something that is` : 'That is';
  throw new UserError('invalid_request', `${problem} not a web address. Give a link that starts with https://.`);
}

async function openOnce(url: URL, options: OpenOptions): Promise<OpenResponse> {
  const { signal, json } = options;
  signal?.throwIfAborted();
  const connect = guardedConnector(url, options);
  const client = new Client(url.origin, { connect, headersTimeout: SILENCE_MS, bodyTimeout: SILENCE_MS });
  // A request's own signal is not heeded until there is a connection.
  const abort = (): void => void client.destroy();
  signal?.addEventListener('abort', abort);
  const close = (): Promise<void> => {
    signal?.removeEventListener('abort', abort);
    return client.destroy();
  };
  const explain = (error: unknown): unknown => {
    if (signal?.aborted) return signal.reason;
    if (error instanceof UserError) return error;
    const problem = `The connection to ${url.host} failed (${codeOf(error) ?? 'no answer'}).`;
    return new HttpError(`${problem} Check the address and the network.`, { cause: error });
  };
  async function* chunksOf(body: Readable): AsyncGenerator<Buffer> {
    try {
      yield* body;
    } catch (error) {
      throw explain(error);
    }
  }
  try {
    const { statusCode, headers, body } = await client.request({
      path: url.pathname + url.search,
      method: json === undefined ? 'GET' : 'POST',
      body: JSON.stringify(json),
      headers: {
        'user-agent': `Troupe/${troupeVersion()}`,
        ...(json !== undefined && { 'content-type': 'application/json' }),
        ...options.headers,
        ...options.secretHeaders,
      },
    });
    // Closing with the body unread raises an error that nobody waits for.
    body.on('error', () => undefined);
    const header = (name: string): string | undefined => [headers[name]].flat()[0];
    const contentType = header('content-type')?.split(';')[0]?.trim().toLowerCase() ?? '';
    return { url, status: statusCode, contentType, header, chunks: chunksOf(body), close };
  } catch (error) {
    await close();
    throw explain(error);
  }
}

/** The socket gets only addresses that were checked, so a name cannot change its answer between check and use. */
function guardedConnector(url: URL, { allowedHosts = [], resolver = resolve }: GuardOptions): buildConnector.connector {
  const isAllowed = isAllowedHost(url, allowedHosts);
  const permits = (address = ''): boolean => isAllowed || isPublicAddress(address);
  const refusal = (): UserError =>
    new UserError('forbidden', `${url.host} is a private or local address, which Troupe does not fetch from.`);
  if (isIP(hostOf(url)) && !permits(hostOf(url))) throw refusal();

  const checkedLookup: LookupFunction = (host, { all }, answer) => {
    resolver(host)
      .then((addresses) => {
        const [first] = addresses;
        if (first === undefined) throw Object.assign(new Error('No address.'), { code: 'ENOTFOUND' });
        if (!addresses.every(permits)) throw refusal();
        answer(null, all ? addresses.map((address) => ({ address, family: isIP(address) })) : first, isIP(first));
      })
      .catch((error: Error) => answer(error, ''));
  };
  const connect = buildConnector({ lookup: checkedLookup, timeout: CONNECT_MS });
  return (target, done) =>
    connect(target, (error, socket) => {
      if (error) return done(error, null);
      if (permits(socket.remoteAddress)) return done(null, socket);
      socket.destroy();
      done(refusal(), null);
    });
}

async function resolve(host: string): Promise<string[]> {
  return (await lookup(host, { all: true })).map(({ address }) => address);
}
