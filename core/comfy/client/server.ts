import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type Clock, withoutSleep } from '../../base/common/clock.js';
import { codeOf, messageOf } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { createSerial } from '../../base/common/serial.js';
import { within } from '../../base/common/within.js';
import { ComfyApi, wasTooSlow } from './api.js';
import { type Capabilities, readServer } from './capabilities.js';
import { outputOf } from './explain.js';
import type { Graph } from './graph.js';
import { Inventory } from './inventory.js';
import type { NodeDefinitions } from './node-definitions.js';
import { type PromptObserver, PromptWatcher, Watch } from './prompt-watcher.js';
import { RenderError } from './render-error.js';
import type { Output } from './replies.js';
import { ComfySocket } from './socket.js';

const POLL_MS = 1000;
const MODEL_REFRESH_MS = 30_000;
const SOCKET_WAIT_MS = 500;
const CANCEL_TRIES = 20;
const CANCEL_PAUSE_MS = 250;

export interface ComfyServerOptions {
  url: string;
  /** How long a render may show no progress. Loading a model is silent, so this has to be generous. */
  timeoutMs: number;
  clock: Clock;
  log: Log;
}

export interface RunObserver extends PromptObserver {
  submitted(): void;
}

/** One ComfyUI server: whether it is up, what it has, and running prompts on it. */
export class ComfyServer extends EventEmitter<{ change: []; probed: [] }> {
  readonly api: ComfyApi;
  /** Undefined until the first probe has ended. */
  online: boolean | undefined;
  /** Kept while the server is down, so that its jobs can still be accepted. */
  inventory: Inventory | undefined;
  definitions: NodeDefinitions | undefined;
  /** Node classes whose files are to be listed too, from the next probe on. */
  otherLoaders: readonly string[] = [];
  readonly #socket: ComfySocket;
  readonly #watcher: PromptWatcher;
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #inOrder = createSerial();
  readonly #loops: Repeating[] = [];
  #probe: Promise<void> | undefined;
  #probedAt = 0;
  #mayHaveRestarted = true;
  #closed = false;

