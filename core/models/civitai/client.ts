import { z } from 'zod';
import { UserError } from '../../base/common/errors.js';
import { jsonIn } from '../../base/common/loose.js';
import { type Fetched, fetchPublic } from '../../base/net/fetch-public.js';
import { type OpenOptions, type OpenResponse, openPublic, readAtMost } from '../../base/net/open-public.js';
import { isTemporary, withRetries } from '../../base/net/retry.js';
import type { Settings } from '../../base/settings/schema.js';
import {
  compareAge,
  fileWithHash,
  hashOwnersSchema,
  type Listing,
  listingSchema,
  type Version,
  versionSchema,
} from './bodies.js';
import { pageError, refusalOf } from './refusals.js';

export const MAX_HASHES = 100;
const MAX_JSON_BYTES = 32 * 1024 * 1024;
const MAX_PICTURE_BYTES = 20 * 1024 * 1024;
const PICTURE_TIMEOUT_MS = 30_000;
const WAITS_MS = [1000, 2000, 4000, 8000, 16_000];
/** A server that cannot be reached is more often misspelled than busy. */
const MAX_RECONNECTS = 2;
const MAX_FAILURES = 3;

export type ClientSettings = Pick<Settings, 'CIVITAI_URL' | 'CIVITAI_API_KEY'>;

/** Civitai's API. Every answer is checked to be about what was asked for. */
export class CivitaiClient {
  readonly url: URL;
  readonly #base: string;
  readonly #key: string | undefined;
  /** The operator chose this host, so it may be private. Nowhere else that it points to may. */
  readonly #allowedHosts: string[];
  /** Failures in a row of each task, by its signal, so that an outage does not cost every item the full wait. */
  readonly #failures = new WeakMap<AbortSignal, { count: number; last: UserError }>();

  constructor({ CIVITAI_URL, CIVITAI_API_KEY }: ClientSettings) {
    this.url = new URL(CIVITAI_URL);
    this.#base = CIVITAI_URL.replace(/\/api(\/v1)?$/, '');
    this.#key = CIVITAI_API_KEY;
    this.#allowedHosts = [this.url.hostname];
  }

  async version(id: number, signal: AbortSignal): Promise<Version> {
    const version = await this.#json(`model-versions/${id}`, versionSchema, `version ${id}`, signal);
    if (version.id !== id) throw mixUp(`version ${id}`, `version ${version.id}`);
    return version;
  }

  async listing(id: number, signal: AbortSignal): Promise<Listing> {
    const listing = await this.#json(`models/${id}`, listingSchema, `model ${id}`, signal);
    if (listing.id !== id) throw mixUp(`model ${id}`, `model ${listing.id}`);
    return listing;
  }

  async byHash(hash: string, signal: AbortSignal): Promise<Version> {
    const version = await this.#json(`model-versions/by-hash/${hash}`, versionSchema, `hash ${hash}`, signal);
    // An archived version lists no files.
    if (version.files.length === 0 || fileWithHash(version, hash)) return version;
    throw mixUp(`hash ${hash}`, `version ${version.id}, which has no such file`);
  }

  /** The version of each known file among up to `MAX_HASHES`, given by SHA-256. */
  async byHashes(hashes: string[], signal: AbortSignal): Promise<Map<string, Version>> {
    const [path, what] = ['model-versions/by-hash', 'a list of hashes'];
    const answer = await this.#json(path, z.array(versionSchema.nullable()), what, signal, hashes);
    const versions = answer.filter((version) => version !== null).sort(compareAge);
    // Archived and private files are matched but not listed, so only a second answer tells whose they are.
    const areListed = versions.every((version) => hashes.some((hash) => fileWithHash(version, hash)));
    const owners = areListed ? [] : await this.#json(`${path}/ids`, hashOwnersSchema, what, signal, hashes);
    const found = new Map<string, Version>();
    for (const hash of hashes) {
      const ids = owners.filter((owner) => owner.hash.toLowerCase() === hash).map((owner) => owner.modelVersionId);
      // The earliest is the original, and later ones are uploads of it by others.
      const version = versions.find((each) => fileWithHash(each, hash) || ids.includes(each.id));
      if (version) found.set(hash, version);
    }
    if (found.size === 0 && versions.some(({ files }) => files.length > 0)) {
      throw mixUp(what, 'versions that have none of them');
    }
    return found;
  }

