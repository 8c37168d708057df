import timers from 'undici/lib/util/timers.js';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { TestClock } from '../../../rig/clock.js';
import { connect, graphFor, render, startRun } from '../../../rig/comfy/client.js';
import { startSimulatedComfy } from '../../../rig/comfy/simulated/server.js';
import { isFlat } from '../../../rig/pixels.js';

async function setUp(settings = {}, clientOptions = {}) {
  const comfy = await startSimulatedComfy({ checkpoints: ['tiny.safetensors'], ...settings });
  onTestFinished(() => comfy.close());
  return { comfy, client: await connect(comfy, clientOptions) };
}

async function holdMidRender(comfy, client) {
  comfy.hold();
  const run = startRun(client, graphFor(client));
  await expect.poll(() => run.events).toEqual(expect.arrayContaining(['submitted', 'progress']));
  return run;
}

/** Whether progress gets through, which only a working socket allows. */
async function hearsProgress(client) {
  const run = startRun(client, graphFor(client, { seed: String(Date.now()) }));
  await run.file;
  return run.progress.length > 0;
}

describe('a faulty socket', () => {
  it('muted: the job ends through the history, and the socket is replaced', async () => {
    const { comfy, client } = await setUp();
    comfy.muteSockets();
    await expect.poll(() => hearsProgress(client).then(() => comfy.connections)).toBeGreaterThan(1);
    comfy.muteSockets(false);
    await expect.poll(() => hearsProgress(client)).toBe(true);
  });

  it('dropped: the job is rendered once, and later jobs use a new client id', async () => {
    const { comfy, client } = await setUp();
    const run = await holdMidRender(comfy, client);
    comfy.dropSockets();
    await expect.poll(() => comfy.connections).toBe(2);
    comfy.release();
    await run.file;
    expect(comfy.runs).toHaveLength(1);
    await expect.poll(() => hearsProgress(client)).toBe(true);
    expect(comfy.submitted.at(-1).clientId).not.toBe(comfy.submitted[0].clientId);
  });

  it('refused: jobs still end, and progress returns once it is accepted', async () => {
    const { comfy, client } = await setUp();
    comfy.refuseSockets();
    comfy.dropSockets();
    expect(await isFlat(await render(client, graphFor(client)))).toBe(false);
    comfy.refuseSockets(false);
    await expect.poll(() => hearsProgress(client)).toBe(true);
  });

  it('junk frames neither end nor disturb a job', async () => {
    const { comfy, client } = await setUp();
    const run = await holdMidRender(comfy, client);
    const prompt_id = run.promptId;
    const frames = [
      'not JSON',
      'null',
      '{"type":"progress"}',
      '{"type":"monitor","data":{"load":NaN}}',
      JSON.stringify({ type: 'custom', data: { prompt_id, node: null } }),
      JSON.stringify({ type: 'progress', data: { prompt_id, value: 1, max: 0 } }),
      JSON.stringify({ type: 'executing', data: { prompt_id, node: null } }),
      Buffer.alloc(0),
      Buffer.from([0, 0, 0, 1]),
      Buffer.from([0, 0, 0, 4, 255, 255, 255, 255, 1]),
      Buffer.from(JSON.stringify({ type: 'execution_error', data: { prompt_id } })),
    ];
    for (const frame of frames) comfy.broadcast(frame);
    comfy.release();
    expect(await run.failure).toBeUndefined();
    expect(run.progress.map(({ fraction }) => fraction)).toEqual([0.5, 1]);
    expect(run.previews).toHaveLength(2);
    expect(comfy.connections).toBe(1);
  });
});

