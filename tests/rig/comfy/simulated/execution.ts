import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { EXCEPTIONS } from './faults.js';
import { prepareOutput } from './outputs.js';
import { paintPreview } from './picture.js';
import { checkpointOf, planWork } from './work-plan.js';

const PROGRESS_INTERVAL_MS = 100;

const now = () => performance.timeOrigin + performance.now();

class NodeFailure extends Error {
  constructor(fields) {
    super(fields.exception_message);
    this.fields = fields;
  }
}

/** The tasks that the render time is spread over: the samplers, or else the last real piece of work. */
function slowTasks(tasks) {
  const samplers = tasks.filter((task) => task.steps);
  return samplers.length > 0 ? samplers : tasks.filter((task) => !task.isOutput).slice(-1);
}

/** One prompt, from execution_start up to the moment its history is due. */
export class Execution {
  currentNode;
  #interruption = new AbortController();
  #shutdown = new AbortController();
  #messages = [];
  #nodeStates = {};
  #executed = [];
  #outputs = {};
  /** When the simulated work so far is over. Waiting for this, not for durations, keeps delays from adding up. */
  #clock = now();

  constructor(job, machine) {
    this.job = job;
    this.machine = machine;
    this.clientId = job.extraData.client_id ?? undefined;
    this.fault = machine.faults.shift();
    this.record = {
      promptId: job.promptId,
      graph: job.graphAsSent,
      checkpoint: undefined,
      loadedModel: false,
      startedAt: this.#clock,
      endedAt: undefined,
      outcome: undefined,
    };
  }

  interrupt() {
    this.#interruption.abort();
  }

  /** The process is gone: nothing more is sent or stored. */
  abandon() {
    this.#shutdown.abort();
    this.#interruption.abort();
  }

  /** Resolves to the history entry, less its `prompt`, or to undefined when abandoned. */
  async run() {
    const { renderMs: given, historyLagMs } = this.machine.settings;
    const renderMs = typeof given === 'function' ? given(this.job.graph) : given;
    const lagMs = Math.min(historyLagMs, renderMs);
    this.#announce('execution_start');
    const outcome = await this.#runGraph(renderMs - lagMs).then(
      () => this.#succeed(),
      (error) => this.#fail(error),
    );
    this.currentNode = undefined;
    await this.#spend(lagMs, this.#shutdown.signal);
    if (this.#shutdown.signal.aborted) return undefined;

    Object.assign(this.record, { endedAt: now(), outcome });
    const completed = outcome === 'success';
    const metaOf = (id) => [id, { node_id: id, display_node: id, parent_node: null, real_node_id: id }];
    return {
      outputs: this.#outputs,
      status: { status_str: completed ? 'success' : 'error', completed, messages: this.#messages },
      meta: Object.fromEntries(Object.keys(this.#outputs).map(metaOf)),
    };
  }

  async #runGraph(workMs) {
    const { job, machine } = this;
    const tasks = await planWork(job.graph, job.outputIds, job.table, machine.files);
    this.#shutdown.signal.throwIfAborted();
    // A test that asked for a fault or a hold gets it even when it repeats a graph.
    const reusable = this.fault || machine.gate.isShut ? new Map() : machine.cache;
    const [cached, fresh] = [true, false].map((wanted) => tasks.filter((task) => reusable.has(task.key) === wanted));
    machine.cache = new Map(cached.map(({ key }) => [key, reusable.get(key)]));
    this.#announce('execution_cached', { nodes: cached.map(({ id }) => id) });
    for (const task of cached) {
      if (task.isOutput && this.clientId !== undefined) this.#publish(task, machine.cache.get(task.key));
    }

    const checkpoint = checkpointOf(tasks);
    this.record.checkpoint = checkpoint;
    const slow = slowTasks(fresh);
    const saving = this.fault === 'no_output' ? [] : fresh.filter((task) => task.isOutput);
    const savers = new Map(saving.map((task) => [task, prepareOutput(task, job, machine)]));
    for (const task of fresh) {
      this.#enter(task);
      if (task.failure) throw new NodeFailure(EXCEPTIONS[task.failure]);
      if (machine.settings.brokenNodes.includes(job.graph[task.id].class_type))
        throw new NodeFailure(EXCEPTIONS.node_error);
      if (checkpoint && checkpoint !== machine.loadedCheckpoint) await this.#load(checkpoint);
      if (slow.includes(task)) await this.#work(task, workMs / slow.length, task === slow[0]);
      const output = savers.get(task)?.();
      if (output) this.#publish(task, output);
      if (!task.isOutput || output) machine.cache.set(task.key, output);
      this.#setState(task, { state: 'finished', value: this.#nodeStates[task.id].max });
      this.#executed.push(task.id);
    }
  }

  #enter(task) {
    this.currentNode = task.id;
    this.#interruption.signal.throwIfAborted();
    this.#setState(task, { value: 0, max: 1, state: 'running' });
    this.#tellClient('executing', { node: task.id, display_node: task.id });
  }

  /** Silent, and deaf to interrupts until it is over. */
  async #load(checkpoint) {
    this.record.loadedModel = true;
    await this.#spend(this.machine.settings.loadMs, this.#shutdown.signal);
    this.#shutdown.signal.throwIfAborted();
    this.machine.loadedCheckpoint = checkpoint;
  }

