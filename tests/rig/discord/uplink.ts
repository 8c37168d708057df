import { setTimeout as sleep } from 'node:timers/promises';

const PIECE_BYTES = 16_384;
/** A timer that fires late must not slow the line, so this much idle time can be made up for. */
const SLACK_MS = 5;

/** One line for all requests. They take turns piece by piece, and so share it evenly. */
export class Uplink {
  #settings;
  #freeAt = 0;

  constructor(settings) {
    this.#settings = settings;
  }

  async carry(bytes, isGone) {
    for (let left = bytes; left > 0 && this.#settings.uplinkMbits && !isGone(); left -= PIECE_BYTES) {
      const ms = (Math.min(left, PIECE_BYTES) * 8) / (this.#settings.uplinkMbits * 1000);
      this.#freeAt = Math.max(this.#freeAt, performance.now() - SLACK_MS) + ms;
      const wait = this.#freeAt - performance.now();
      if (wait >= 1) await sleep(wait);
    }
  }
}
