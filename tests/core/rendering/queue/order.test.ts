import { describe, expect, it } from 'vitest';
import { queueStage } from './queue-stage.js';

const PATRON_ID = '200000000000000002';

describe('one server', () => {
  const stage = queueStage({ env: { TROUPE_ROLE_WEIGHTS: `${PATRON_ID}:2`, TROUPE_MAX_PASSES: '3' } });
  const { generate, imagine, order, held, together, emptied } = stage;
  const warmUp = async (selection) => {
    await generate('warm', selection);
    await emptied();
    stage.comfy.forget();
  };

  it('lets members with 2 and 3 images take turns with one who queued 32, two prompts at a time', async () => {
    const { comfy, discord } = stage;
    const heldBefore = [];
    const counting = comfy.interceptHttp(({ method, path }) => {
      if (`${method} ${path}` === 'POST /prompt') heldBefore.push(comfy.queued().pending.length);
      return false;
    }, {});
    comfy.hold();
    for (let request = 0; request < 8; request++) await imagine('A', stage.operator(), { count: 4 });
    await imagine('B', discord.addMember(), { count: 2 });
    await imagine('C', discord.addMember(), { count: 3 });
    await expect.poll(held).toBe('A A');
    for (let started = 2; started <= 37; started++) {
      comfy.releaseOne();
      await expect.poll(() => comfy.runs.length).toBe(started);
    }
    counting.release();
    // Within a round, whoever went last goes on, which saves encoding their prompt again.
    expect(order()).toBe(`A A A B C C A B A C${' A'.repeat(27)}`);
    expect(heldBefore).toHaveLength(37);
    // Only the second prompt may arrive before the first has started.
    expect(heldBefore.slice(2)).toEqual(Array(35).fill(0));
  });

  it('gives a role of weight 2 two turns for each of the others', async () => {
    const { discord } = stage;
    const patron = discord.addMember({ roles: [discord.addRole({ id: PATRON_ID })] });
    await together(async () => {
      await imagine('M', discord.addMember(), { count: 3 });
      await imagine('P', patron, { count: 4 });
    });
    expect(order()).toBe('P P P M M P M');
  });

  it('stays on the loaded checkpoint until a job has been passed over TROUPE_MAX_PASSES times', async () => {
    await warmUp({ checkpoint: 'alpha' });
    await together(async () => {
      await generate('beta', { checkpoint: 'beta' });
      await generate('alpha', { checkpoint: 'alpha', count: 5 });
      await generate('beta', { checkpoint: 'beta' });
    });
    expect(order()).toBe('alpha alpha alpha beta beta alpha alpha');
    expect(stage.comfy.runs.filter(({ loadedModel }) => loadedModel)).toHaveLength(2);
  });

  it('prefers the checkpoint first and the LoRA chain second', async () => {
    await warmUp({ checkpoint: 'alpha', lora: 'ink' });
    await together(async () => {
      await imagine('lora', stage.discord.addMember(), { checkpoint: 'beta', lora: 'ink' });
      await imagine('checkpoint', stage.discord.addMember(), { checkpoint: 'alpha', lora: 'glow' });
      await imagine('both', stage.discord.addMember(), { checkpoint: 'alpha', lora: 'ink' });
    });
    expect(order()).toBe('both checkpoint lora');
  });
});
