import { beforeEach, expect, it } from 'vitest';
import { describeOnBackends, sharedStage, stage } from '../../rig/stage.js';
import { expectDone, heldJobs, outcomes, SMALL } from './orders.js';

const render = async (troupe, options = {}) => troupe.job((await troupe.generate({ ...SMALL, ...options }))[0]);

describeOnBackends('a failing ComfyUI on the %s queue', (backend) => {
  const parts = sharedStage({ backend, discord: false, env: { TROUPE_MAX_ATTEMPTS: '2' } });
  beforeEach(() => parts.comfy.forget());

  it('renders again what a restart lost', async () => {
    const ids = await heldJobs(parts, 3);
    await parts.comfy.restart();
    parts.comfy.release();
    await expectDone(parts.troupe, ids);
    expect(parts.comfy.runs).toHaveLength(4);
  });

  it('fails a job that brings the server down each time, and spares the one behind it', async () => {
    const { troupe, comfy } = parts;
    const [culprit, bystander] = await heldJobs(parts, 2);
    await comfy.restart();
    await expect.poll(() => comfy.runs.length).toBe(2);
    await troupe.job(culprit, 'running');
    await comfy.restart();
    comfy.release();
    expect(await troupe.job(culprit)).toMatchObject({ status: 'failed', error: expect.stringMatching(/ComfyUI/) });
    await expectDone(troupe, [bystander]);
  });

  it.each([
    ['dropped', (comfy) => comfy.dropSockets()],
    ['muted', (comfy) => comfy.muteSockets()],
  ])('finishes without a second render when the socket is %s', async (_, spoil) => {
    const ids = await heldJobs(parts, 2);
    spoil(parts.comfy);
    parts.comfy.release();
    await expectDone(parts.troupe, ids);
    parts.comfy.muteSockets(false);
    expect(parts.comfy.submitted).toHaveLength(2);
  });

  it.each([
    ['the reply to the submission', 'POST /prompt'],
    ['the download', 'GET /view'],
  ])('does not render again when %s is cut off', async (_, route) => {
    const cut = parts.comfy.interceptHttp(route, { reset: true, afterHandling: true }, 1);
    expect((await render(parts.troupe)).status).toBe('done');
    expect([cut.hits, parts.comfy.submitted.length]).toEqual([1, 1]);
  });

  it('retries after running out of memory, and gives the reason when the attempts are used up', async () => {
    parts.comfy.failNext('out_of_memory', 3);
    expect((await render(parts.troupe)).error).toMatch(/ran out of memory/);
    expect(parts.comfy.runs).toHaveLength(2);
    expect((await render(parts.troupe)).status).toBe('done');
    expect(parts.comfy.runs).toHaveLength(4);
  });

  it.each([
    ['node_error', /^ComfyUI failed in KSampler: .*'model\.safetensors'/],
    ['no_output', /without an image/],
  ])('does not retry a %s', async (fault, reason) => {
    parts.comfy.failNext(fault);
    expect((await render(parts.troupe)).error).toMatch(reason);
    expect(parts.comfy.runs).toHaveLength(1);
  });

  it('does not retry a graph that the server refuses', async () => {
    const { troupe, comfy } = parts;
    const removeModel = ({ path }) => void (path === '/prompt' && comfy.settings.loras.splice(0, 1));
    const justBefore = comfy.interceptHttp(removeModel, {});
    expect((await render(troupe, { lora: 'ink' })).error).toMatch(/refused the workflow.*ink\.safetensors/);
    justBefore.release();
    expect(comfy.requests.filter((line) => line === 'POST /prompt')).toHaveLength(1);
  });
});

describeOnBackends('a ComfyUI that hangs, on the %s queue', (backend) => {
  const env = { TROUPE_RENDER_TIMEOUT: '1', TROUPE_MAX_ATTEMPTS: '2' };
  const parts = sharedStage({ backend, discord: false, env });

  it('is interrupted, and the job is tried again', async () => {
    parts.comfy.failNext('hang');
    expect((await render(parts.troupe)).status).toBe('done');
    expect(outcomes(parts.comfy)).toEqual(['interrupted', 'success']);
  });

  it.runIf(backend === 'embedded')('fails its jobs in the end when it cannot be interrupted', async () => {
    parts.comfy.forget();
    parts.comfy.failNext('hang');
    parts.comfy.interceptHttp('POST /interrupt', { status: 500 });
    for (const id of await parts.troupe.generate({ ...SMALL, count: 2 })) {
      expect((await parts.troupe.job(id)).error).toMatch(/ComfyUI hung/);
    }
    expect(parts.comfy.submitted).toHaveLength(4);
  });
});

describeOnBackends('with two servers on the %s queue', (backend) => {
  const parts = sharedStage({ backend, discord: false, comfy: [{}, {}] });
  beforeEach(() => {
    for (const comfy of parts.comfys) comfy.forget();
  });

  it('tries the other after one runs out of memory', async () => {
    for (const comfy of parts.comfys) comfy.failNext('out_of_memory');
    expect((await render(parts.troupe)).status).toBe('done');
    const [first, second] = parts.comfys
      .flatMap(({ runs }, server) => runs.map(({ startedAt }) => ({ server, startedAt })))
      .sort((a, b) => a.startedAt - b.startedAt);
    expect(second.server).not.toBe(first.server);
  });

  it('moves the jobs of one that stays down', async () => {
    const [lost, kept] = parts.comfys;
    for (const comfy of parts.comfys) comfy.hold();
    const ids = await parts.troupe.generate({ ...SMALL, count: 4 });
    await expect.poll(() => parts.comfys.map(({ submitted }) => submitted.length)).toEqual([2, 2]);
    await lost.stop();
    kept.release();
    await expectDone(parts.troupe, ids);
    expect(kept.runs).toHaveLength(4);
  });
});

it('charges no attempt when Troupe is back from a reboot before ComfyUI is', async () => {
  const parts = await stage({ discord: false, env: { TROUPE_MAX_ATTEMPTS: '1' }, child: true });
  const { troupe, comfy } = parts;
  const ids = await heldJobs(parts, 2);
  await troupe.kill();
  await comfy.stop();
  await troupe.start();
  await troupe.job(ids[0], ['pending', 'failed']);
  comfy.release();
  await comfy.start();
  await expectDone(troupe, ids);
});