  /** Gives 200, or 206 or 416 when `from` is not 0. The address is built here, as a body's own may name any host. */
  openFile(versionId: number, fileId: number, from: number, signal: AbortSignal): Promise<OpenResponse> {
    const path = `/api/download/models/${versionId}?fileId=${fileId}`;
    const options = { signal, headers: from > 0 ? { range: `bytes=${from}-` } : undefined };
    return this.#open(path, `version ${versionId}`, options, from > 0 ? [200, 206, 416] : [200]);
  }

  picture(url: string, signal: AbortSignal): Promise<Fetched> {
    const limits = { maxBytes: MAX_PICTURE_BYTES, timeoutMs: PICTURE_TIMEOUT_MS };
    return fetchPublic(url, { ...limits, allowedHosts: this.#allowedHosts, signal });
  }

  /** Tries again while Civitai is busy or out of reach. */
  async retrying<T>(signal: AbortSignal, attempt: () => Promise<T>, madeProgress?: () => boolean): Promise<T> {
    const failures = this.#failures.get(signal);
    if (failures && failures.count >= MAX_FAILURES) {
      throw new UserError(
        'unavailable',
        `Not tried, after ${MAX_FAILURES} failures in a row. ${failures.last.message}`,
      );
    }
    const shouldRetry = (error: unknown, retries: number): boolean =>
      isTemporary(error) && (error.status !== undefined || retries < MAX_RECONNECTS);
    try {
      const result = await withRetries(attempt, { waitsMs: WAITS_MS, shouldRetry, madeProgress, signal });
      this.#failures.delete(signal);
      return result;
    } catch (error) {
      const count = (this.#failures.get(signal)?.count ?? 0) + 1;
      if (isTemporary(error)) this.#failures.set(signal, { count, last: error });
      throw error;
    }
  }

  #json<T>(path: string, schema: z.ZodType<T>, what: string, signal: AbortSignal, json?: unknown): Promise<T> {
    return this.retrying(signal, async () => {
      const response = await this.#open(`/api/v1/${path}`, what, { signal, json, followRedirects: false }, [200]);
      const body = await readAtMost(response, MAX_JSON_BYTES).finally(response.close);
      const parsed = schema.safeParse(jsonIn(body.toString()));
      if (parsed.success) return parsed.data;
      const field = parsed.error.issues[0]?.path.join('.') || 'the whole body';
      throw new UserError(
        'unavailable',
        `Civitai's answer for ${what} has an unknown shape, in ${field}. Check CIVITAI_URL, or update Troupe.`,
      );
    });
  }

  async #open(path: string, what: string, options: OpenOptions, expected: number[]): Promise<OpenResponse> {
    const key = this.#key;
    if (key && !/^[!-~]+$/.test(key)) {
      throw new UserError('invalid_settings', 'CIVITAI_API_KEY holds a space or an odd character. Copy it again.');
    }
    const secretHeaders = key ? { authorization: `Bearer ${key}` } : undefined;
    const allowedHosts = this.#allowedHosts;
    const response = await openPublic(this.#base + path, { ...options, secretHeaders, allowedHosts });
    const isExpected = expected.includes(response.status);
    if (isExpected && (response.contentType !== 'text/html' || response.status === 416)) return response;
    try {
      throw isExpected ? pageError(response, what) : await refusalOf(response, what, { origin: this.url.origin, key });
    } finally {
      await response.close();
    }
  }
}

function mixUp(asked: string, given: string): UserError {
  return new UserError('unavailable', `Civitai was asked for ${asked} and answered with ${given}. Try again later.`);
}
