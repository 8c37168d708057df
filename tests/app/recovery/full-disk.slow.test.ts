import { readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { canMakeSmallDisk, startSmallDisk } from '../../rig/small-disk.js';
import { backends, stage } from '../../rig/stage.js';
import { expectDone, heldJobs, SMALL } from './orders.js';

const DISK_FULL = /The disk .* is full/;

describe.runIf(canMakeSmallDisk()).each(backends())('a full disk under the %s queue', (backend) => {
  it('refuses new jobs clearly, leaves no part of a file, and needs no restart once there is room', async () => {
    const disk = await startSmallDisk();
    onTestFinished(disk.close);
    const parts = await stage({ child: true, backend, disk });
    const { troupe, discord, comfy } = parts;
    await heldJobs(parts);
    const unfinished = async () => (await troupe.get('/api/v1/queue')).body.items.map(({ id }) => id);

    /** SQLite may have room left in its log for a few more. Whatever is refused must not be queued. */
    const untilRefused = (ask) =>
      troupe.program.until('a refusal', async () => {
        disk.fill();
        const before = await unfinished();
        const answer = await ask();
        return (await unfinished()).length === before.length && answer;
      });
    expect(await untilRefused(() => troupe.post('/api/v1/generate', SMALL))).toMatchObject({
      status: 503,
      body: { error: expect.stringMatching(DISK_FULL) },
    });
    const { text, ephemeral } = await untilRefused(() =>
      discord.slash('imagine', SMALL, { member: discord.addMember() }).reply(),
    );
    expect([text, ephemeral]).toEqual([expect.stringMatching(DISK_FULL), true]);

    const accepted = await unfinished();
    disk.fill();
    comfy.release();
    // The embedded queue makes room when it rebuilds itself, and an image may just get through.
    const hasMoved = async () => DISK_FULL.test(troupe.program.stderr) || !(await unfinished()).includes(accepted[0]);
    await troupe.program.until('the first image to be saved or refused', hasMoved);
    disk.free();
    const ended = [];
    for (const id of accepted) ended.push(await troupe.job(id));
    for (const { status, error } of ended) if (status !== 'done') expect(error).toMatch(DISK_FULL);
    const later = await troupe.generate(SMALL);
    await expectDone(troupe, later);
    const kept = [...ended.flatMap(({ id, status }) => (status === 'done' ? id : [])), ...later];
    const files = readdirSync(troupe.home, { recursive: true }).filter((name) => /^images.*\.|\.partial$/.test(name));
    expect(files.map((name) => name.replace(/^.*\//, '')).sort()).toEqual(kept.map((id) => `${id}.png`).sort());
  }, 180_000);
});
