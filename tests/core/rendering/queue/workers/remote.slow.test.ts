import { readdirSync } from 'node:fs';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { expectDone, heldJobs, heldOrder, order, outcomes, SMALL } from '../../../../app/recovery/orders.js';
import { backends, sharedStage } from '../../../../rig/stage.js';
import { STOPPED, Troupe } from '../../../../rig/troupe.js';

describe.runIf(backends().includes('redis'))('troupe worker', () => {
  const parts = sharedStage({ child: true, backend: 'redis', comfy: [{}, {}], env: { COMFYUI_URL: 'none' } });
  const workers = [];

  const stateOf = async (name) =>
    (await parts.troupe.get('/api/v1/queue')).body.servers.find((server) => server.name.startsWith(`${name}/`))?.state;

  /** A folder of its own, which knows only Redis and its own ComfyUI. */
  const machineFor = (name, comfy = parts.comfy) =>
    new Troupe({ comfy, redis: parts.redis, env: { TROUPE_WORKER_NAME: name } });

  async function join(name, comfy = parts.comfy) {
    const machine = machineFor(name, comfy);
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
    expect(await worker.signal('SIGTERM')).toBe(STOPPED);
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

  it.each([
    ['', () => {}],
    [', from a Troupe that it never told of the prompt', () => parts.troupe.restart()],
  ])('hears of a cancel that came while it was away%s', async (_, meanwhile) => {
    const worker = await join('attic');
    const [id] = await heldJobs(parts);
    await worker.signal('SIGKILL');
    await meanwhile();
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

  it.skipIf(process.platform === 'win32')('stops on SIGTERM while Redis leaves its heartbeat unanswered', async () => {
    const worker = await join('attic');
    const admin = new Redis(parts.redis.url);
    onTestFinished(() => admin.disconnect());
    await admin.call('CLIENT', 'PAUSE', 120_000, 'WRITE');
    await expect.poll(() => admin.call('CLIENT', 'LIST')).toMatch(/flags=b .*cmd=publish/);
    const code = await worker.signal('SIGTERM');
    await admin.call('CLIENT', 'UNPAUSE');
    expect(code).toBe(0);
  });

  it('is refused under the name of a running one, and disturbs nothing', async () => {
    const first = await join('attic');
    const ids = await heldJobs(parts, 3);
    const { code, stderr } = await machineFor('Attic').run(['worker']);
    expect(code).toBe(1);
    expect(stderr).toMatch(
      RegExp(`^Another worker \\(process ${first.child.pid} .* as attic/.*TROUPE_WORKER_NAME\\.\n$`),
    );
    parts.comfy.release();
    await expectDone(parts.troupe, ids);
    expect(outcomes(parts.comfy)).toEqual(['success', 'success', 'success']);
  });

  it('shares its name with one that serves another address', async () => {
    await join('attic');
    await join('attic', parts.comfys[1]);
    for (const comfy of parts.comfys) comfy.hold();
    const ids = await parts.troupe.generate({ ...SMALL, count: 4 });
    await expect.poll(() => parts.comfys.map(({ runs }) => runs.length)).toEqual([1, 1]);
    for (const comfy of parts.comfys) comfy.release();
    await expectDone(parts.troupe, ids);
  });

  it.skipIf(process.platform === 'win32')('replaces a frozen namesake, which leaves when it wakes', async () => {
    const frozen = await join('attic');
    frozen.child.kill('SIGSTOP');
    const successor = await join('attic').finally(() => frozen.child.kill('SIGCONT'));
    expect(await frozen.exited).toBe(1);
    expect(frozen.stderr).toContain(`Another worker (process ${successor.child.pid} `);
    await expectDone(parts.troupe, await parts.troupe.generate(SMALL));
  });

  it('keeps its prompts when a second Troupe is refused this Redis database and takes another', async () => {
    const { troupe, comfy, redis } = parts;
    await join('attic');
    const ids = await heldJobs(parts, 2);
    const second = new Troupe({ child: true, redis });
    onTestFinished(() => second.close());
    const { code, stderr } = await second.run(['start']);
    expect(code).toBe(1);
    expect(stderr.trim().split('\n').at(-1)).toMatch(
      RegExp(`^Another Troupe \\(process ${troupe.program.child.pid} .*REDIS_URL`),
    );
    expect(stderr).toContain(troupe.home);
    await second.start({ env: { REDIS_URL: `${redis.url}/1` } });
    comfy.release();
    await expectDone(troupe, ids);
    expect(outcomes(comfy)).toEqual(['success', 'success']);
  });

  it('names the missing setting when it has no Redis', async () => {
    const { code, stderr } = await new Troupe({ comfy: parts.comfy, cold: true }).run(['worker']);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/needs REDIS_URL/)]);
  });
});
