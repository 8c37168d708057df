import { readdirSync } from 'node:fs';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { expectDone, heldJobs, heldOrder, order, outcomes, SMALL } from '../recovery/orders.js';
import { backends, sharedStage } from '../rig/stage.js';
import { Troupe } from '../rig/troupe.js';

describe.runIf(backends().includes('redis'))('troupe worker', () => {
  const parts = sharedStage({ backend: 'redis', comfy: [{}, {}], env: { COMFYUI_URL: 'none' } });
  const workers = [];

  const stateOf = async (name) =>
    (await parts.troupe.get('/api/v1/queue')).body.servers.find((server) => server.name.startsWith(`${name}/`))?.state;

  /** A worker in a folder of its own, which knows only Redis and its own ComfyUI. */
  async function join(name, comfy = parts.comfy) {
    const machine = new Troupe({ comfy, redis: parts.redis, env: { TROUPE_WORKER_NAME: name } });
    const worker = Object.assign(machine.spawn(['worker']), { folder: machine.folder, name });
    workers.push(worker);
    await worker.logged(/Taking jobs as/);
    await expect.poll(() => stateOf(name)).toMatch(/idle|busy/);
    return worker;
  }

  beforeEach(() => {
    for (const comfy of parts.comfys) comfy.forget();
  });

  afterEach(async () => {
    for (const comfy of parts.comfys) comfy.release();
    await Promise.all(workers.map((worker) => worker.signal('SIGTERM')));
    for (const { name } of workers.splice(0)) await expect.poll(() => stateOf(name)).toBe('offline');
  });

  it('joins late, renders what was waiting, and writes nothing to its own disk', async () => {
    const placed = order(parts);
    await placed.interaction.reply(/waiting for a ComfyUI server/);
    const worker = await join('attic');
    await placed.expectDeliveredOnce();
    expect(await worker.signal('SIGTERM')).toBe(0);
    expect(readdirSync(worker.folder)).toEqual([]);
  });

  it('sends previews, and stops a running prompt that is cancelled', async () => {
    await join('attic');
    const { interaction } = await heldOrder(parts);
    const message = await interaction.reply(({ attachments }) => /preview/.test(attachments[0]?.name));
    await parts.discord.press(message, 'Cancel').acknowledged();
    await expect.poll(() => outcomes(parts.comfy)).toEqual(['interrupted']);
  });

  it.each([
    ['at once', () => {}],
    ['after it was given up on', () => expect.poll(() => stateOf('attic')).toBe('offline')],
  ])('re-attaches its prompts when it is killed and returns %s', async (_, absence) => {
    const worker = await join('attic');
    const ids = await heldJobs(parts, 3);
    await worker.signal('SIGKILL');
    await absence();
    await join('attic');
    parts.comfy.release();
    await expectDone(parts.troupe, ids);
    expect(parts.comfy.submitted).toHaveLength(3);
  });

  it.skipIf(process.platform === 'win32')('keeps its prompts when it only stalled', async () => {
    const worker = await join('attic');
    const ids = await heldJobs(parts, 2);
    worker.child.kill('SIGSTOP');
    await parts.troupe.job(ids[0], 'pending').finally(() => {
      parts.comfy.releaseOne();
      worker.child.kill('SIGCONT');
    });
    await expectDone(parts.troupe, ids.slice(0, 1));
    parts.comfy.release();
    await expectDone(parts.troupe, ids);
    expect(outcomes(parts.comfy)).toEqual(['success', 'success']);
  });

  it('loses its jobs to another when it dies, and drops their prompts when it returns', async () => {
    const [first, second] = parts.comfys;
    const worker = await join('attic');
    const ids = await heldJobs(parts, 2);
    await worker.signal('SIGKILL');
    await join('cellar', second);
    await expectDone(parts.troupe, ids);
    expect(second.runs).toHaveLength(2);
    await join('attic');
    await expect.poll(() => first.queued()).toEqual({ running: [], pending: [] });
  });

  it('hears of a cancel that came while it was away', async () => {
    const worker = await join('attic');
    const [id] = await heldJobs(parts);
    await worker.signal('SIGKILL');
    expect((await parts.troupe.request('DELETE', `/api/v1/job/${id}`)).body.status).toBe('cancelled');
    await join('attic');
    await expect.poll(() => outcomes(parts.comfy)).toEqual(['interrupted']);
  });

  it('carries on while the main process restarts', async () => {
    const { troupe, comfy } = parts;
    await join('attic');
    const [finished, endless, waiting] = await heldJobs(parts, 3, { steps: 100 });
    await troupe.kill();
    const { renderMs } = comfy.settings;
    comfy.settings.renderMs = 200_000;
    comfy.release();
    await expect.poll(() => comfy.runs.length).toBe(2);
    comfy.settings.renderMs = renderMs;
    await troupe.start();
    // Its start was reported while nobody was listening.
    await troupe.job(endless, 'running');
    await troupe.request('DELETE', `/api/v1/job/${endless}`);
    await expectDone(troupe, [finished, waiting]);
    expect(outcomes(comfy)).toEqual(['success', 'interrupted', 'success']);
  });

  it('hands over what it rendered while Redis was away', async () => {
    const { troupe, comfy, redis } = parts;
    await join('attic');
    const ids = await heldJobs(parts, 3);
    await redis.stop();
    comfy.release();
    await expect.poll(() => comfy.requests.filter((line) => line === 'GET /view')).toHaveLength(2);
    await redis.restartEmpty();
    await expectDone(troupe, [...ids, ...(await troupe.generate(SMALL))]);
    expect(comfy.submitted).toHaveLength(4);
  });

  it('stops on SIGTERM while Redis leaves its heartbeat unanswered', async () => {
    const worker = await join('attic');
    const admin = new Redis(parts.redis.url);
    onTestFinished(() => admin.disconnect());
    await admin.call('CLIENT', 'PAUSE', 120_000, 'WRITE');
    await expect.poll(() => admin.call('CLIENT', 'LIST')).toMatch(/flags=b .*cmd=publish/);
    const code = await worker.signal('SIGTERM');
    await admin.call('CLIENT', 'UNPAUSE');
    expect(code).toBe(0);
  });

  it('names the missing setting when it has no Redis', async () => {
    const { code, stderr } = await new Troupe({ comfy: parts.comfy, cold: true }).run(['worker']);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/needs REDIS_URL/)]);
  });
});
