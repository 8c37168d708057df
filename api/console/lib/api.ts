import { words } from './format.js';
import { Store } from './store.js';

export type Query = Record<string, string | number | boolean | null | undefined>;

export interface RequestOptions {
  /** Sent as JSON, or as it is when it is a Blob or a File. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

export class ApiError extends Error {
  /** 0 when Troupe did not answer. */
  readonly status: number;
  readonly code: string;
  readonly body: unknown;

  constructor(message: string, status: number, code: string, body?: unknown) {
    super(message);
    this.status = status;
    this.code = code;
    this.body = body;
  }
}

/** `ended` keeps the page behind the sign-in form, so that nothing typed is lost. */
export const session = new Store<'unknown' | 'none' | 'open' | 'ended'>('unknown');

/** A template tag that keeps each value inside its own segment of the path. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/** Adds the values that are set and not empty. */
export function withQuery(url: string, query: Query): string {
  const set = Object.entries(query).flatMap(([name, value]) => ((value ?? '') === '' ? [] : [[name, String(value)]]));
  return set.length === 0 ? url : `${url}${url.includes('?') ? '&' : '?'}${new URLSearchParams(set)}`;
}

/** For an answer whose headers or bytes matter. Anything but success is thrown as an ApiError. */
export async function request(method: string, url: string, options: RequestOptions = {}): Promise<Response> {
  const { body, headers, signal } = options;
  const isRaw = body instanceof Blob;
  const type = isRaw ? 'application/octet-stream' : 'application/json';
  const response = await fetch(url, {
    method,
    signal,
    headers: { 'x-troupe-console': '1', ...(body !== undefined && { 'content-type': type }), ...headers },
    body: isRaw ? body : JSON.stringify(body),
  }).catch((error: unknown) => {
    if (signal?.aborted) throw error;
    throw new ApiError('Troupe does not answer. Check that it is still running.', 0, 'unreachable');
  });
  if (response.ok) return response;
  const { status } = response;
  if (status === 401) session.set(['open', 'ended'].includes(session.value) ? 'ended' : 'none');
  // A proxy's error page is not JSON.
  const refusal = await response.json().catch(() => undefined);
  throw new ApiError(refusal?.error ?? `The server answered ${status}.`, status, refusal?.code ?? 'unknown', refusal);
}

async function json<T>(method: string, url: string, options?: RequestOptions): Promise<T> {
  const response = await request(method, url, options);
  return response.status === 204 ? (undefined as T) : response.json();
}

type Sender = <T = unknown>(url: string, body?: unknown, options?: RequestOptions) => Promise<T>;

function sender(method: string): Sender {
  return (url, body, options) => json(method, url, { ...options, body });
}

export const api = {
  get: <T>(url: string, options?: RequestOptions): Promise<T> => json<T>('GET', url, options),
  post: sender('POST'),
  put: sender('PUT'),
  patch: sender('PATCH'),
  delete: sender('DELETE'),
};

/** The rule that each wrong field breaks, by the field's path. */
export function rulesOf(error: unknown): Record<string, string> {
  return (error instanceof ApiError && (error.body as { fields?: Record<string, string> } | undefined)?.fields) || {};
}

/** Makes a sentence of a rule such as `must be at most 150`. */
export function sentenceOf(subject: string, rule: string): string {
  if (!subject) return `${rule.charAt(0).toUpperCase()}${rule.slice(1)}.`;
  return /^(must|is) /.test(rule) ? `${subject} ${rule}.` : `${subject}: ${rule}.`;
}

export function messageOf(error: unknown): string {
  const broken = Object.entries(rulesOf(error));
  if (broken.length > 0) return broken.map(([field, rule]) => sentenceOf(words(field), rule)).join(' ');
  return error instanceof Error ? error.message : String(error);
}
