import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import sharp from 'sharp';
import { expect, it, onTestFinished, vi } from 'vitest';
import { describeOnBothServers, freshGraph, TEST_MODELS } from '../../../rig/comfy/both.js';
import { connect, graphFor, render, startRun } from '../../../rig/comfy/client.js';
import { isFlat, pixelDifference } from '../../../rig/pixels.js';

/** A reverse proxy that was never set up for WebSockets. */
async function withoutSockets({ url }) {
  const proxy = createServer((incoming, response) => {
    const { method, headers } = incoming;
    const forwarded = request(url + incoming.url, { method, headers }, (reply) => {
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    });
    incoming.pipe(forwarded).on('error', () => response.destroy());
  });
  proxy.on('upgrade', (_request, connection) => connection.destroy());
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return { url: `http://127.0.0.1:${proxy.address().port}` };
}

const plainPicture = (background) =>
  sharp({ create: { width: 24, height: 16, channels: 3, background } })
    .png()
    .toBuffer();

const copyPicture = (image) => ({
  load: { class_type: 'LoadImage', inputs: { image } },
  save: { class_type: 'SaveImage', inputs: { images: ['load', 0], filename_prefix: randomUUID() } },
});

describeOnBothServers('the client', (server) => {
  it('reads the models, in both forms of list', async () => {
    const { inventory } = await connect(server);
    const { UpscaleModelLoader } = await server.get('/object_info/UpscaleModelLoader');
    expect(UpscaleModelLoader.input.required.model_name[0]).toBe('COMBO');
    expect(inventory.capabilities).toMatchObject({
      checkpoints: TEST_MODELS.checkpoints,
      upscalers: TEST_MODELS.upscaleModels,
      diffusionModels: TEST_MODELS.diffusionModels,
      ggufModels: TEST_MODELS.ggufModels,
      textEncoders: TEST_MODELS.textEncoders,
      detectors: TEST_MODELS.detectors,
      vaes: [...TEST_MODELS.vaes, 'pixel_space'],
    });
    expect(inventory.names('LoRA')).toEqual(TEST_MODELS.loras);
  });

  it('reports the start, rising progress and previews, then delivers the picture', async () => {
    const client = await connect(server);
    const run = startRun(client, graphFor(client, { width: 96 }));
    const png = await client.api.download(await run.file);
    expect(run.events).toContain('submitted');
    expect(run.events.filter((event) => event !== 'submitted')).toEqual(['started', 'progress', 'progress']);
    expect(run.progress).toEqual([0.5, 1].map((fraction) => ({ node: 'sampler', fraction })));
    expect(run.previews.map(({ extension }) => extension)).toEqual(['jpg', 'jpg']);
    expect(await sharp(run.previews[0].bytes).metadata()).toMatchObject({ format: 'jpeg' });
    expect(await sharp(png).metadata()).toMatchObject({ format: 'png', width: 96, height: 64 });
    expect(await isFlat(png)).toBe(false);
  });

  it('ends a job through the history when there is no socket', async () => {
    const client = await connect(await withoutSockets(server));
    const run = startRun(client, freshGraph());
    expect(await isFlat(await client.api.download(await run.file))).toBe(false);
    expect(run.progress).toEqual([]);
  });

  it('gets two files with the same pixels for the same plan twice', async () => {
    const client = await connect(server);
    const files = await Promise.all([1, 2].map(() => startRun(client, graphFor(client)).file));
    expect(files[0].filename).not.toBe(files[1].filename);
    const [first, second] = await Promise.all(files.map((file) => client.api.download(file)));
    expect(await pixelDifference(first, second)).toBe(0);
  });

  it('gets the earlier file for a graph that is answered wholly from the cache', async () => {
    const client = await connect(server);
    const graph = freshGraph();
    const file = await startRun(client, graph).file;
    expect(await startRun(client, graph).file).toEqual(file);
  });

  it('re-attaches to a waiting prompt, and to a finished one, without submitting again', async () => {
    const foreign = await server.occupy();
    const crashed = await connect(server);
    const graph = freshGraph();
    const { promptId, events } = startRun(crashed, graph);
    await expect.poll(() => events).toContain('submitted');
    await crashed.close();

    const client = await connect(server);
    const submit = vi.spyOn(client.api, 'submit');
    const resumed = startRun(client, graph, promptId);
    await expect.poll(() => resumed.events).toContain('submitted');
    expect((await server.queued()).pending).toEqual([promptId]);
    await server.interrupt(foreign);
    const file = await resumed.file;
    expect(await startRun(client, graph, promptId).file).toEqual(file);
    expect(submit).not.toHaveBeenCalled();
  });

  it('re-attaches to a running prompt, and can cancel it', async () => {
    const crashed = await connect(server);
    const graph = server.endless(freshGraph());
    const { promptId, events } = startRun(crashed, graph);
    await expect.poll(() => events).toContain('progress');
    await crashed.close();

    const resumed = startRun(await connect(server), graph, promptId);
    await expect.poll(() => resumed.events).toContain('started');
    expect(await server.queued()).toEqual({ running: [promptId], pending: [] });
    resumed.cancel();
    await resumed.failure;
    expect(await server.queued()).toEqual({ running: [], pending: [] });
  });

  it('cancels a waiting prompt and leaves the foreign one running', async () => {
    const foreign = await server.occupy();
    const client = await connect(server);
    const interrupts = vi.spyOn(client.api, 'cancel');
    const run = startRun(client, freshGraph());
    await expect.poll(() => run.events).toContain('submitted');
    run.cancel();
    expect(await run.failure).toMatchObject({ name: 'AbortError' });
    expect(interrupts.mock.settledResults).toEqual([{ type: 'fulfilled', value: false }]);
    expect(await server.queued()).toEqual({ running: [foreign], pending: [] });
    expect(await server.get(`/history/${run.promptId}`)).toEqual({});
  });

  it('cancels a running prompt and lets the foreign one behind it finish', async () => {
    const client = await connect(server);
    const run = startRun(client, server.endless(freshGraph()));
    await expect.poll(() => run.events).toContain('progress');
    const { prompt_id: foreign } = await (await server.post('/prompt', { prompt: freshGraph() })).json();
    run.cancel();
    expect(await run.failure).toMatchObject({ name: 'AbortError' });
    expect((await server.queued()).running).not.toContain(run.promptId);
    server.comfy.release?.();
    await expect.poll(async () => (await client.api.history(foreign))?.status.status_str).toBe('success');
  });

  it('withdraws a waiting prompt but not a running one', async () => {
    const client = await connect(server);
    const running = startRun(client, server.endless(freshGraph()));
    const waiting = startRun(client, freshGraph());
    await expect.poll(() => running.events).toContain('started');
    await expect.poll(() => waiting.events).toContain('submitted');
    for (const { promptId } of [running, waiting]) await client.withdraw(promptId);
    expect(await waiting.failure).toMatchObject({ reason: 'lost' });
    expect(await server.queued()).toEqual({ running: [running.promptId], pending: [] });
  });

  it('says so when someone else interrupts its prompt', async () => {
    const run = startRun(await connect(server), server.endless(freshGraph()));
    await expect.poll(() => run.events).toContain('progress');
    await server.interrupt(run.promptId);
    expect(await run.failure).toMatchObject({ reason: 'interrupted' });
  });

  it('never shows the previews or progress of a foreign prompt', async () => {
    const client = await connect(server);
    const first = startRun(client, server.endless(freshGraph()));
    await expect.poll(() => first.previews).not.toEqual([]);
    // Only the foreign picture is not square, and without a client id its previews reach every socket.
    await server.post('/prompt', { prompt: freshGraph({ width: 128 }) });
    const second = startRun(client, freshGraph());
    await expect.poll(() => second.events).toContain('submitted');
    await server.interrupt(first.promptId);
    await second.file;
    const previews = await Promise.all([...first.previews, ...second.previews].map((p) => sharp(p.bytes).metadata()));
    expect(previews.filter(({ width, height }) => width !== height)).toEqual([]);
    expect(second.progress).toHaveLength(2);
    expect(second.previews).toHaveLength(2);
  });

  it.each([
    [
      'an absent model',
      { checkpoint: { ckpt_name: 'gone.ckpt' } },
      /CheckpointLoaderSimple has no ckpt_name "gone.ckpt"/,
    ],
    ['an absent input', { sampler: { cfg: undefined } }, /KSampler lacks its input cfg/],
    ['a value out of range', { sampler: { seed: -1 } }, /KSampler: .*-1.*\(seed\)/],
    ['a link of the wrong type', { decode: { vae: ['checkpoint', 0] } }, /VAEDecode: .*MODEL.*VAE/],
    ['a link to nowhere', { decode: { vae: ['nowhere', 0] } }, /VAEDecode: .*nowhere/],
  ])('explains %s in one sentence', async (_title, changes, expected) => {
    const graph = freshGraph();
    for (const [id, inputs] of Object.entries(changes)) Object.assign(graph[id].inputs, inputs);
    const { reason, message } = await startRun(await connect(server), graph).failure;
    expect(reason).toBe('invalid_graph');
    expect(message).toMatch(expected);
    expect(message).toMatch(/^ComfyUI refused the workflow: [^\n/\\]+\.$/);
    expect(message).not.toMatch(/\. /);
  });

  it('names a node that is not installed', async () => {
    const graph = { ...freshGraph(), extra: { class_type: 'Sparkle', inputs: {} } };
    const { message } = await startRun(await connect(server), graph).failure;
    expect(message).toMatch(/^ComfyUI refused the workflow: .*node Sparkle (is not installed|does not exist)\.$/);
  });

  it('takes back a graph of which only one output is sound', async () => {
    const foreign = await server.occupy();
    const graph = { ...freshGraph(), broken: { class_type: 'PreviewImage', inputs: {} } };
    const { message } = await startRun(await connect(server), graph).failure;
    expect(message).toBe('ComfyUI refused the workflow: PreviewImage lacks its input images.');
    expect(await server.queued()).toEqual({ running: [foreign], pending: [] });
  });

  it('explains a crashed node without its path or traceback', async () => {
    const client = await connect(server);
    const name = await client.api.upload('junk.png', Buffer.from('not a picture'));
    const { reason, message, cause } = await startRun(client, copyPicture(name)).failure;
    expect(reason).toBe('node_error');
    expect(message).toMatch(/^ComfyUI failed in LoadImage: cannot identify image file '[\w.]+'\.$/);
    expect(cause.message).toMatch(/[\\/]input[\\/]/);
  });

  it('uploads pictures that a graph can load, keeping apart two of one name', async () => {
    const client = await connect(server);
    const [red, blue] = await Promise.all(['red', 'blue'].map(plainPicture));
    const names = [];
    for (const picture of [red, blue, red]) names.push(await client.api.upload('source.png', picture));
    expect(names).toEqual(['troupe/source.png', 'troupe/source (1).png', 'troupe/source.png']);
    expect(await sharp(await render(client, copyPicture(names[1]))).metadata()).toMatchObject({
      width: 24,
      height: 16,
    });
  });

  it('refuses a graph without an output', async () => {
    const graph = { ...freshGraph(), save: undefined };
    expect(await startRun(await connect(server), graph).failure).toMatchObject({
      reason: 'invalid_graph',
      message: 'ComfyUI refused the workflow: it has no output, such as a Save Image node.',
    });
  });

  it('fails a graph whose output is not a picture', async () => {
    const graph = { show: { class_type: 'PreviewAny', inputs: { source: 'words' } } };
    expect(await startRun(await connect(server), graph).failure).toMatchObject({ reason: 'no_output' });
  });

  it('delivers a preview node’s picture when nothing is saved', async () => {
    const client = await connect(server);
    const graph = { ...freshGraph(), save: { class_type: 'PreviewImage', inputs: { images: ['decode', 0] } } };
    expect(await isFlat(await render(client, graph))).toBe(false);
  });

  it('reports a file that is gone as lost', async () => {
    const { api } = await connect(server);
    const download = api.download({ filename: 'gone.png', subfolder: '', type: 'output' });
    await expect(download).rejects.toMatchObject({ reason: 'lost' });
  });
});