  constructor({ url, timeoutMs, clock, log }: ComfyServerOptions) {
    super();
    this.api = new ComfyApi(url);
    this.#socket = new ComfySocket(this.api);
    this.#clock = withoutSleep(clock);
    this.#watcher = new PromptWatcher(this.api, this.#socket, timeoutMs, this.#clock);
    this.#log = log;
    this.#socket.on('lost', () => {
      this.#mayHaveRestarted = true;
      void this.refresh();
    });
  }

  /** Resolves after the first probe, whether or not the server is up, and keeps looking from then on. */
  start(): Promise<void> {
    this.#loops.push(
      repeat(POLL_MS, this.#log, () => this.#watcher.poll()),
      repeat(POLL_MS, this.#log, async () => {
        if (!this.online || this.#clock.elapsed() - this.#probedAt > MODEL_REFRESH_MS) await this.refresh();
      }),
    );
    return this.refresh();
  }

  /** Reads the server's models again. Never rejects: a failure marks the server as down. */
  refresh(): Promise<void> {
    this.#probe ??= this.#readState().finally(() => {
      this.#probe = undefined;
    });
    return this.#probe;
  }

  /**
   * Runs a graph to its end. When the server already knows `promptId`, that prompt is followed and nothing is
   * submitted, which makes this safe to call again after a crash. Aborting removes or interrupts the prompt.
   */
  async run(promptId: string, graph: Graph, observer: RunObserver, signal: AbortSignal): Promise<Output> {
    const watch = new Watch(promptId, observer, this.#clock.elapsed());
    const abort = (): void => watch.fail(signal.reason);
    signal.addEventListener('abort', abort);
    // Events can arrive before the reply to the submission does.
    this.#watcher.watches.add(watch);
    try {
      await this.#inOrder(() => this.#submitOnce(watch, graph, signal));
      observer.submitted();
      return outputOf(await watch.ended);
    } catch (error) {
      const reason = error instanceof RenderError ? error.reason : undefined;
      if (signal.aborted || reason === 'timeout') await this.#cancel(watch.promptId);
      if (reason === 'unreachable' || reason === 'invalid_graph') void this.refresh();
      throw error;
    } finally {
      signal.removeEventListener('abort', abort);
      this.#watcher.watches.delete(watch);
    }
  }

  /** Takes a prompt back if it has not started, in which case its `run` fails as lost. */
  async withdraw(promptId: string): Promise<void> {
    await this.api.withdraw(promptId);
    await this.#watcher.poll();
  }

  /** Leaves our prompts on the server, for the next start to pick up. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#socket.close();
    for (const watch of this.#watcher.watches) watch.fail(new Error('Troupe is stopping.'));
    await this.api.close();
    await Promise.all(this.#loops.map((loop) => loop.stop()));
  }

  async #submitOnce(watch: Watch, graph: Graph, signal: AbortSignal): Promise<void> {
    const { promptId } = watch;
    const { running, pending } = await this.api.queue();
    const isKnown = running.includes(promptId) || pending.includes(promptId) || (await this.api.history(promptId));
    signal.throwIfAborted();
    if (!isKnown) {
      watch.clientId = this.#socket.clientId;
      watch.promptId = await this.api.submit(graph, promptId, watch.clientId);
    }
    watch.isSubmitted = true;
    if (isKnown || watch.promptId !== promptId) void this.#watcher.poll();
  }

  /** An interrupt that lands just as the prompt starts is forgotten, so it is repeated until the prompt is gone. */
  async #cancel(promptId: string): Promise<void> {
    try {
      for (let tries = 0; tries < CANCEL_TRIES && (await this.api.cancel(promptId)); tries++) {
        await sleep(CANCEL_PAUSE_MS);
      }
    } catch (error) {
      this.#log.debug({ err: error }, 'Could not cancel a prompt.');
    }
  }

  async #readState(): Promise<void> {
    try {
      const known = this.#mayHaveRestarted ? undefined : this.definitions;
      const { definitions, capabilities } = await readServer(this.api, known, this.otherLoaders);
      this.definitions = definitions;
      this.#mayHaveRestarted = false;
      this.#probedAt = this.#clock.elapsed();
      if (!this.online && !this.#closed) await this.#openSocket();
      const hasChanged = !isDeepStrictEqual(capabilities, this.inventory?.capabilities);
      if (hasChanged) this.inventory = new Inventory(capabilities);
      this.emit('probed');
      if (this.online && !hasChanged) return;
      if (!this.online) this.#log.info(`ComfyUI at ${this.api.url} is up: ${countsOf(capabilities)}.`);
      this.online = true;
    } catch (error) {
      this.#mayHaveRestarted = true;
      if (this.online === false || this.#closed) return;
      const cause = error instanceof Error ? (error.cause ?? error) : error;
      this.#log.warn(
        wasTooSlow(error)
          ? `ComfyUI at ${this.api.url} is running but takes too long to answer. ` +
              'Look at its console, and restart it if it is stuck; jobs wait, and Troupe keeps asking.'
          : `ComfyUI at ${this.api.url} is not reachable (${codeOf(cause) ?? messageOf(cause)}). ` +
              'Start it or correct COMFYUI_URL; jobs wait, and Troupe picks it up when it appears.',
      );
      this.online = false;
    }
    this.emit('change');
  }

  /** Worth a short wait, since a prompt submitted before the socket opens reports no progress. */
  async #openSocket(): Promise<void> {
    if (this.#socket.isOpen) return;
    const waiting = new AbortController();
    this.#socket.connect();
    await within(SOCKET_WAIT_MS, once(this.#socket, 'open', waiting));
    waiting.abort();
  }
}

function countsOf({ checkpoints, diffusionModels, ggufModels, loras }: Capabilities): string {
  return `${checkpoints.length + diffusionModels.length + ggufModels.length} checkpoints, ${loras.length} LoRAs`;
}
