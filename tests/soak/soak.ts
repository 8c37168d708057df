import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withStage } from '../bench/stage.js';
import { SMALL } from '../bench/workload.js';
import { readMetrics } from '../core/rendering/queue/metrics.js';
import { STOPPED } from '../rig/troupe.js';
import { Chaos } from './chaos.js';
import { backupTexts, errorTexts, filesIn, holdings, LABEL, query } from './evidence.js';
import { CHANNELS, MEMBERS, pick, planOrders, SERVERS, seeded } from './plan.js';

const MAX_OPEN_ORDERS = 40;
const POLL_MS = 50;
const SAMPLE_MS = 1000;
/** With nothing settled for this long, the soak gives up. It outlasts a resting server and six retries in a row. */
const STALL_MS = 90_000;
const UNKNOWN_WEBHOOK = 10_015;
const KEYS = { CIVITAI_API_KEY: 'soak-civitai-key-5f1c', LLM_API_KEY: 'soak-llm-key-77ab' };

/** Runs one soak and returns its evidence as plain data, for check.ts to judge. */
export function soak({ seed, jobs, backend, onProgress = () => {} }) {
  const stage = {
    backend,
    comfy: Array(SERVERS).fill({ renderMs: 30, loadMs: 10 }),
    // Forgotten nonces leave Troupe's own search as the only guard against a second message.
    discord: { nonceLifetimeMs: 0 },
    env: { ...KEYS, TROUPE_LOG_LEVEL: 'debug' },
    library: { 'styles/tide.json': { style_name: 'High tide', style: { artistic_style: 'woodcut' } } },
    start: false,
  };
  return withStage(stage, (parts) => new Soak(parts, { seed, jobs, backend, onProgress }).run());
}

class Soak {
  #parts;
  #options;
  #chaos;
  #random;
  #channels;
  #members;
  #sent = [];
  /** Orders whose delivery SQLite has not yet recorded. */
  #open = new Set();
  #erased = new Set();
  #ordered = 0;
  #programs = [];
  #tokens = [];
  #samples = [];
  #sampledAt = 0;

  constructor(parts, options) {
    const { discord } = parts;
    this.#parts = parts;
    this.#options = options;
    this.#chaos = new Chaos(parts, options.seed);
    this.#random = seeded(options.seed, 'members');
    this.#channels = Array.from({ length: CHANNELS }, () => discord.addChannel());
    this.#members = Array.from({ length: MEMBERS }, (_, at) => discord.addMember({ acceptsDms: at % 4 > 0 }));
  }

