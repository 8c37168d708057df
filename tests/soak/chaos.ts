import { setTimeout as sleep } from 'node:timers/promises';
import { pick, seeded } from './plan.js';

const DISCORD_FAULT_RATE = 0.015;
const DISCORD_FAULTS = {
  429: { retryAfter: 0.2 },
  500: { status: 500 },
  503: { status: 503 },
  'lost replies': { reset: true, applyThenFail: true },
  'applied, then 502': { applyThenFail: true },
};
const LONGEST_OUTAGE_MS = 6000;

export const showsProgress = (message) => message.buttons.some(({ label }) => label === 'Cancel');

/** Breaks the servers around Troupe, and counts what it did. */
export class Chaos {
  #counts = {};
  #intercepts;
  /** By server, the end of its latest outage. */
  #outages = new Map();
  #parts;
  #random;

  constructor(parts, seed) {
    this.#parts = parts;
    this.#random = seeded(seed, 'chaos');
    const random = seeded(seed, 'discord');
    const when = ({ path }) => /^\/(webhooks|channels|interactions)\//.test(path) && random() < DISCORD_FAULT_RATE;
    this.#intercepts = Object.entries(DISCORD_FAULTS).map(([name, fault]) => [
      `Discord ${name}`,
      parts.discord.intercept({ ...fault, when, times: Infinity }),
    ]);
  }

  get counts() {
    return { ...this.#counts, ...Object.fromEntries(this.#intercepts.map(([name, { hits }]) => [name, hits])) };
  }

  /** The short wait lets the kill land anywhere in the work, and not always just after an order. */
  async kill() {
    await sleep(this.#random() * 300);
    await this.#parts.troupe.kill();
    this.#count('kills');
  }

  comfyRestart() {
    const comfy = pick(this.#random, this.#parts.comfys);
    this.#outage('ComfyUI restarts', comfy, () => comfy.start());
  }

  redisRestart() {
    const { redis } = this.#parts;
    if (redis) this.#outage('Redis restarts', redis, () => redis.restartEmpty());
  }

  renderFault() {
    const kind = pick(this.#random, ['out_of_memory', 'node_error', 'no_output']);
    pick(this.#random, this.#parts.comfys).failNext(kind);
    this.#count('render faults');
  }

  /** A result is never deleted, since posting that again would be neither right nor wrong. */
  befall({ mishap, interaction }) {
    if (mishap.includes('expire')) {
      interaction.expireToken();
      this.#count('expired tokens');
    }
    if (mishap.includes('delete') && showsProgress(interaction.message)) {
      this.#parts.discord.deleteMessage(interaction.message);
      this.#count('deleted messages');
    }
  }

  async serversBack() {
    await Promise.all(this.#outages.values());
  }

  /** Mostly short, but some outlast the polls after which a server counts as gone. */
  #outage(name, server, bringBack) {
    const downMs = this.#random() ** 3 * LONGEST_OUTAGE_MS;
    const earlier = this.#outages.get(server);
    const outage = async () => {
      await earlier;
      await server.stop();
      await sleep(downMs);
      await bringBack();
      this.#count(name);
    };
    this.#outages.set(server, outage());
  }

  #count(name) {
    this.#counts[name] = (this.#counts[name] ?? 0) + 1;
  }
}
