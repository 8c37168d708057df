import { RateLimitError } from 'discord.js';
import { systemClock } from '../core/base/common/clock.js';
import { messageOf } from '../core/base/common/errors.js';
import { type Repeating, repeat } from '../core/base/common/repeat.js';
import type { Preview } from '../core/comfy/client/frames.js';
import { mediaTypeOf } from '../core/rendering/gallery/media-types.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import type { Standing } from '../core/rendering/queue/standings.js';
import type { Services } from '../core/services.js';
import { type Destination, readDestination } from './destination.js';
import { isRefusal, means } from './discord-errors.js';
import { type Messenger, routesTo, type View } from './messenger.js';
import type { Recheck } from './recheck.js';
import { fileName } from './views/caption.js';
import { type Holdup, type ProgressSubject, progressView } from './views/progress.js';

const TICK_MS = 250;
const FIRST_GAP_MS = 300;
const RENDERING_GAP_MS = 1500;
const WAITING_GAP_MS = 4000;
/** A long line moves every position at once. Those nearest the front are told first. */
const WAITING_EDITS_PER_TICK = 3;
/** Bounds the work of one tick, which holds up every interaction, however long the line is. */
const WAITING_LOOKS_PER_TICK = 100;
const ADOPTIONS_PER_TICK = 50;

type Parts = Pick<Services, 'queue' | 'records' | 'phrasebook' | 'log' | 'uplink' | 'pixels'>;

interface Live extends ProgressSubject, Pick<RequestRecord, 'isPrivate' | 'messageId'> {
  /** Undefined when there is no message to keep up to date. */
  destination: Destination | undefined;
  acknowledging?: Promise<unknown>;
  editing?: Promise<unknown>;
  shownContent?: string;
  shownPreview?: Preview;
  /** When the message was last sent, or found to be current while waiting. */
  shownAt: number;
  wasRendering: boolean;
  /** When the wait ends that Discord asked for, by `systemClock.elapsed()`. */
  limitedUntil?: number;
}

/** Keeps each unfinished request's message current, with one edit in flight and only ever the newest state. */
export class LiveMessages {
  readonly #services: Parts;
  readonly #messenger: Messenger;
  readonly #live = new Map<string, Live>();
  readonly #ticking: Repeating;
  #recheck: Recheck | undefined;

  constructor(services: Parts, messenger: Messenger) {
    this.#services = services;
    this.#messenger = messenger;
    this.#ticking = repeat(TICK_MS, services.log, () => this.#tick());
  }

  /** Previews answer to the same check as results. Until there is one, none is shown. */
  showPreviewsIf(recheck: Recheck): void {
    this.#recheck = recheck;
  }

  /** Follows a new request. `send` posts its first state and resolves to that message's id. */
  async open(request: RequestRecord, send: (view: View) => Promise<string | null>): Promise<void> {
    const live = this.#follow(request);
    const standings = this.#services.queue.standings().filter(({ job }) => job.requestId === request.id);
    const view = this.#view(live, standings);
    const acknowledging = send(view).then((messageId) => Object.assign(live, { messageId }));
    Object.assign(live, { shownContent: view.content, shownAt: systemClock.elapsed(), acknowledging });
    await acknowledging.finally(() => Object.assign(live, { acknowledging: undefined }));
  }

  /** Waits until the request's message exists. Returns its id, and any edit that could still land after the result. */
  async handOver(requestId: string): Promise<{ messageId?: string | null; editing?: Promise<unknown> }> {
    const live = this.#live.get(requestId);
    await live?.acknowledging?.catch(() => undefined);
    return { messageId: live?.messageId, editing: live?.editing };
  }

  close(): Promise<void> {
    return this.#ticking.stop();
  }

