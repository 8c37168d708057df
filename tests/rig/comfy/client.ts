import { randomUUID } from 'node:crypto';
import { onTestFinished, vi } from 'vitest';
import { systemClock } from '../../../core/base/common/clock.js';
import { ComfyServer } from '../../../core/comfy/client/server.js';
import { buildGraph } from '../../../core/planning/graph/build-graph.js';
import { smallPlan } from './plans.js';

/** Troupe's client on a test server, closed when the test ends. */
export async function connect({ url }, { timeoutMs = 60_000, clock = systemClock } = {}) {
  const log = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const client = new ComfyServer({ url, timeoutMs, clock, log });
  onTestFinished(() => client.close());
  await client.start();
  return Object.assign(client, { log });
}

export function graphFor(client, changes = {}) {
  return buildGraph(smallPlan(changes), client.inventory, randomUUID()).graph;
}

/** Starts a prompt and records what the client reports of it. `failure` resolves to the error, if there is one. */
export function startRun(client, graph, promptId = randomUUID()) {
  const cancellation = new AbortController();
  const run = { promptId, events: [], progress: [], previews: [], cancel: () => cancellation.abort() };
  const observer = {
    submitted: () => run.events.push('submitted'),
    started: () => run.events.push('started'),
    progress(node, fraction) {
      run.events.push('progress');
      run.progress.push({ node, fraction });
    },
    preview: (preview) => run.previews.push(preview),
  };
  const file = client.run(promptId, graph, observer, cancellation.signal);
  const failure = file.then(
    () => undefined,
    (error) => error,
  );
  return Object.assign(run, { file, failure });
}

export async function render(client, graph) {
  return client.api.download(await startRun(client, graph).file);
}