describe('a faulty server', () => {
  it.each([
    ['out_of_memory', 'The GPU ran out of memory. Try a smaller size.'],
    ['node_error', "ComfyUI failed in KSampler: Tensor sizes do not match in 'model.safetensors'."],
    ['no_output', 'The workflow ended without an image. It needs a Save Image node.'],
  ])('%s is named, and the next job renders', async (reason, message) => {
    const { comfy, client } = await setUp();
    comfy.failNext(reason);
    expect(await startRun(client, graphFor(client)).failure).toMatchObject({ reason, message });
    expect(await isFlat(await render(client, graphFor(client)))).toBe(false);
  });

  it('a hung prompt times out and is interrupted, and the one behind it renders', async () => {
    const { comfy, client } = await setUp({}, { timeoutMs: 2000 });
    comfy.failNext('hang');
    const [hung, next] = ['1', '2'].map((seed) => startRun(client, graphFor(client, { seed })));
    expect(await hung.failure).toMatchObject({ reason: 'timeout' });
    await next.file;
    expect(comfy.runs.map(({ outcome }) => outcome)).toEqual(['interrupted', 'success']);
  });

  it('a restart loses the job, and the same id then renders', async () => {
    const { comfy, client } = await setUp();
    const run = await holdMidRender(comfy, client);
    await comfy.restart();
    expect(await run.failure).toMatchObject({ reason: 'lost' });
    comfy.release();
    expect(await startRun(client, graphFor(client), run.promptId).failure).toBeUndefined();
  });

  it('a server that dies fails the job, and is picked up again with its new nodes', async () => {
    const { comfy, client } = await setUp();
    const run = await holdMidRender(comfy, client);
    await comfy.stop();
    expect(await run.failure).toMatchObject({
      reason: 'unreachable',
      message: 'The ComfyUI server stopped answering.',
    });
    expect(client.online).toBe(false);
    expect(client.log.warn).toHaveBeenCalledOnce();

    comfy.settings.detectors = ['bbox/face.pt'];
    await comfy.start();
    await expect.poll(() => client.online).toBe(true);
    expect(client.inventory.has('node:FaceDetailer')).toBe(true);
  });

  it('a server that is down at the start is announced when it appears', async () => {
    const comfy = await startSimulatedComfy();
    onTestFinished(() => comfy.close());
    const outage = comfy.interceptHttp('/', { reset: true });
    const client = await connect(comfy);
    expect(client).toMatchObject({ online: false, inventory: undefined });
    const changed = vi.fn();
    client.on('change', changed);
    outage.release();
    await expect.poll(() => changed).toHaveBeenCalledOnce();
    expect(client.online).toBe(true);
  });

  it('a lost reply to the submission does not lead to a second render', async () => {
    const { comfy, client } = await setUp();
    comfy.interceptHttp('POST /prompt', { reset: true, afterHandling: true }, 1);
    const first = startRun(client, graphFor(client));
    expect(await first.failure).toMatchObject({ reason: 'unreachable' });
    await startRun(client, graphFor(client), first.promptId).file;
    expect(comfy.runs).toHaveLength(1);
  });

  it('a few failed polls do not fail a job', async () => {
    const { comfy, client } = await setUp();
    const run = await holdMidRender(comfy, client);
    const fault = comfy.interceptHttp('GET /queue', { status: 502 }, 2);
    await expect.poll(() => fault.hits).toBe(2);
    comfy.release();
    expect(await run.failure).toBeUndefined();
  });

  it('a cancel during a model load still stops the prompt', async () => {
    const { comfy, client } = await setUp({ loadMs: 600 });
    comfy.hold();
    const run = startRun(client, graphFor(client));
    await expect.poll(() => run.events).toContain('started');
    run.cancel();
    await run.failure;
    expect(comfy.runs[0].outcome).toBe('interrupted');
  });
});

