import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { systemClock } from '../../base/common/clock.js';
import { codeOf, messageOf, UserError } from '../../base/common/errors.js';
import { jsonIn } from '../../base/common/loose.js';
import { troupeVersion } from '../../base/common/version.js';
import { HttpError, withRetries } from '../../base/net/retry.js';

export const MIN_POSTS = 10;
const PAGE_SIZE = 1000;
/** The waits between attempts, as multiples of the usual pause. */
const WAIT_FACTORS = [2, 4, 8, 16];
const MAX_WAIT_MS = 120_000;
const TIMEOUT_MS = 60_000;
const CHECK_ADDRESS = 'Check DANBOORU_URL and the network';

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
    const waitsMs = WAIT_FACTORS.map((factor) => factor * this.#pauseMs);
    const text = await withRetries(() => this.#get(`${path}?${query}`), { waitsMs, maxAskedWaitMs: MAX_WAIT_MS });
    const rows = page.safeParse(jsonIn(text)).data;
    if (!rows || rows.some((row) => row.id >= cursor)) {
      const problem = `did not answer with the page of ${list} that was asked for. Check DANBOORU_URL`;
      throw new UserError('unavailable', this.#explain(problem));
    }
    return rows;
  }

  async #get(path: string): Promise<string> {
    await sleep(Math.max(0, this.#notBefore - systemClock.elapsed()));
    let response: Response;
    try {
      response = await fetch(this.#url + path, {
        headers: { 'user-agent': `Troupe/${troupeVersion()} (tag sync)`, accept: 'application/json' },
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      const text = await response.text();
      if (response.status === 200) return text;
    } catch (error) {
      const cause = error instanceof Error && error.cause ? error.cause : error;
      const problem = `could not be reached (${codeOf(cause) ?? messageOf(cause)}). ${CHECK_ADDRESS}`;
      throw new HttpError(this.#explain(problem), { cause });
    } finally {
      this.#notBefore = systemClock.elapsed() + this.#pauseMs;
    }
    const { status, headers } = response;
    const fix = status === 429 || status >= 500 ? 'Wait a while' : CHECK_ADDRESS;
    throw new HttpError(this.#explain(`answered ${status}. ${fix}`), {
      status,
      retryAfter: headers.get('retry-after'),
    });
  }

  #explain(problem: string): string {
    return `${new URL(this.#url).host} ${problem}, then run "troupe tags sync" again: it goes on where it stopped.`;
  }
}
