import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { describeOnBothServers, freshGraph, TEST_MODELS } from '../../../rig/comfy/both.js';
import { nodeTable } from '../../../rig/comfy/simulated/node-table.js';
import { withDefaults } from '../../../rig/comfy/simulated/settings.js';

/** What validation goes by: the type of each input, its bounds, and whether it is required. */
function rulesOf({ input, output_node }) {
  const rule = ([type, { min, max } = {}]) => ({
    type: Array.isArray(type) || type === 'COMBO' ? 'choice' : type,
    bounds: [min, max].map(Number),
  });
  const rules = (inputs = {}) => Object.fromEntries(Object.entries(inputs).map(([name, spec]) => [name, rule(spec)]));
  return { required: rules(input.required), output_node };
}

// No Troupe code runs here: these hold the simulation to what the real server does on the wire.
describeOnBothServers('the protocol', (server, kind) => {
  async function listen() {
    const clientId = randomUUID();
    const socket = new WebSocket(`${server.url.replace('http', 'ws')}/ws?clientId=${clientId}`);
    onTestFinished(() => socket.terminate());
    const frames = [];
    socket.on('message', (frame, isBinary) => isBinary || frames.push(JSON.parse(frame)));
    await once(socket, 'message');
    return { clientId, frames };
  }

  async function runToEnd(prompt) {
    const { clientId, frames } = await listen();
    const { prompt_id } = await (await server.post('/prompt', { prompt, client_id: clientId })).json();
    await expect.poll(() => frames.some(({ type, data }) => type === 'executing' && data.node === null)).toBe(true);
    const events = frames.filter(({ type }) => type !== 'status' && type !== 'progress_state');
    const names = events.map(({ type, data }) => ('node' in data ? `${type} ${data.node}` : type));
    return { names, entry: (await server.get(`/history/${prompt_id}`))[prompt_id] };
  }

  it('sends a prompt’s events in order, and fewer when it is cached', async () => {
    const graph = freshGraph();
    const first = await runToEnd(graph);
    expect(first.names.slice(0, 2)).toEqual(['execution_start', 'execution_cached']);
    expect(first.names.slice(-8)).toEqual([
      'executing sampler',
      'progress sampler',
      'progress sampler',
      'executing decode',
      'executing save',
      'executed save',
      'execution_success',
      'executing null',
    ]);
    expect(first.entry.status).toMatchObject({ status_str: 'success', completed: true });

    const { names, entry } = await runToEnd(graph);
    expect(names).toEqual([
      'execution_start',
      'execution_cached',
      'executed save',
      'execution_success',
      'executing null',
    ]);
    expect(entry.outputs).toEqual(first.entry.outputs);
  });

  it('shows everyone the progress of a prompt without a client id, and records its interrupt as an error', async () => {
    const { frames } = await listen();
    const id = await server.occupy({ withClientId: false });
    const types = () => new Set(frames.map(({ type }) => type));
    await expect.poll(types).toContain('progress');
    await server.interrupt(id);
    await expect.poll(types).toEqual(new Set(['status', 'progress_state', 'progress', 'execution_interrupted']));
    const { status } = (await server.get(`/history/${id}`))[id];
    expect(status).toMatchObject({ status_str: 'error', completed: false });
    expect(status.messages.at(-1)[0]).toBe('execution_interrupted');
  });

  it('queues one id twice without complaint', async () => {
    await server.occupy();
    const body = { prompt: freshGraph(), prompt_id: randomUUID() };
    for (const _ of [1, 2]) await server.post('/prompt', body);
    expect((await server.queued()).pending).toEqual([body.prompt_id, body.prompt_id]);
  });

  it.each([
    [{ steps: 0 }, 'value_smaller_than_min'],
    [{ seed: '18446744073709551616' }, 'value_bigger_than_max'],
    [{ steps: 'many' }, 'invalid_input_type'],
    [{ cfg: null }, 'invalid_input_type'],
    [{ sampler_name: 'Euler' }, 'value_not_in_list'],
    [{ denoise: undefined }, 'required_input_missing'],
    [{ model: ['checkpoint'] }, 'bad_linked_input'],
    [{ model: ['checkpoint', 1] }, 'return_type_mismatch'],
    [{ model: ['checkpoint', 9] }, 'exception_during_inner_validation'],
    [{ model: [4, 0] }, 'exception_during_inner_validation'],
  ])('refuses %j as %s', async (inputs, type) => {
    const prompt = freshGraph();
    Object.assign(prompt.sampler.inputs, inputs);
    const reply = await server.post('/prompt', { prompt });
    expect(reply.status).toBe(400);
    expect(await reply.json()).toMatchObject({
      error: { type: 'prompt_outputs_failed_validation' },
      node_errors: { sampler: { class_type: 'KSampler', dependent_outputs: ['save'], errors: [{ type }] } },
    });
  });

  it.each([
    ['/view?filename=absent.png', 404],
    ['/view?filename=a..png', 400],
    ['/view?filename=a.png&type=other', 400],
    ['/models/absent', 404],
    ['/object_info/Absent', 200],
    ['/api/queue', 200],
  ])('answers %s with %i', async (path, status) => {
    expect((await fetch(server.url + path)).status).toBe(status);
  });

  it.runIf(kind === 'real')('asks of each node’s inputs what the simulation asks', async () => {
    const real = await server.get('/object_info');
    const simulated = nodeTable(withDefaults(TEST_MODELS), []);
    const names = Object.keys(simulated);
    expect(names.filter((name) => !real[name])).toEqual(['CLIPLoaderGGUF', 'DualCLIPLoaderGGUF']);
    for (const name of names.filter((name) => real[name])) {
      expect.soft(rulesOf(simulated[name]), name).toEqual(rulesOf(real[name]));
    }
    for (const list of ['sampler_name', 'scheduler']) {
      expect(simulated.KSampler.input.required[list][0]).toEqual(real.KSampler.input.required[list][0]);
    }
  });
});