describe('time and slow servers', () => {
  const HOUR = 3_600_000;

  /** Resolves once the client has judged the server's queue twice more. `withdraw` polls at once. */
  async function polled(client) {
    await client.withdraw('none');
    await client.withdraw('none');
  }

  /** Time that passes while Troupe is awake, as opposed to one jump. */
  async function pass(ms, clock, client) {
    for (let passed = 0; passed < ms; passed += 4000) {
      clock.advance(4000);
      await client.withdraw('none');
    }
  }

  it('a sleep or a step of the clock in mid-render is no hang', async () => {
    const clock = new TestClock();
    const { comfy, client } = await setUp({}, { clock });
    const run = await holdMidRender(comfy, client);
    await polled(client);
    clock.advance(8 * HOUR);
    vi.setSystemTime(Date.now() + 8 * HOUR);
    onTestFinished(() => vi.useRealTimers());
    await polled(client);
    comfy.release();
    expect(await run.failure).toBeUndefined();
  });

  it('a render that lost its socket is heard again before it is given up', async () => {
    const clock = new TestClock();
    const { comfy, client } = await setUp({ renderMs: 60_000 }, { clock });
    const run = startRun(client, graphFor(client, { steps: 600 }));
    await expect.poll(() => run.events).toContain('progress');
    comfy.dropSockets();
    await expect.poll(() => comfy.connections).toBe(2);
    const heard = run.progress.length;
    await pass(36_000, clock, client);
    await expect.poll(() => run.progress.length).toBeGreaterThan(heard);
    await pass(36_000, clock, client);
    expect(comfy.requests).not.toContain('POST /interrupt');
    expect(comfy.queued().running).toEqual([run.promptId]);
  });

  async function connectThrough(route, silentMs) {
    const comfy = await startSimulatedComfy();
    onTestFinished(() => comfy.close());
    const silence = comfy.interceptHttp(route, { hang: true });
    const connecting = connect(comfy);
    await expect.poll(() => silence.hits).toBe(1);
    // undici keeps its own time for timeouts. The first tick starts them.
    timers.tick(1000);
    timers.tick(silentMs);
    silence.release();
    return connecting;
  }

  it('a server that takes 45 s to list its nodes comes online', async () => {
    const client = await connectThrough('/object_info', 45_000);
    expect(client.online).toBe(true);
    expect(client.log.warn).not.toHaveBeenCalled();
  });

  it('a server that answers nothing is called slow, not stopped', async () => {
    const client = await connectThrough('/', 45_000);
    expect(client.log.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('is running but takes too long'));
  });
});

describe('large files', () => {
  it('an output over the limit is named as such', async () => {
    const { comfy, client } = await setUp();
    comfy.addInput('huge.png', Buffer.alloc(201 * 1024 * 1024));
    await expect(client.api.download({ filename: 'huge.png', subfolder: '', type: 'input' })).rejects.toMatchObject({
      reason: 'too_large',
      message: expect.stringContaining('over 200 MB'),
    });
  });

  it('so is an upload that the server or its proxy refuses', async () => {
    const { comfy, client } = await setUp();
    comfy.interceptHttp('/upload/image', { status: 413 });
    await expect(client.api.upload('a.png', Buffer.from('a'))).rejects.toMatchObject({ reason: 'too_large' });
  });
});

describe('other kinds of server', () => {
  it('Windows gets its own spelling of a name with either slash', async () => {
    const { comfy, client } = await setUp({ windows: true });
    const loras = ['styles/glow.safetensors', 'Styles\\Glow.safetensors'].map((name) => ({ name, weight: 1 }));
    expect(await isFlat(await render(client, graphFor(client, { loras })))).toBe(false);
    const { lora_1, lora_2 } = comfy.submitted[0].graph;
    expect([lora_1, lora_2].map(({ inputs }) => inputs.lora_name)).toEqual(Array(2).fill('styles\\glow.safetensors'));
    expect(client.inventory.names('LoRA')).toContain('styles/glow.safetensors');
  });

  it('an old server that picks its own prompt ids is followed', async () => {
    const { comfy, client } = await setUp({ ignoresPromptId: true });
    const run = startRun(client, graphFor(client));
    expect(await run.failure).toBeUndefined();
    expect(comfy.runs[0].promptId).not.toBe(run.promptId);
  });

  it('a new model file is seen without the slow full listing', async () => {
    const { comfy, client } = await setUp();
    comfy.settings.loras = ['new.safetensors'];
    await client.refresh();
    expect(client.inventory.names('LoRA')).toEqual(['new.safetensors']);
    expect(comfy.requests.filter((line) => line === 'GET /object_info')).toHaveLength(1);
  });
});
