import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '../../rig/scratch.js';
import { describeOnBackends, sharedStage } from '../../rig/stage.js';
import { carriesResult, expectDone, heldJobs, heldOrder, inDatabase, order } from './orders.js';

describeOnBackends('on the %s queue', (backend) => {
  // With no memory of nonces, only Troupe can prevent a second message.
  const parts = sharedStage({ child: true, backend, discord: { nonceLifetimeMs: 0 } });

  async function crash(whileDown = () => {}) {
    await parts.troupe.kill();
    await whileDown();
    await parts.troupe.start();
  }

  describe('kill -9 leaves one render and one delivery', () => {
    it('when the job is accepted and Discord has not been told', async () => {
      parts.comfy.hold();
      await parts.troupe.post('/api/v1/queue/pause');
      const answer = parts.discord.intercept({ path: '/callback', hang: true });
      const placed = order(parts);
      await answer.reached();
      await crash(() => answer.release());
      await parts.troupe.post('/api/v1/queue/resume');
      parts.comfy.release();
      await placed.expectDeliveredOnce();
    });

    it('when the prompt is submitted and neither reply has come', async () => {
      parts.comfy.hold();
      const submission = parts.comfy.interceptHttp('POST /prompt', { hang: true, afterHandling: true }, 1);
      const answer = parts.discord.intercept({ path: '/callback', hold: 'after' });
      const placed = order(parts);
      await answer.reached();
      await expect.poll(placed.renders).toBe(1);
      // Leaves neither a token nor a message id: the message has to be found in the channel.
      placed.interaction.expireToken();
      await crash(() => [submission.release(), answer.release()]);
      parts.comfy.release();
      expect(await placed.expectDeliveredOnce()).toBe(placed.interaction.message);
    });

    it('while it renders', async () => {
      const placed = await heldOrder(parts);
      await crash();
      parts.comfy.release();
      expect(await placed.expectDeliveredOnce()).toBe(placed.interaction.message);
    });

    it('when it is rendered and half saved', async () => {
      const download = parts.comfy.interceptHttp('GET /view', { hang: true }, 1);
      const placed = order(parts);
      await placed.interaction.acknowledged();
      await expect.poll(() => download.hits).toBe(1);
      const { id } = placed.row();
      const day = join(parts.troupe.home, 'images', new Date().toISOString().slice(0, 10));
      await crash(() => {
        writeFiles(day, { [`${id}.png.partial`]: 'half' });
        download.release();
      });
      await placed.expectDeliveredOnce();
      expect(readdirSync(day).filter((name) => name.startsWith(id))).toEqual([`${id}.png`]);
    });

    it('when it is stored and its next delivery is far off', async () => {
      const outage = parts.discord.intercept({ when: carriesResult, status: 503, times: Infinity });
      const placed = order(parts);
      await expect.poll(() => placed.row()?.retries).toBeGreaterThan(0);
      await crash(async () => {
        const postpone = 'UPDATE requests SET delivery_due_at = delivery_due_at + 300000';
        inDatabase(parts.troupe, (db) => db.exec(postpone));
        await parts.comfy.restart();
        outage.release();
      });
      await placed.expectDeliveredOnce();
    });

    it('when the edit has landed unheard', async () => {
      const edit = parts.discord.intercept({ method: 'PATCH', when: carriesResult, hold: 'after' });
      const placed = order(parts);
      await edit.reached();
      await crash(() => edit.release());
      await placed.expectDeliveredOnce();
    });

    it.each([
      ['is on its way', 'before'],
      ['has landed unheard', 'after'],
    ])('when a new message %s', async (_, hold) => {
      const post = parts.discord.intercept({ method: 'POST', when: carriesResult, hold });
      const placed = await heldOrder(parts);
      parts.discord.deleteMessage(placed.interaction.message);
      parts.comfy.release();
      await post.reached();
      await parts.troupe.kill();
      await parts.troupe.start();
      await placed.settled();
      post.release();
      await placed.expectDeliveredOnce();
    });
  });

  it('kill -9 while saving leaves no file of a job that then fails', async () => {
    const { troupe, comfy } = parts;
    const [id] = await heldJobs(parts);
    const day = join(troupe.home, 'images', new Date().toISOString().slice(0, 10));
    await crash(async () => {
      writeFiles(day, { [`${id}.png`]: 'whole', [`${id}.png.partial`]: 'half' });
      await comfy.restart();
      comfy.failNext('node_error');
      comfy.release();
    });
    await troupe.job(id, 'failed');
    expect(readdirSync(day).filter((name) => name.startsWith(id))).toEqual([]);
  });

  it.skipIf(process.platform === 'win32')('SIGTERM exits with 0, and leaves both prompts for later', async () => {
    const { troupe, comfy } = parts;
    comfy.forget();
    const ids = await heldJobs(parts, 3);
    const left = comfy.queued();
    const loggedBefore = troupe.program.stderr.length;
    expect(await troupe.stop()).toBe(0);
    expect(troupe.program.stderr.slice(loggedBefore)).not.toMatch(/error|warn/i);
    expect(comfy.queued()).toEqual(left);
    await troupe.start();
    comfy.release();
    await expectDone(troupe, ids);
    expect(comfy.submitted).toHaveLength(3);
  });

  it('a second process on the same home is refused by name, and disturbs nothing', async () => {
    const { troupe, comfy } = parts;
    const ids = await heldJobs(parts);
    const { code, stderr } = await troupe.run(['start']);
    expect(code).toBe(1);
    expect(stderr).toContain(`(process ${troupe.program.child.pid}, at ${troupe.url}) is using ${troupe.home}`);
    comfy.release();
    await expectDone(troupe, ids);
  });
});
