import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Agent, WebSocket } from 'undici';
import type { ComfyApi } from './api.js';
import { parseFrame, type SocketEvent } from './frames.js';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;
const HANDSHAKE_MS = 10_000;

/** The event socket of one server. It reconnects by itself, one attempt at a time, backing off. */
export class ComfySocket extends EventEmitter<{ frame: []; event: [SocketEvent]; open: []; lost: [] }> {
  /** New for every connection but a resumed one: when a reused id's old socket closes, the server mutes the new one. */
  clientId: string = randomUUID();
  isOpen = false;
  readonly #server: Pick<ComfyApi, 'url' | 'headers'>;
  #abandon: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;

  constructor(server: Pick<ComfyApi, 'url' | 'headers'>) {
    super();
    this.#server = server;
  }

  /** Connects now, dropping any earlier connection or planned attempt. */
  connect(clientId: string = randomUUID()): void {
    this.close();
    this.clientId = clientId;
    const dispatcher = new Agent();
    const url = `${this.#server.url.replace(/^http/, 'ws')}/ws?clientId=${encodeURIComponent(clientId)}`;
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

  /** Connects under an id that was used before, after a pause in which the server sees any old socket close. */
  resume(clientId: string): void {
    this.close();
    this.clientId = clientId;
    this.#timer = setTimeout(() => this.connect(clientId), FIRST_RETRY_MS);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#abandon?.();
    this.#abandon = undefined;
    this.isOpen = false;
  }

  #receive(frame: string | ArrayBuffer): void {
    this.emit('frame');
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