  async run() {
    const { troupe, discord } = this.#parts;
    const { seed, jobs, backend } = this.#options;
    const mishaps = [];
    const texts = [];
    await troupe.start();
    await discord.ready();
    this.#programs.push(troupe.program);
    await this.#sample();
    try {
      for (const order of planOrders(seed, jobs)) {
        for (const kind of order.events) await this.#strike(kind);
        await this.#waitUntil(() => this.#open.size < MAX_OPEN_ORDERS);
        this.#place(order);
      }
      // Requests are kept open during the backup, because only then does SQLite hold their tokens.
      for (const comfy of this.#parts.comfys) comfy.hold();
      texts.push(...(await backupTexts(troupe, 'backup.zip')));
      for (const comfy of this.#parts.comfys) comfy.release();
      await this.#waitUntil(() => this.#open.size === 0);
      await this.#sample();
      const code = await troupe.stop();
      if (code !== STOPPED) mishaps.push(`Troupe ended with ${code} when it was asked to stop.`);
    } catch (error) {
      // What happened up to here is still judged.
      mishaps.push(`The soak ended early. ${error.message}`);
      await troupe.kill();
    } finally {
      await this.#chaos.serversBack();
    }
    const held = holdings(troupe, [...this.#channels, ...this.#members.flatMap(({ dm }) => dm ?? [])]);
    const log = this.#programs.map(({ stdout, stderr }) => stdout + stderr).join('');
    // Trying the token is the only way to learn whether a first answer that failed had arrived.
    const malformed = discord.violations.filter(({ code }) => code !== UNKNOWN_WEBHOOK);
    return {
      ...held,
      backend,
      jobs,
      log,
      orders: this.#sent.map((order) => ({ ...summarise(order), isErased: this.#erased.has(order.member) })),
      styleId: this.#chaos.styleId,
      faults: this.#chaos.counts,
      samples: this.#samples,
      mishaps: [...mishaps, ...malformed.map(({ problem }) => `Discord refused a request: ${problem}`)],
      texts: [{ where: 'the log', text: log }, ...errorTexts(this.#parts, held), ...texts],
      secrets: { ...KEYS, DISCORD_TOKEN: discord.token, TROUPE_API_KEY: troupe.env.TROUPE_API_KEY },
      interactionTokens: this.#tokens,
    };
  }

  /** By a member with nothing waiting, so that no quota refuses it. */
  #place(order) {
    const busy = new Set([...this.#open].map(({ member }) => member));
    const free = this.#members.filter((member) => !busy.has(member) && !this.#erased.has(member));
    order.member = pick(this.#random, free);
    this.#send(order);
    this.#sent.push(order);
    this.#open.add(order);
    this.#ordered += order.count;
  }

  async #strike(kind) {
    // A restart would cure a job that is stuck, so now and then everything has to end without one.
    if (kind === 'lull') return this.#waitUntil(() => this.#open.size === 0);
    if (kind === 'deleteChannel') return this.#replaceChannel();
    if (kind === 'erase') return this.#eraseMember();
    await this.#chaos[kind]();
    if (kind !== 'kill') return;
    const accepted = new Set(
      query(this.#parts.troupe, `SELECT ${LABEL} AS label FROM requests`).map(({ label }) => label),
    );
    await this.#restart();
    // A member who got no answer asks again.
    for (const order of this.#open) if (!accepted.has(order.label) && !order.interaction.callback) this.#send(order);
  }

  #replaceChannel() {
    const at = Math.floor(this.#random() * CHANNELS);
    for (const order of this.#sent) order.isChannelGone ||= order.interaction.channel === this.#channels[at];
    this.#chaos.deleteChannel(this.#channels[at]);
    this.#channels[at] = this.#parts.discord.addChannel();
  }

  /** One who has results, and nothing waiting. */
  async #eraseMember() {
    const busy = new Set([...this.#open].map(({ member }) => member));
    const { member } = this.#sent.findLast((order) => !busy.has(order.member) && !this.#erased.has(order.member)) ?? {};
    if (!member) return;
    this.#erased.add(member);
    await this.#chaos.erase(member);
  }

  async #restart() {
    const { troupe, discord } = this.#parts;
    try {
      await troupe.start({ ready: false });
      await discord.ready();
    } finally {
      this.#programs.push(troupe.program);
    }
  }

  #send(order) {
    const { label, count, checkpoint, isPrivate, member, channel } = order;
    const options = { ...SMALL, prompt: label, style: 'High tide', count, checkpoint, private: isPrivate };
    const interaction = this.#parts.discord.slash('imagine', options, { member, channel: this.#channels[channel] });
    order.interaction = interaction;
    this.#tokens.push(interaction.token);
    // One that is never answered is judged by what SQLite holds.
    interaction.acknowledged().then(
      () => this.#chaos.befall(order),
      () => {},
    );
  }

  async #waitUntil(isMet) {
    const { troupe } = this.#parts;
    for (let deadline = Date.now() + STALL_MS; !isMet(); ) {
      await sleep(POLL_MS);
      if (troupe.program.hasExited) throw new Error(`Troupe exited by itself:\n${troupe.program.stderr.slice(-2000)}`);
      if (Date.now() > deadline) throw new Error(`Stalled with ${this.#open.size} orders open.`);
      if (this.#dropSettled() > 0) deadline = Date.now() + STALL_MS;
      if (Date.now() - this.#sampledAt > SAMPLE_MS) await this.#sample();
    }
  }

  #dropSettled() {
    const labels = [...this.#open].map(({ label }) => `'${label}'`);
    const sql = `SELECT ${LABEL} AS label FROM requests WHERE delivery IN ('delivered', 'undeliverable') AND ${LABEL} IN (${labels})`;
    const settled = new Set(query(this.#parts.troupe, sql).map(({ label }) => label));
    for (const order of this.#open) if (settled.has(order.label)) this.#open.delete(order);
    return settled.size;
  }

  async #sample() {
    const { troupe } = this.#parts;
    const megabytes = (files) => files.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6;
    this.#samples.push({
      ordered: this.#ordered,
      memoryMb: (await readMetrics(troupe)).process_resident_memory_bytes / 1e6,
      queueMb: megabytes(filesIn(join(troupe.home, 'queue'))),
      databaseMb: megabytes(filesIn(troupe.home, false).filter(({ name }) => name.startsWith('troupe.db'))),
    });
    this.#sampledAt = Date.now();
    this.#options.onProgress(this.#samples.at(-1));
  }
}

function summarise({ label, count, member, isChannelGone, interaction: { callback, message, isExpired } }) {
  const isCutOff = isExpired || !message || message.deleted;
  return {
    label,
    count,
    answer: callback?.data?.content,
    isCutOff,
    isChannelGone,
    memberId: member.id,
    acceptsDms: member.acceptsDms,
  };
}
