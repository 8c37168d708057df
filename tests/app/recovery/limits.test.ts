import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeOnBackends, sharedStage } from '../../rig/stage.js';
import { carriesResult, expectDone, heldOrder, inDatabase, order, SMALL } from './orders.js';

describeOnBackends('on the %s queue', (backend) => {
  const parts = sharedStage({ backend, comfy: { windows: true }, env: { TROUPE_MAX_WAITING: '3' } });
  const today = () => join(parts.troupe.home, 'images', new Date().toISOString().slice(0, 10));
  const filesOf = (id) => readdirSync(today()).filter((name) => name.startsWith(id));

  /** Makes SQLite refuse one kind of write, as it does any that needs room on a full disk. Returns the undo. */
  function refuseWrites(event) {
    const run = (sql) => inDatabase(parts.troupe, (db) => db.exec(sql));
    run(`CREATE TRIGGER refuse BEFORE ${event} BEGIN SELECT RAISE(ABORT, 'no room'); END`);
    return () => run('DROP TRIGGER refuse');
  }

  it.runIf(existsSync('/dev/full'))('a full disk fails the job clearly, and leaves no part of a file', async () => {
    const placed = await heldOrder(parts);
    const { id } = placed.row();
    mkdirSync(today(), { recursive: true });
    symlinkSync('/dev/full', join(today(), `${id}.png.partial`));
    parts.comfy.release();
    await placed.interaction.reply(/Failed: The disk .* is full/);
    expect([filesOf(id), placed.renders()]).toEqual([[], 1]);
    await order(parts).expectDeliveredOnce();
  });

  it('an image that cannot be recorded leaves no file behind', async () => {
    const undo = refuseWrites('INSERT ON images');
    const [id] = await parts.troupe.generate(SMALL);
    const { error } = await parts.troupe.job(id).finally(undo);
    expect(error).toMatch(/could not be saved/);
    expect(filesOf(id)).toEqual([]);
  });

  it('a delivery that cannot be recorded is not uploaded again', async () => {
    const { discord, troupe } = parts;
    const undo = refuseWrites("UPDATE ON requests WHEN NEW.delivery = 'delivered'");
    const [requests, logged] = [discord.requests.length, troupe.program.stderr.length];
    const placed = order(parts);
    await troupe.program.until('a refused write', () => troupe.program.stderr.includes('no room', logged));
    undo();
    await placed.expectDeliveredOnce();
    expect(discord.requests.slice(requests).filter(carriesResult)).toHaveLength(1);
  });

  it('refuses jobs past TROUPE_MAX_WAITING on every surface, until there is room', async () => {
    const { troupe, discord } = parts;
    await troupe.post('/api/v1/queue/pause');
    const ids = await troupe.generate({ ...SMALL, count: 2 });
    expect((await troupe.post('/api/v1/generate', { ...SMALL, count: 2 })).body.code).toBe('queue_full');
    ids.push(...(await troupe.generate(SMALL)));
    expect((await discord.slash('imagine', SMALL).reply(/queue is full.*at most 3/)).ephemeral).toBe(true);
    await troupe.post('/api/v1/queue/resume');
    await expectDone(troupe, ids);
    await expectDone(troupe, await troupe.generate(SMALL));
  });

  it('delivers the same graph and seed twice', async () => {
    const twins = [order(parts, { seed: '7' }), order(parts, { seed: '7' })];
    const [first, second] = await Promise.all(twins.map(({ interaction }) => interaction.image()));
    expect(second.message).not.toBe(first.message);
    for (const { message } of [first, second]) expect(message.text).toMatch(/Seed 7 · 64×64/);
  });

  it.each(['styles/glow', 'styles\\glow'])('gives a Windows server its own spelling of %s', async (lora) => {
    await expectDone(parts.troupe, await parts.troupe.generate({ ...SMALL, lora }));
    const names = Object.values(parts.comfy.submitted.at(-1).graph).flatMap(({ inputs }) => inputs.lora_name ?? []);
    expect(names).toEqual(['styles\\glow.safetensors']);
  });
});
