import { randomUUID } from 'node:crypto';
import { Execution } from './execution.js';
import { nodeTable } from './node-table.js';
import { replaceRetiredNodes } from './replacements.js';
import { rejection, validateGraph } from './validation.js';
import { replacementsOf } from './workflow-routes.js';

const HISTORY_LIMIT = 10_000;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

const asTuple = (job) => [job.number, job.promptId, job.graph, job.extraData, job.outputIds];

/** The queue and history of one life of the server, and the single worker that drains it. */
export class PromptQueue {
  history = new Map();
  running;
  #pending = [];
  #counter = 0;

  constructor(machine) {
    this.machine = machine;
  }

  /** Validates a copy of the graph, which comes back as the server would run it. */
  check(graphAsSent) {
    const { settings, files } = this.machine;
    const graph = structuredClone(graphAsSent);
    const table = nodeTable(settings, files.inputNames());
    replaceRetiredNodes(graph, table, replacementsOf(settings));
    return { graph, table, verdict: validateGraph(graph, table, files) };
  }

  /** Takes the body of POST /prompt and returns the body of the reply, which has `error` when refused. */
  submit(body) {
    const { settings } = this.machine;
    const number = body.number === undefined ? (body.front ? -1 : 1) * this.#counter++ : Number(body.number);
    if (body.prompt === undefined) return rejection('no_prompt', 'The body has no prompt');
    const promptId = (settings.ignoresPromptId ? undefined : body.prompt_id) ?? randomUUID();
    if (!UUID.test(promptId)) return rejection('invalid_prompt_id', 'prompt_id must be a lower-case UUID');

    const { graph, table, verdict } = this.check(body.prompt);
    if (verdict.error) return verdict;

    const extraData = { ...body.extra_data, create_time: Date.now() };
    if (body.client_id !== undefined) extraData.client_id = body.client_id;
    const outputIds = verdict.outputs;
    this.#pending.push({ number, promptId, graph, graphAsSent: body.prompt, table, extraData, outputIds });
    this.#pending.sort((first, second) => first.number - second.number);
    this.#announceLength();
    if (!this.running) void this.#drain();
    return { prompt_id: promptId, number, node_errors: verdict.node_errors };
  }

  status() {
    return { exec_info: { queue_remaining: this.#pending.length + (this.running ? 1 : 0) } };
  }

  /** The real list is a heap, in which only the first item has its place. Reversing the rest keeps clients honest. */
  listing() {
    const [next, ...later] = this.#pending.map(asTuple);
    return {
      queue_running: this.running ? [asTuple(this.running.job)] : [],
      queue_pending: next ? [next, ...later.reverse()] : [],
    };
  }

  ids() {
    return {
      running: this.running ? [this.running.job.promptId] : [],
      pending: this.#pending.map((job) => job.promptId),
    };
  }

  deletePending(promptId) {
    const index = this.#pending.findIndex((job) => job.promptId === promptId);
    if (index < 0) return;
    this.#pending.splice(index, 1);
    this.#announceLength();
  }

  clearPending() {
    this.#pending = [];
    this.#announceLength();
  }

  /** Without an id, it stops whatever runs. */
  interrupt(promptId) {
    if (!promptId || promptId === this.running?.job.promptId) this.running?.interrupt();
  }

  abandon() {
    this.#pending = [];
    this.running?.abandon();
    this.running = undefined;
  }

  async #drain() {
    while (this.#pending.length > 0) {
      const job = this.#pending.shift();
      const execution = new Execution(job, this.machine);
      this.running = execution;
      this.machine.runs.push(execution.record);
      this.#announceLength();
      const result = await execution.run();
      if (!result) return;

      this.running = undefined;
      this.history.set(job.promptId, { prompt: asTuple(job), ...result });
      if (this.history.size > HISTORY_LIMIT) this.history.delete(this.history.keys().next().value);
      this.#announceLength();
      if (execution.clientId !== undefined) {
        this.machine.sockets.send('executing', { node: null, prompt_id: job.promptId }, execution.clientId);
      }
    }
  }

  #announceLength() {
    this.machine.sockets.send('status', { status: this.status() });
  }
}
