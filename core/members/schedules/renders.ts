import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { textOf } from '../../base/common/loose.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Generation } from '../../rendering/generation/generation.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Records, RequestRecord } from '../../rendering/queue/records.js';
import type { RenderQueue } from '../../rendering/queue/render-queue.js';
import type { ScheduleRow } from './schedule.js';

/** How many characters in a row may be refused, as for a missing LoRA, before a spotlight gives up. */
const CHARACTERS_TRIED = 10;
const DRAWN_AT_RANDOM = ['character', 'action', 'scene', 'style'] as const;

export interface RendersOptions {
  db: Database;
  planner: Planner;
  generation: Generation;
  records: Records;
  queue: RenderQueue;
}

/** A refusal that says nothing about the order itself. */
export function isPassing(error: unknown): boolean {
  return !(error instanceof UserError) || ['queue_full', 'unavailable'].includes(error.code);
}

/** The images that a schedule makes for itself. It holds one request at a time, for its next post. */
export class Renders {
  readonly #options: RendersOptions;

  constructor(options: RendersOptions) {
    this.#options = options;
  }

  /** Refuses what could never be rendered in that place. */
  check(actor: Actor, schedule: ScheduleRow): Promise<unknown> {
    return this.#firstAccepted(actor, schedule, async (selection) => this.#options.planner.plan(actor, selection));
  }

  /** The request for the next post, placed now if there is none or if one made before `retryBefore` has no image. */
  async ensure(actor: Actor, schedule: ScheduleRow, retryBefore = 0): Promise<RequestRecord> {
    const { db, generation, records } = this.#options;
    const held = schedule.request_id ? await records.request(schedule.request_id) : undefined;
    const cameToNothing = held && hasEnded(held) && !held.jobs.some(({ image }) => image);
    if (held && !(cameToNothing && held.createdAt < retryBefore)) return held;
    return this.#firstAccepted(actor, schedule, async (selection) => {
      const request = await generation.submit(actor, { selection, background: true });
      await db
        .updateTable('schedules')
        .set({ request_id: request.id, last_character: textOf(selection.character) || null })
        .where('id', '=', schedule.id)
        .execute();
      return request;
    });
  }

  async cancel({ request_id }: Pick<ScheduleRow, 'request_id'>): Promise<void> {
    if (request_id) await this.#options.queue.cancel(({ requestId }) => requestId === request_id);
  }

  async #firstAccepted<T>(actor: Actor, schedule: ScheduleRow, use: (selection: Selection) => Promise<T>): Promise<T> {
    let refusal: unknown = new UserError('invalid_request', phrase('schedule.noCharacters'));
    for (const selection of this.#selections(actor, schedule)) {
      try {
        return await use(selection);
      } catch (error) {
        if (isPassing(error)) throw error;
        refusal = error;
      }
    }
    throw refusal;
  }

  #selections(actor: Actor, { kind, count, selection, last_character }: ScheduleRow): Selection[] {
    const { catalogue, permitsEntry } = this.#options.planner.contextFor(actor);
    const given: Selection = JSON.parse(selection);
    const available = DRAWN_AT_RANDOM.filter((slot) => catalogue.list(slot).some(permitsEntry));
    const random = Object.fromEntries(available.map((slot) => [slot, 'random']));
    const base: Selection = { ...(Object.keys(given).length > 0 ? given : random), count };
    if (kind !== 'spotlight') return [base];
    // Going on from the last id, and not from a position, neither repeats nor skips when the library changes.
    const ids = catalogue
      .list('character')
      .filter(permitsEntry)
      .map(({ id }) => id)
      .sort();
    const last = last_character ?? '';
    const inTurn = [...ids.filter((id) => id > last), ...ids.filter((id) => id <= last)];
    return inTurn.slice(0, CHARACTERS_TRIED).map((character) => ({ ...base, character }));
  }
}

export function hasEnded({ jobs }: RequestRecord): boolean {
  return jobs.every(({ status }) => status !== 'pending' && status !== 'running');
}
