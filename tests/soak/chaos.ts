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
const OUTAGE_MS = 3000;

export const showsProgress = (message) => message.buttons.some(({ label }) => label === 'Cancel');

/** Breaks the servers around Troupe, and counts what it did. */
export class Chaos {
  styleId = 'tide';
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

  /** Members cannot order while it lasts, but what they have ordered goes on. */
  async gatewayOutage() {
    const { discord, troupe } = this.#parts;
    discord.settings.gatewayStatus = 503;
    discord.disconnect();
    await sleep(this.#random() * OUTAGE_MS);
    discord.settings.gatewayStatus = undefined;
    await troupe.program.until('the gateway', async () => (await troupe.get('/readyz')).body.discord);
    this.#count('gateway outages');
  }

  slowUplink() {
    const { settings } = this.#parts.discord;
    settings.uplinkMbits = 0.5;
    setTimeout(() => Object.assign(settings, { uplinkMbits: undefined }), OUTAGE_MS).unref();
    this.#count('slow uplinks');
  }

  deleteChannel(channel) {
    this.#parts.discord.deleteChannel(channel);
    this.#count('deleted channels');
  }

  /** Gives the style that every order names another id. */
  async rename() {
    const id = `tide_${Math.floor(this.#random() * 1e9)}`;
    await this.#ask('POST', `/api/v1/library/styles/${this.styleId}/rename`, { id });
    this.styleId = id;
    this.#count('renames');
  }

  async erase(member) {
    await this.#ask('DELETE', `/api/v1/members/${member.id}`);
    this.#count('erasures');
  }

  async #ask(method, path, body = undefined) {
    const reply = await this.#parts.troupe.request(method, path, body);
    if (reply.status >= 300) throw new Error(`${method} ${path} failed: ${JSON.stringify(reply.body)}`);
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
