import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Agent, WebSocket } from 'undici';
import type { ComfyApi } from './api.js';
import { parseFrame, type SocketEvent } from './frames.js';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;
const HANDSHAKE_MS = 10_000;

/** The event socket of one server. It reconnects by itself, one attempt at a time, backing off. */
export class ComfySocket extends EventEmitter<{ event: [SocketEvent]; open: []; lost: [] }> {
  /** New for every connection: when a reused id's old socket closes, the server mutes the new one. */
  clientId = randomUUID();
  isOpen = false;
  lastFrameAt = 0;
  readonly #server: Pick<ComfyApi, 'url' | 'headers'>;
  #abandon: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;

  constructor(server: Pick<ComfyApi, 'url' | 'headers'>) {
    super();
    this.#server = server;
  }

  /** Connects now, dropping any earlier connection or planned attempt. */
  connect(): void {
    this.close();
    this.clientId = randomUUID();
    const dispatcher = new Agent();
    const url = `${this.#server.url.replace(/^http/, 'ws')}/ws?clientId=${this.clientId}`;
    const socket = new WebSocket(url, { headers: this.#server.headers, dispatcher });
    socket.binaryType = 'arraybuffer';
    socket.onopen = (): void =>
      socket.send(JSON.stringify({ type: 'feature_flags', data: { supports_preview_metadata: true } }));
    socket.onmessage = ({ data }): void => this.#receive(data);
    socket.onerror = socket.onclose = (): void => this.#retryLater();
    this.#timer = setTimeout(() => this.#retryLater(), HANDSHAKE_MS);
    this.#abandon = (): void => {
      socket.onopen = socket.onmessage = socket.onerror = socket.onclose = null;
      socket.close();
      void dispatcher.destroy();
    };
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#abandon?.();
    this.#abandon = undefined;
    this.isOpen = false;
  }

  #receive(frame: string | ArrayBuffer): void {
    this.lastFrameAt = Date.now();
    if (!this.isOpen) {
      clearTimeout(this.#timer);
      this.isOpen = true;
      this.#retryMs = FIRST_RETRY_MS;
      this.emit('open');
    }
    const event = parseFrame(frame);
    if (event) this.emit('event', event);
  }

  #retryLater(): void {
    const wasOpen = this.isOpen;
    this.close();
    this.#timer = setTimeout(() => this.connect(), this.#retryMs);
    this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
    if (wasOpen) this.emit('lost');
  }
}
