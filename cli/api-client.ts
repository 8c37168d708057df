import { fetch } from 'undici';
import { type ErrorCode, UserError } from '../core/base/common/errors.js';
import type { Page } from '../core/base/common/page.js';
import type { Instance } from '../core/base/home/home.js';

const PAGE_SIZE = 200;

/** Talks to Troupe's own API, and turns its refusals back into UserErrors. */
export class ApiClient {
  readonly #instance: Pick<Instance, 'url' | 'key'>;

  constructor(instance: Pick<Instance, 'url' | 'key'>) {
    this.#instance = instance;
  }

  async json<T>(method: string, path: string, body?: unknown): Promise<T> {
    return JSON.parse((await this.bytes(method, path, body)).toString());
  }

  /** All the items of a list route. */
  async everyPage<Item>(path: string, query = new URLSearchParams()): Promise<Item[]> {
    const items: Item[] = [];
    const asked = new URLSearchParams([...query, ['limit', String(PAGE_SIZE)]]);
    for (;;) {
      const page = await this.json<Page<Item>>('GET', `${path}?${asked}`);
      items.push(...page.items);
      if (page.next === null) return items;
      asked.set('cursor', page.next);
    }
  }

  /** A Buffer is sent as it is, and any other body as JSON. */
  async bytes(method: string, path: string, body?: unknown): Promise<Buffer> {
    const { url, key } = this.#instance;
    const isRaw = Buffer.isBuffer(body);
    const response = await fetch(url + path, {
      method,
      headers: { 'x-api-key': key, 'content-type': isRaw ? 'application/octet-stream' : 'application/json' },
      body: isRaw || body === undefined ? body : JSON.stringify(body),
    }).catch((cause: unknown) => {
      throw new UserError('unavailable', `Troupe at ${url} stopped answering. Accepted jobs go on when it restarts.`, {
        cause,
      });
    });
    if (response.ok) return Buffer.from(await response.arrayBuffer());
    const { code, error } = (await response.json()) as { code: ErrorCode; error: string };
    throw new UserError(code, error);
  }
}
