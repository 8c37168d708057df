import type { Clock } from '../../base/common/clock.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { ComfyApi } from './api.js';
import type { Preview, SocketEvent } from './frames.js';
import { RenderError } from './render-error.js';
import type { HistoryEntry, ServerQueue } from './replies.js';
import type { ComfySocket } from './socket.js';

/** Polls that may fail in a row before the server counts as gone. */
const MAX_FAILED_POLLS = 4;
/** A socket that said nothing for this long while a prompt of ours ended has been muted. */
const MUTED_AFTER_MS = 1000;

export interface PromptObserver {
  started(): void;
  progress(node: string, fraction: number): void;
  preview(preview: Preview): void;
}

/** One prompt of ours, from just before it is submitted until it has a history entry. */
export class Watch {
  promptId: string;
  /** The socket that the prompt's events go to. Undefined when an earlier process submitted it. */
  clientId: string | undefined;
  /** Until the server has the prompt, its absence from the queue means nothing. */
  isSubmitted = false;
  hasStarted = false;
  lastSignAt: number;
  /** Whether the socket was connected afresh for this prompt since its last sign of progress. */
  wasListenedFor = false;
  readonly observer: PromptObserver;
  readonly ended: Promise<HistoryEntry>;
  finish!: (entry: HistoryEntry) => void;
  fail!: (error: unknown) => void;

  constructor(promptId: string, observer: PromptObserver, now: number) {
    this.promptId = promptId;
    this.lastSignAt = now;
    this.observer = observer;
    this.ended = new Promise((resolve, reject) => {
      this.finish = resolve;
      this.fail = reject;
    });
    // A watch can fail while its owner is still waiting for the reply to the submission.
    this.ended.catch(() => undefined);
  }

  noteActivity(now: number): void {
    this.lastSignAt = now;
    this.wasListenedFor = false;
    if (this.hasStarted) return;
    this.hasStarted = true;
    this.observer.started();
  }
}

/** Follows our prompts on one server: by socket for speed, and by polling so that no silence can lose one. */
export class PromptWatcher {
  readonly watches = new Set<Watch>();
  readonly #api: ComfyApi;
  readonly #socket: ComfySocket;
  readonly #timeoutMs: number;
  readonly #clock: Clock;
  /** Unlabelled previews belong to this prompt. While it is unset they are somebody else's. */
  #rendering: Watch | undefined;
  #lastRunningId: string | undefined;
  #lastFrameAt = 0;
  #failedPolls = 0;

  constructor(api: ComfyApi, socket: ComfySocket, timeoutMs: number, clock: Clock) {
    this.#api = api;
    this.#socket = socket;
    this.#timeoutMs = timeoutMs;
    this.#clock = clock;
    socket.on('frame', () => {
      this.#lastFrameAt = clock.elapsed();
    });
    socket.on('event', (event) => this.#handle(event));
    socket.on('open', () => {
      this.#rendering = undefined;
    });
  }

  /** Settles every watch that the server's queue and history can settle. Never rejects. */
  async poll(): Promise<void> {
    const watches = [...this.watches].filter((watch) => watch.isSubmitted);
    if (watches.length === 0) return;
    try {
      // Queue first: a prompt moves from there to the history in one step, so this order cannot miss it.
      const queue = await this.#api.queue();
      this.#noteQueueMovement(queue);
      for (const watch of watches) await this.#check(watch, queue);
      this.#failedPolls = 0;
    } catch (error) {
      if (++this.#failedPolls < MAX_FAILED_POLLS) return;
      this.#failedPolls = 0;
      for (const watch of watches) watch.fail(error);
    }
  }

  #noteQueueMovement({ running: [runningId] }: ServerQueue): void {
    if (runningId === this.#lastRunningId) return;
    this.#lastRunningId = runningId;
    for (const watch of this.watches) watch.lastSignAt = this.#clock.elapsed();
  }

  async #check(watch: Watch, queue: ServerQueue): Promise<void> {
    const isRunning = queue.running.includes(watch.promptId);
    if (isRunning && !watch.hasStarted) watch.noteActivity(this.#clock.elapsed());
    if (isRunning || queue.pending.includes(watch.promptId)) {
      const silentMs = this.#clock.elapsed() - watch.lastSignAt;
      // A queued prompt gets a longer timeout, so that a hung one ahead of it times out first.
      if (silentMs > this.#timeoutMs * (isRunning ? 1 : 3)) {
        watch.fail(new RenderError('timeout', phrase('render.hung')));
      } else if (isRunning && silentMs > this.#timeoutMs / 2) {
        this.#listenFor(watch, queue.runningClientId);
      }
      return;
    }
    const entry = await this.#api.history(watch.promptId);
    if (!entry) return watch.fail(new RenderError('lost', phrase('render.dropped')));
    const shouldHaveHeard = this.watches.has(watch) && watch.clientId === this.#socket.clientId && this.#socket.isOpen;
    if (shouldHaveHeard && this.#clock.elapsed() - this.#lastFrameAt > MUTED_AFTER_MS) this.#socket.connect();
    watch.finish(entry);
  }

  /** The silence may be ours: a prompt reports only to the socket that submitted it, which a sleep or restart ends. */
  #listenFor(watch: Watch, clientId: string | undefined): void {
    if (watch.wasListenedFor || !clientId || !this.watches.has(watch)) return;
    watch.wasListenedFor = true;
    watch.clientId = clientId;
    this.#socket.resume(clientId);
  }

  #handle(event: SocketEvent): void {
    if (event.type === 'status') {
      // Prompts tied to an earlier socket send us nothing, but everyone hears that the queue moved.
      const hasOrphan = [...this.watches].some(({ clientId }) => clientId !== this.#socket.clientId);
      if (hasOrphan) void this.poll();
      return;
    }
    const watch = event.promptId ? [...this.watches].find((w) => w.promptId === event.promptId) : this.#rendering;
    if (event.type !== 'preview')
      this.#rendering = event.type === 'ending' || event.type === 'recorded' ? undefined : watch;
    if (!watch || !this.watches.has(watch)) return;

    watch.noteActivity(this.#clock.elapsed());
    for (const other of this.watches) if (!other.hasStarted) other.lastSignAt = this.#clock.elapsed();
    if (event.type === 'progress') watch.observer.progress(event.node, event.fraction);
    if (event.type === 'preview') watch.observer.preview(event.preview);
    if (event.type === 'recorded') void this.#collect(watch);
  }

  async #collect(watch: Watch): Promise<void> {
    // When this fails, the next poll tries again.
    const entry = await this.#api.history(watch.promptId).catch(() => undefined);
    if (entry) watch.finish(entry);
  }
}
