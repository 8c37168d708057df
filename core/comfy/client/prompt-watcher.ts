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
  lastSignAt = Date.now();
  readonly observer: PromptObserver;
  readonly ended: Promise<HistoryEntry>;
  finish!: (entry: HistoryEntry) => void;
  fail!: (error: unknown) => void;

  constructor(promptId: string, observer: PromptObserver) {
    this.promptId = promptId;
    this.observer = observer;
    this.ended = new Promise((resolve, reject) => {
      this.finish = resolve;
      this.fail = reject;
    });
    // A watch can fail while its owner is still waiting for the reply to the submission.
    this.ended.catch(() => undefined);
  }

  noteActivity(): void {
    this.lastSignAt = Date.now();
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
  /** Unlabelled previews belong to this prompt. While it is unset they are somebody else's. */
  #rendering: Watch | undefined;
  #lastRunningId: string | undefined;
  #failedPolls = 0;

  constructor(api: ComfyApi, socket: ComfySocket, timeoutMs: number) {
    this.#api = api;
    this.#socket = socket;
    this.#timeoutMs = timeoutMs;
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
    for (const watch of this.watches) watch.lastSignAt = Date.now();
  }

  async #check(watch: Watch, queue: ServerQueue): Promise<void> {
    const isRunning = queue.running.includes(watch.promptId);
    if (isRunning && !watch.hasStarted) watch.noteActivity();
    if (isRunning || queue.pending.includes(watch.promptId)) {
      // A queued prompt gets a longer timeout, so that a hung one ahead of it times out first.
      if (Date.now() - watch.lastSignAt > this.#timeoutMs * (isRunning ? 1 : 3)) {
        watch.fail(new RenderError('timeout', phrase('render.hung')));
      }
      return;
    }
    const entry = await this.#api.history(watch.promptId);
    if (!entry) return watch.fail(new RenderError('lost', phrase('render.dropped')));
    const shouldHaveHeard = this.watches.has(watch) && watch.clientId === this.#socket.clientId && this.#socket.isOpen;
    if (shouldHaveHeard && Date.now() - this.#socket.lastFrameAt > MUTED_AFTER_MS) this.#socket.connect();
    watch.finish(entry);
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

    watch.noteActivity();
    for (const other of this.watches) if (!other.hasStarted) other.lastSignAt = Date.now();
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
