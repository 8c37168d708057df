import { describe, expect, it } from 'vitest';
import { SLOW } from '../../../rig/tiers.js';
import { readMetrics } from './metrics.js';
import { queueStage } from './queue-stage.js';

const RENDER_MS = 100;

describe('the queue', () => {
  const stage = queueStage({ comfy: { renderMs: RENDER_MS } });
  const { generate, imagine, order, held, status, emptied } = stage;
  const say = async (verb, member, options = {}) => {
    const message = await stage.discord.slash(`queue ${verb}`, options, { member }).reply();
    expect(message.ephemeral).toBe(true);
    return message.text;
  };
  const cancel = (id) => stage.troupe.request('DELETE', `/api/v1/job/${id}`);
  const outcomes = () => stage.comfy.runs.map(({ outcome }) => outcome);
  const statusesOf = (ids) => Promise.all(ids.map(async (id) => (await stage.troupe.job(id)).status));
  const fill = async (...words) => {
    stage.comfy.hold();
    const ids = [];
    for (const word of words) ids.push(...(await generate(word)));
    await expect.poll(held).toBe(words.slice(0, 2).join(' '));
    await expect.poll(async () => (await status()).items[0].progress).toBeGreaterThan(0);
    return ids;
  };

  it('counts jobs, times, model loads and failures in /metrics', async () => {
    const { comfy, troupe, discord } = stage;
    const server = `{server="${(await status()).servers[0].id}"}`;
    await (await imagine('posted', discord.member, { checkpoint: 'beta' })).image();
    comfy.failNext('out_of_memory');
    await troupe.job(...(await generate('retried')));
    await cancel((await fill('a', 'b', 'c', 'd')).at(-1));
    await expect
      .poll(() => readMetrics(troupe))
      .toMatchObject({
        'troupe_queue_depth{state="running"}': 1,
        'troupe_queue_depth{state="waiting"}': 2,
        'troupe_jobs_total{status="done"}': 2,
        'troupe_jobs_total{status="failed"}': 0,
        'troupe_jobs_total{status="cancelled"}': 1,
        'troupe_failures_total{cause="out_of_memory"}': 1,
        'troupe_deliveries_total{outcome="delivered"}': 1,
        troupe_delivery_seconds_count: 1,
        troupe_job_wait_seconds_count: 4,
        [`troupe_render_seconds_count${server}`]: 2,
        [`troupe_model_loads_total${server}`]: 2,
        [`troupe_server_up${server}`]: 1,
      });
    const busy = (await readMetrics(troupe))[`troupe_gpu_busy_ratio${server}`];
    expect(busy).toBeGreaterThan(0);
    expect(busy).toBeLessThan(1);
    expect((await troupe.get('/metrics', { 'x-api-key': undefined })).status).toBe(401);
  });

  it('lists positions, and waits that follow measured time and the size of each job', async () => {
    await stage.troupe.job(...(await generate('measured')));
    const ids = [...(await fill('a', 'b', 'c')), ...(await generate('double', { steps: 50 }))];
    const { items, ...summary } = await status();
    expect(items.map(({ id, position }) => [id, position])).toEqual(ids.map((id, index) => [id, index]));
    const [, next, third, double] = items.map(({ wait_ms }) => wait_ms);
    expect(third - next).toBeGreaterThan(0);
    expect(Math.abs(double - third - 2 * (third - next))).toBeLessThanOrEqual(3);
    expect(summary).toMatchObject({ running: 1, waiting: 3, wait_ms: double, servers: [{ state: 'busy' }] });

    const page = async (cursor) => (await stage.troupe.get(`/api/v1/queue?limit=3&cursor=${cursor}`)).body;
    expect(await page((await page(0)).next)).toMatchObject({ items: [{ id: ids[3] }], next: null });
  });

  it("shows a member their own place and wait, but no address and nobody else's words", async () => {
    const member = stage.discord.addMember();
    await stage.troupe.job(...(await generate('measured')));
    expect(await say('status', member)).toBe('Nothing is waiting.\nGPU 1: idle');
    await fill('a', 'b');
    await imagine('mine', member);
    expect(await say('status', member)).toMatch(
      /^1 rendering, 2 waiting\. · about \d+ s\nGPU 1: rendering\n\*\*Yours\*\*\n- tag\\?-mine: Queued at position 2 · about \d+ s$/,
    );
  });

  it("keeps a waiting member's message up to date as the line moves", SLOW, async () => {
    await fill('a', 'b', 'c');
    const mine = await imagine('mine', stage.discord.addMember());
    await mine.reply(/position 3/);
    stage.comfy.releaseOne();
    await mine.reply(/position 2/);
    await say('pause', stage.operator());
    expect((await mine.reply(/paused/)).text).toMatch(/position 2 · the queue is paused/);
  });

  it('lets only operators pause, resume, drain, clear and see addresses', async () => {
    const { discord } = stage;
    const member = discord.addMember({ permissions: ['Administrator'] });
    await fill('a', 'b', 'c');
    for (const verb of ['pause', 'resume', 'clear']) expect(await say(verb, member)).toMatch(/TROUPE.?_OPERATOR/);
    for (const verb of ['drain', 'undrain']) expect(await say(verb, member, { server: '1' })).toMatch(/operators/);
    expect(await status()).toMatchObject({ paused: false, waiting: 2, servers: [{ state: 'busy' }] });

    const choices = (who) =>
      discord.autocomplete('queue drain', { server: 'gpu' }, 'server', { member: who }).choices();
    expect(await choices(member)).toEqual([]);
    const [{ name, value }] = await choices(stage.operator());
    expect(name).toBe(`GPU 1: 127.0.0.1:${stage.comfy.port}`);
    await say('drain', stage.operator(), { server: value });
    expect(await say('status', member)).toContain('GPU 1: drained');
    expect(await say('drain', stage.operator(), { server: '2' })).toMatch(/no server "2"/);
  });

  it('on a pause finishes the running image, takes back the next and still accepts jobs', async () => {
    const [running] = await fill('a', 'b');
    await say('pause', stage.operator());
    await expect.poll(held).toBe('a');
    await generate('c');
    stage.comfy.release();
    await stage.troupe.job(running);
    expect(await status()).toMatchObject({ paused: true, running: 0, waiting: 2, wait_ms: null });
    await say('resume', stage.operator());
    await emptied();
    expect(order()).toBe('a b c');
  });

  it('clears what has not started', async () => {
    const ids = await fill('a', 'b', 'c');
    expect(await say('clear', stage.operator())).toBe('Images cancelled: 2.');
    await expect.poll(held).toBe('a');
    stage.comfy.release();
    expect(await statusesOf(ids)).toEqual(['done', 'cancelled', 'cancelled']);
  });

  it('cancels a job in the line, next on the server or running, and no other', async () => {
    const ids = await fill('running', 'next', 'kept', 'waiting');
    await cancel(ids[3]);
    await cancel(ids[1]);
    await expect.poll(held).toBe('running kept');
    await cancel(ids[0]);
    await expect.poll(held).toBe('kept');
    stage.comfy.release();
    expect(await statusesOf(ids)).toEqual(['cancelled', 'cancelled', 'done', 'cancelled']);
    expect(outcomes()).toEqual(['interrupted', 'success']);
    expect((await cancel(ids[2])).status).toBe(409);
  });

  it("cancels only the member's own images with /queue cancel", async () => {
    const [leaver, stayer] = [stage.discord.addMember(), stage.discord.addMember()];
    stage.comfy.hold();
    const left = await imagine('left', leaver, { count: 3 });
    const stayed = await imagine('stayed', stayer);
    expect(await say('cancel', leaver)).toBe('Images cancelled: 3.');
    await left.reply(/Cancelled/);
    stage.comfy.release();
    await stayed.image();
  });

  it("leaves somebody else's prompts alone when ours are cancelled and cleared", async () => {
    const { comfy, troupe } = stage;
    comfy.hold();
    comfy.submitForeign({ withClientId: false });
    const [first] = await generate('ours', { count: 3 });
    await expect.poll(held).toBe('foreign ours ours');
    comfy.submitForeign();
    await expect.poll(status).toMatchObject({ running: 0, waiting: 3 });
    await cancel(first);
    await expect.poll(held).toBe('foreign ours foreign ours');
    await expect.poll(status).toMatchObject({ running: 0, waiting: 2 });
    expect((await troupe.post('/api/v1/queue/clear')).body).toEqual({ cancelled: 2 });
    await expect.poll(held).toBe('foreign foreign');
    comfy.release();
    await expect.poll(outcomes).toEqual(['success', 'success']);
  });

  it('stays paused, drained and cleared over a restart, and still knows its speed', async () => {
    const { troupe } = stage;
    await troupe.job(...(await generate('measured')));
    await troupe.post('/api/v1/queue/pause');
    await troupe.post('/api/v1/queue/servers/1/drain');
    await generate('cleared');
    await troupe.post('/api/v1/queue/clear');
    await generate('kept');
    await troupe.stop();
    await troupe.start();
    expect(await status()).toMatchObject({ paused: true, waiting: 1, servers: [{ state: 'drained' }] });
    expect((await troupe.post('/api/v1/queue/resume')).body).toMatchObject({ paused: false, running: 0, waiting: 1 });
    stage.comfy.hold();
    expect((await troupe.post('/api/v1/queue/servers/1/resume')).body.wait_ms).toBeGreaterThan(0);
    stage.comfy.release();
    await emptied();
    expect(order()).toBe('measured kept');
  });
});
