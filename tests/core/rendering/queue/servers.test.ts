import { expect, it } from 'vitest';
import { describeOnBackends } from '../../../rig/stage.js';
import { queueStage } from './queue-stage.js';

describeOnBackends('two servers on the %s queue', (backend) => {
  const comfy = [
    { checkpoints: ['alpha.safetensors', 'beta.safetensors'], loras: [] },
    { checkpoints: ['alpha.safetensors', 'gamma.safetensors'], loras: ['ink.safetensors'] },
  ];
  const stage = queueStage({ backend, comfy, discord: false });
  const { generate, order, held, status, emptied } = stage;
  const drain = (verb) => stage.troupe.post(`/api/v1/queue/servers/1/${verb}`);

  it('send a job only where its checkpoint and LoRAs are', async () => {
    await generate('beta', { checkpoint: 'beta', count: 3 });
    await generate('gamma', { checkpoint: 'gamma', count: 2 });
    await emptied();
    await generate('ink', { checkpoint: 'alpha', lora: 'ink', count: 3 });
    await emptied();
    expect(stage.comfys.map(order)).toEqual(['beta beta beta', 'gamma gamma ink ink ink']);
  });

  it('refuse a checkpoint and a LoRA that no one server has', async () => {
    await expect(generate('split', { checkpoint: 'beta', lora: 'ink' })).rejects.toThrow(/No single ComfyUI server/);
  });

  it("move the slow one's second prompt to the fast one once that has nothing left", async () => {
    const [slow, fast] = stage.comfys;
    slow.hold();
    fast.hold();
    await generate('job', { checkpoint: 'alpha', count: 8 });
    await expect.poll(() => stage.comfys.map(held)).toEqual(['job job', 'job job']);
    fast.release();
    await expect.poll(async () => (await status()).items).toHaveLength(1);
    expect([slow.runs.length, fast.runs.length]).toEqual([1, 7]);
    expect(held(slow)).toBe('job');
  });

  it('let a drained one finish its image and hand over the next, with no wait shown for what only it can run', async () => {
    const [first, second] = stage.comfys;
    first.hold();
    second.hold();
    await generate('job', { checkpoint: 'alpha', count: 4 });
    await expect.poll(() => stage.comfys.map(held)).toEqual(['job job', 'job job']);
    expect((await drain('drain')).body.servers.map(({ state }) => state)).toEqual(['drained', 'busy']);
    await expect.poll(() => held(first)).toBe('job');
    const [stranded] = await generate('beta', { checkpoint: 'beta' });
    first.release();
    second.release();
    await expect.poll(async () => (await status()).items).toMatchObject([{ id: stranded, wait_ms: null }]);
    expect(stage.comfys.map(order)).toEqual(['job', 'job job job']);

    await drain('resume');
    expect((await stage.troupe.job(stranded)).status).toBe('done');
  });

  it("move prompts from behind somebody else's to the idle one, and leave theirs alone", async () => {
    const [shared, free] = stage.comfys;
    shared.hold();
    const foreign = [shared.submitForeign(), shared.submitForeign({ withClientId: false })];
    await generate('job', { checkpoint: 'alpha', count: 4 });
    await emptied();
    expect(order(free)).toBe('job job job job');
    expect(shared.queued()).toEqual({ running: [foreign[0]], pending: [foreign[1]] });
  });
});