  async #work(task, durationMs, isFirst) {
    const { signal } = this.#interruption;
    const steps = task.steps ?? 1;
    const reports = Math.min(steps, Math.max(2, Math.floor(durationMs / PROGRESS_INTERVAL_MS)));
    const preview = task.steps && this.#wantsPreviews() ? await paintPreview(task.key, task.size) : undefined;
    for (let report = 1; report <= reports; report++) {
      await this.#spend(durationMs / reports, signal);
      signal.throwIfAborted();
      this.#reportProgress(task, Math.round((steps * report) / reports), steps, preview);
      if (isFirst && report === 1) await this.#misbehave(signal);
    }
  }

  async #misbehave(signal) {
    if (this.machine.gate.isShut) {
      await this.machine.gate.pass(signal);
      this.#clock = now();
    }
    if (this.fault === 'hang' && !signal.aborted) await once(signal, 'abort');
    signal.throwIfAborted();
    if (this.fault === 'out_of_memory') this.machine.loadedCheckpoint = undefined;
    if (EXCEPTIONS[this.fault]) throw new NodeFailure(EXCEPTIONS[this.fault]);
  }

  async #spend(durationMs, signal) {
    this.#clock += durationMs;
    // Timers count whole milliseconds and can fire a little early.
    while (this.#clock > now() && !signal.aborted) {
      await sleep(this.#clock - now(), undefined, { signal }).catch(() => {});
    }
  }

  #wantsPreviews() {
    const asked = this.job.extraData.preview_method ?? 'default';
    return asked !== 'none' && (this.machine.settings.previews ?? asked !== 'default');
  }

  #succeed() {
    this.#announce('execution_success');
    return 'success';
  }

  #fail(error) {
    this.#clock = now();
    const node_id = this.currentNode ?? this.job.outputIds[0];
    const where = { node_id, node_type: this.job.graph[node_id].class_type, executed: this.#executed };
    if (this.#interruption.signal.aborted) {
      this.#announce('execution_interrupted', where);
      return 'interrupted';
    }
    const cause = error.fields ?? { exception_type: error.name, exception_message: error.message, traceback: [] };
    this.#announce('execution_error', { ...where, ...cause, current_inputs: {}, current_outputs: this.#executed });
    return 'error';
  }

  #reportProgress(task, value, max, preview) {
    const { sockets } = this.machine;
    const sendPreview = () => preview && sockets.sendPreview(preview, this.#idsOf(task), this.clientId);
    // A preview with metadata comes before its progress event, and a plain one after.
    const previewLeads = sockets.wantsPreviewMetadata(this.clientId);
    this.#setState(task, { value, max });
    if (previewLeads) sendPreview();
    this.#send('progress', { value, max, node: task.id });
    if (!previewLeads) sendPreview();
  }

  #publish({ id }, output) {
    this.#outputs[id] = output;
    this.#tellClient('executed', { node: id, display_node: id, output });
  }

  #idsOf({ id }) {
    return { node_id: id, prompt_id: this.job.promptId, display_node_id: id, parent_node_id: null, real_node_id: id };
  }

  #setState(task, change) {
    this.#nodeStates[task.id] = { ...this.#nodeStates[task.id], ...change, ...this.#idsOf(task) };
    this.#send('progress_state', { nodes: this.#nodeStates });
  }

  /** Sends an event that the history keeps too. */
  #announce(type, fields = {}) {
    const data = { prompt_id: this.job.promptId, ...fields, timestamp: Date.now() };
    this.#messages.push([type, data]);
    if (type === 'execution_interrupted') this.#send(type, data);
    else this.#tellClient(type, data);
  }

  #tellClient(type, data) {
    if (this.clientId !== undefined) this.#send(type, data);
  }

  /** Reaches every socket when the prompt came without a client id. */
  #send(type, data) {
    if (this.#shutdown.signal.aborted) return;
    this.machine.sockets.send(type, { ...data, prompt_id: this.job.promptId }, this.clientId);
  }
}
