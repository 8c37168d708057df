import type { Writable } from 'node:stream';

/** Enough to tell a reader that keeps up about a full queue being cleared. */
const MAX_HELD = 20_000;

/** Server-sent events. While the reader lags, only the newest event about each subject is held. */
export class EventStream {
  readonly #output: Writable;
  readonly #held = new Map<string, string>();
  #hasDrained = true;

  constructor(output: Writable) {
    this.#output = output;
    output.on('drain', () => {
      this.#hasDrained = true;
      this.#flush();
    });
  }

  send(event: string, data: { id: string }): void {
    this.#held.set(`${event} ${data.id}`, `event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
    this.#flush();
    if (this.#held.size > MAX_HELD) this.#output.destroy();
  }

  /** Keeps proxies from timing out, and drops a reader that has taken nothing since the last beat. */
  beat(): void {
    if (!this.#hasDrained) this.#output.destroy();
    this.#held.set('beat', ': alive\n\n');
    this.#flush();
    this.#hasDrained = !this.#output.writableNeedDrain;
  }

  #flush(): void {
    for (const [subject, text] of this.#held) {
      if (this.#output.writableNeedDrain || this.#output.destroyed) return;
      this.#held.delete(subject);
      this.#output.write(text);
    }
  }
}
