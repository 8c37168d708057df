import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { codeOf, messageOf, UserError } from '../../base/common/errors.js';
import { troupeVersion } from '../../base/common/version.js';

export const MIN_POSTS = 10;
const PAGE_SIZE = 1000;
const MAX_ATTEMPTS = 5;
const MAX_WAIT_MS = 120_000;
const TIMEOUT_MS = 60_000;

const id = z.number().int();
const pairs = z.array(z.object({ id, antecedent_name: z.string(), consequent_name: z.string(), status: z.string() }));
const active = { 'search[status]': 'active' };

export const LISTS = {
  tags: {
    path: '/tags.json',
    filter: { 'search[post_count]': `>=${MIN_POSTS}` },
    page: z.array(
      z.object({ id, name: z.string(), post_count: z.number(), category: z.number(), is_deprecated: z.boolean() }),
    ),
  },
  aliases: { path: '/tag_aliases.json', filter: active, page: pairs },
  implications: { path: '/tag_implications.json', filter: active, page: pairs },
};

export type ListName = keyof typeof LISTS;

/** Reads Danbooru's lists one request at a time, at a steady pace, and waits when it is told to. */
export class Danbooru {
  readonly #url: string;
  readonly #pauseMs: number;
  #notBefore = 0;

  constructor(url: string, perSecond: number) {
    this.#url = url;
    this.#pauseMs = 1000 / perSecond;
  }

  /** Pages go by id, because numbered ones end at 1,000 and shift as posts are tagged. */
  async below(list: ListName, cursor: number): Promise<{ id: number }[]> {
    const { path, filter, page } = LISTS[list];
    const query = new URLSearchParams({ ...filter, limit: String(PAGE_SIZE), page: `b${cursor}` });
    const rows = page.safeParse(await this.#get(`${path}?${query}`)).data;
    if (!rows || rows.some((row) => row.id >= cursor)) {
      throw this.#failure(`did not answer with the page of ${list} that was asked for. Check DANBOORU_URL`);
    }
    return rows;
  }

  async #get(path: string): Promise<unknown> {
    for (let attempt = 1; ; attempt++) {
      await sleep(Math.max(0, this.#notBefore - Date.now()));
      const { status, text, waitMs } = await this.#request(path);
      this.#notBefore = Date.now() + (status === 200 ? this.#pauseMs : Math.max(waitMs, this.#pauseMs * 2 ** attempt));
      if (status === 200) return jsonIn(text);
      const mayPass = status === undefined || status === 429 || status >= 500;
      if (mayPass && attempt < MAX_ATTEMPTS && waitMs <= MAX_WAIT_MS) continue;
      const what = status ? `answered ${status}` : `could not be reached (${text})`;
      throw this.#failure(`${what}. ${mayPass && status ? 'Wait a while' : 'Check DANBOORU_URL and the network'}`);
    }
  }

  async #request(path: string): Promise<{ status?: number; text: string; waitMs: number }> {
    try {
      const response = await fetch(this.#url + path, {
        headers: { 'user-agent': `Troupe/${troupeVersion()} (tag sync)`, accept: 'application/json' },
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      const waitMs = Number(response.headers.get('retry-after')) * 1000 || 0;
      return { status: response.status, text: await response.text(), waitMs };
    } catch (error) {
      const cause = error instanceof Error && error.cause ? error.cause : error;
      return { text: codeOf(cause) ?? messageOf(cause), waitMs: 0 };
    }
  }

  #failure(what: string): UserError {
    const { host } = new URL(this.#url);
    return new UserError(
      'unavailable',
      `${host} ${what}, then run "troupe tags sync" again: it goes on where it stopped.`,
    );
  }
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Such as the page of a proxy. The caller names the problem.
    return undefined;
  }
}
