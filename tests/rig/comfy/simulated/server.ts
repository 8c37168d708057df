import { randomInt, randomUUID } from 'node:crypto';
import { textToImage } from '../graphs.js';
import { FAULT_KINDS, Gate } from './faults.js';
import { FileStore } from './files.js';
import { Intercept } from './intercepts.js';
import { listen } from './listener.js';
import { PromptQueue } from './prompt-queue.js';
import { modelFolders, withDefaults } from './settings.js';
import { SocketHub } from './sockets.js';

/** A ComfyUI without a GPU, with set timings and faults. The options are listed in settings.ts. */
export class SimulatedComfy {
  url;
  port;
  /** The prompts accepted over HTTP: `{promptId, clientId, graph, extraData}`. */
  submitted = [];
  /** `{promptId, graph, checkpoint, loadedModel, startedAt, endedAt, outcome}`, the last two once it has ended. */
  runs = [];
  /** `{name, subfolder, type, bytes}` */
  uploads = [];
  /** Lines such as `POST /prompt`, without the query. */
  requests = [];
  #machine;
  #listener;

  constructor(options) {
    this.settings = withDefaults(options);
    this.port = this.settings.port;
    const { settings, submitted, runs, uploads, requests } = this;
    this.#machine = {
      settings,
      submitted,
      runs,
      uploads,
      requests,
      files: new FileStore(),
      savedTimes: new Map(),
      sockets: new SocketHub(),
      gate: new Gate(),
      faults: [],
      intercepts: [],
      connections: 0,
      refusesSockets: false,
    };
    this.#loseMemory();
  }

  /** How many sockets were attempted, refused ones included. */
  get connections() {
    return this.#machine.connections;
  }

  /** `{running, pending}`, both lists of prompt ids. */
  queued() {
    return this.#machine.queue.ids();
  }

  /** From now on each prompt stops after its first progress event and preview. It can still be interrupted. */
  hold() {
    this.#machine.gate.isShut = true;
  }

  release() {
    this.#machine.gate.open();
  }

  /** Lets the held prompt finish, or the next one if none is held yet, and goes on holding the rest. */
  releaseOne() {
    this.#machine.gate.openOnce();
  }

  /** Spoils the next prompts to start. A `hang` ends only by an interrupt. */
  failNext(kind, times = 1) {
    if (!FAULT_KINDS.includes(kind)) throw new Error(`Unknown fault ${kind}. Use one of: ${FAULT_KINDS.join(', ')}`);
    this.#machine.faults.push(...Array(times).fill(kind));
  }

  /**
   * Lays a fault on matching requests, `times` times or until the returned handle's `release()`.
   * The matcher is a prefix of `POST /prompt` or of the bare path, a RegExp for the former, or a function of
   * `{method, path, query, body}`. The fault is `{status, delayMs, hang, reset, afterHandling}`: with
   * `afterHandling` the server acts on the request first and only the reply suffers.
   */
  interceptHttp(matcher, fault, times = Number.POSITIVE_INFINITY) {
    const intercept = new Intercept(matcher, fault, times);
    this.#machine.intercepts.push(intercept);
    return intercept;
  }

  dropSockets() {
    this.#machine.sockets.drop();
  }

  /** Sockets stay open and new ones are accepted, but nothing is sent on them. */
  muteSockets(muted = true) {
    this.#machine.sockets.muted = muted;
  }

  refuseSockets(refused = true) {
    this.#machine.refusesSockets = refused;
  }

  broadcast(textOrBuffer) {
    this.#machine.sockets.sendFrame(textOrBuffer);
  }

  /** Puts a file in the input folder, as if the owner had copied it there. */
  addInput(name, bytes) {
    this.#machine.files.upload({ type: 'input', subfolder: '', name, bytes, overwrite: true });
  }

  /** What POST /prompt would make of a graph, without running it: `{error, node_errors}` or `{outputs, node_errors}`. */
  validate(graph) {
    return this.#machine.queue.check(graph).verdict;
  }

  /** Queues somebody else's prompt and returns its id. Without a client id, its progress reaches every socket. */
  submitForeign({ withClientId = true } = {}) {
    const [checkpoint] = modelFolders(this.settings).checkpoints;
    const reply = this.#machine.queue.submit({
      prompt: textToImage({ checkpoint, seed: randomInt(2 ** 32), steps: 20, prefix: 'foreign' }),
      client_id: withClientId ? randomUUID() : undefined,
      extra_data: { preview_method: 'auto' },
    });
    if (reply.error) throw new Error('A foreign prompt needs a server with a checkpoint.');
    return reply.prompt_id;
  }

  /** Frees what grows with each job, history included. Call it when no download is outstanding. */
  forget() {
    for (const log of [this.submitted, this.runs, this.uploads, this.requests]) log.length = 0;
    this.#machine.queue.history.clear();
    this.#machine.cache = new Map();
    this.#machine.files.empty('output');
    this.#machine.files.empty('temp');
  }

  /** Listens, on the same port as before. */
  async start() {
    this.#listener ??= await listen(this.#machine, this.port);
    this.port = this.#listener.port;
    this.url = `http://127.0.0.1:${this.port}`;
  }

  /** Dies as a process does: the queue, history and loaded model are lost, and input and output files stay. */
  async stop() {
    const closed = this.#listener?.close();
    this.#listener = undefined;
    this.#loseMemory();
    await closed;
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  async close() {
    await this.stop();
  }

  #loseMemory() {
    const machine = this.#machine;
    machine.queue?.abandon();
    machine.files.empty('temp');
    Object.assign(machine, { queue: new PromptQueue(machine), cache: new Map(), loadedCheckpoint: undefined });
  }
}

export async function startSimulatedComfy(options = {}) {
  const comfy = new SimulatedComfy(options);
  await comfy.start();
  return comfy;
}
