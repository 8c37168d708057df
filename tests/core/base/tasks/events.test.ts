import { PassThrough } from 'node:stream';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished } from 'vitest';
import { EventStream } from '../../../../api/event-stream.js';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { heldJobs } from '../../../app/recovery/orders.js';
import { sharedApi, stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { API_KEY, STOPPED } from '../../../rig/troupe.js';

async function follow(url, headers = { 'x-api-key': API_KEY }) {
  const leaving = new AbortController();
  const leave = () => leaving.abort();
  onTestFinished(leave);
  const response = await fetch(`${url}/api/v1/events`, { headers, signal: leaving.signal });
  let text = '';
  const ended = (async () => {
    for await (const chunk of response.body) text += Buffer.from(chunk);
  })().catch(() => undefined);
  const about = (id) =>
    [...text.matchAll(/^event: (\w+)\ndata: (.*)\n\n/gm)]
      .map(([, event, data]) => ({ event, ...JSON.parse(data) }))
      .filter((event) => event.id === id);
  const hears = (id, state) => expect.poll(() => about(id).at(-1)).toMatchObject(state);
  return { status: response.status, about, hears, ended, leave, text: () => text };
}

describe('the event stream', () => {
  const api = sharedApi();

  it('tells a newcomer where a task stands, then only its newest state', async () => {
    let progress: (fraction: number) => void;
    const run = (_, context) =>
      new Promise((resolve) => {
        progress = context.progress;
        context.signal.onabort = () => resolve({ skipped: 'Stopped.' });
      });
    const { id } = await api.troupe.services.tasks.define({ name: 'slow', items: () => ['a'], run })(OPERATOR, null);
    await expect.poll(() => progress).toBeDefined();
    const stream = await follow(api.troupe.url);
    await stream.hears(id, { event: 'task', kind: 'slow', status: 'running', progress: 0 });
    for (let step = 1; step <= 500; step++) progress(step / 1000);
    await stream.hears(id, { progress: 0.5 });
    expect(stream.about(id)).toHaveLength(2);

    expect((await api.ask('GET', '/api/v1/tasks')).body).toMatchObject({ items: [{ id, total: 1 }], next: null });
    expect((await api.ask('GET', `/api/v1/tasks/${id}/items`)).body.items).toMatchObject([{ item: 'a' }]);
    expect((await api.ask('DELETE', `/api/v1/tasks/${id}`)).body.status).toBe('cancelled');
    await stream.hears(id, { status: 'cancelled' });
  });

  it('has 32 places, which come free again', async () => {
    const streams = [];
    const join = async () => streams[streams.push(await follow(api.troupe.url)) - 1].status;
    for (let count = 0; count < 32; count++) await expect.poll(join).toBe(200);
    expect(await join()).toBe(429);
    for (const { leave } of streams) leave();
    await expect.poll(join).toBe(200);
  });

  it('beats, and ends with its session', SLOW, async () => {
    const { sessions } = api.troupe.services.keys;
    const { token } = await sessions.open(OPERATOR);
    const [staying, leaving] = [
      await follow(api.troupe.url),
      await follow(api.troupe.url, { cookie: `troupe_session=${token}` }),
    ];
    expect(leaving.status).toBe(200);
    await sessions.end(token);
    await leaving.ended;
    await expect.poll(staying.text).toContain(': alive');
  });
});

it('follows jobs to their end, serves their preview, and does not keep Troupe from stopping', async () => {
  const parts = await stage({ discord: false, comfy: { previews: true } });
  const { troupe, comfy } = parts;
  const [first, second, third] = await heldJobs(parts, 3);
  const stream = await follow(troupe.url);
  const preview_url = `/api/v1/job/${first}/preview`;
  await stream.hears(first, { event: 'job', status: 'running', position: 0, preview_url });
  await stream.hears(third, { status: 'pending', position: 2, progress: 0, preview_url: null });
  const preview = await troupe.get(preview_url);
  expect(preview.headers.get('content-type')).toBe(`image/${(await sharp(preview.bytes).metadata()).format}`);

  await troupe.request('DELETE', `/api/v1/job/${second}`);
  await stream.hears(second, { status: 'cancelled', position: null });
  await stream.hears(third, { position: 1 });
  comfy.release();
  await stream.hears(third, { status: 'done', progress: 1 });
  expect((await troupe.get(preview_url)).status).toBe(404);
  expect(await troupe.stop()).toBe(STOPPED);
  await stream.ended;
});

describe('a slow reader', () => {
  function lagging() {
    const output = new PassThrough({ highWaterMark: 1 });
    return { output, stream: new EventStream(output) };
  }

  it('gets only the newest state of what it missed', async () => {
    const { output, stream } = lagging();
    for (let step = 0; step < 1000; step++) stream.send('job', { id: 'a', step });
    let text = '';
    output.on('data', (chunk) => {
      text += chunk;
    });
    await expect.poll(() => text.match(/\d+/g)).toEqual(['0', '999']);
  });

  it('is dropped when too much is held, or it reads nothing between two beats', () => {
    const [flooded, stalled] = [lagging(), lagging()];
    for (let id = 0; id < 20_002; id++) flooded.stream.send('job', { id: String(id) });
    stalled.stream.beat();
    expect([flooded.output.destroyed, stalled.output.destroyed]).toEqual([true, false]);
    stalled.stream.beat();
    expect(stalled.output.destroyed).toBe(true);
  });
});