  #follow(request: RequestRecord): Live {
    const { id, label, actor, isPrivate, messageId, jobs } = request;
    const subject = { id, label, actor, isPrivate, messageId, count: jobs.length };
    const live = {
      ...subject,
      destination: readDestination(request.destination),
      shownAt: -Infinity,
      wasRendering: false,
    };
    this.#live.set(id, live);
    return live;
  }

  async #tick(): Promise<void> {
    await this.#adopt();
    const byRequest = new Map<string, Standing[]>();
    for (const standing of this.#services.queue.standings()) {
      const { requestId } = standing.job;
      if (!byRequest.get(requestId)?.push(standing)) byRequest.set(requestId, [standing]);
    }
    for (const [id, { acknowledging, editing }] of this.#live) {
      if (!byRequest.has(id) && !acknowledging && !editing) this.#live.delete(id);
    }
    // Results come first.
    if (this.#services.uplink.isBusy) return;
    let waitingEdits = 0;
    let waitingLooks = 0;
    for (const [id, standings] of byRequest) {
      const live = this.#live.get(id);
      const isRendering = standings[0]?.position === 0;
      if (!live || !isDueForLook(live, isRendering)) continue;
      if (isRendering) {
        this.#refresh(live, standings, true);
        continue;
      }
      live.shownAt = systemClock.elapsed();
      if (this.#refresh(live, standings, false)) waitingEdits++;
      if (waitingEdits >= WAITING_EDITS_PER_TICK || ++waitingLooks >= WAITING_LOOKS_PER_TICK) break;
    }
  }

  /** Follows the requests that `open` has not seen, such as those of an earlier process. */
  async #adopt(): Promise<void> {
    const { queue, records } = this.#services;
    let adopted = 0;
    for (const { job } of queue.standings()) {
      if (this.#live.has(job.requestId)) continue;
      const request = await records.request(job.requestId);
      if (request && !this.#live.has(request.id)) this.#follow(request);
      if (++adopted >= ADOPTIONS_PER_TICK) return;
    }
  }

  /** Returns whether an edit was sent. */
  #refresh(live: Live, standings: Standing[], isRendering: boolean): boolean {
    // At a fraction of 1 the result is about to be sent.
    if (!live.destination || standings.every(({ fraction }) => fraction >= 1)) return false;

    const view = this.#view(live, standings);
    const preview = standings[0]?.preview ?? live.shownPreview;
    if (view.content === live.shownContent && preview === live.shownPreview) return false;
    Object.assign(live, { shownAt: systemClock.elapsed(), wasRendering: isRendering });
    live.editing = this.#edit(live, live.destination, view, preview).finally(() => {
      live.editing = undefined;
    });
    return true;
  }

  async #edit(live: Live, destination: Destination, view: View, preview: Preview | undefined): Promise<void> {
    const [route] = routesTo(destination, live.messageId, live.isPrivate);
    try {
      if (route)
        await this.#messenger.edit(route, {
          ...view,
          ...(preview && (await this.#attach(live, destination, preview))),
        });
      Object.assign(live, { shownContent: view.content, shownPreview: preview });
    } catch (error) {
      this.#services.log.debug(`A progress edit failed: ${messageOf(error)}`);
      // Discord bans an address that keeps sending what it refuses.
      if (error instanceof RateLimitError) live.limitedUntil = systemClock.elapsed() + error.retryAfter;
      else if (means(error, 'tokenDead')) destination.tokenExpiresAt = 0;
      else if (isRefusal(error)) live.destination = undefined;
    }
  }

  /** The request is read afresh, since a plan made before any server answered may have turned out adult. */
  async #attach(live: Live, { channelId }: Destination, preview: Preview): Promise<Pick<View, 'files'>> {
    const request = await this.#services.records.request(live.id);
    const isPermitted = request && (await this.#recheck?.(request, channelId).catch(() => false));
    if (!isPermitted) return { files: [] };
    if (preview === live.shownPreview) return {};
    const plans = request.jobs.map(({ plan }) => plan);
    if (!(await this.#services.pixels.passesPreview(request.actor, plans, preview.bytes))) return { files: [] };
    const name = fileName('preview', preview.extension, request.isAdult);
    return { files: [{ name, data: preview.bytes, contentType: mediaTypeOf(name) }] };
  }

  #view(live: Live, standings: readonly Standing[]): View {
    const voice = this.#services.phrasebook.voiceFor(live.destination?.locale ?? '');
    return progressView(live, standings, this.#holdup(), voice);
  }

  #holdup(): Holdup {
    const { queue } = this.#services;
    if (queue.isPaused) return 'paused';
    return queue.fleet.gpus.some(({ isInService }) => isInService) ? undefined : 'noServer';
  }
}

function isDueForLook(live: Live, isRendering: boolean): boolean {
  if (!live.destination || live.acknowledging || live.editing) return false;
  if (systemClock.elapsed() < (live.limitedUntil ?? 0)) return false;
  const renderingGap = live.wasRendering ? RENDERING_GAP_MS : FIRST_GAP_MS;
  return systemClock.elapsed() - live.shownAt >= (isRendering ? renderingGap : WAITING_GAP_MS);
}
