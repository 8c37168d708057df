import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';
import { newServer } from '../../planning/guilds/server.js';
import { simulateHour } from './gpu-time.js';

it.each([1, 2, 3])(
  'pictures among clips wait a third as long as with turns by job, and clips still finish (seed %i)',
  (seed) => {
    const [ours, byJob] = [simulateHour(seed), simulateHour(seed, { byJob: true })];
    expect(ours.meanWaitMs / byJob.meanWaitMs).toBeLessThan(1 / 3);
    expect(ours.jobs).toBeGreaterThanOrEqual(byJob.jobs);
    expect(ours.busyShare).toBeGreaterThan(0.99);
    expect(ours.clips).toBeGreaterThan(30);
  },
);

const parts = sharedStage();

/** Renders one picture that takes `ms` on Troupe's clock. */
async function renderTaking(ms, order) {
  const { comfy, troupe } = parts;
  comfy.hold();
  const interaction = order();
  await expect.poll(() => troupe.services.queue.fleet.gpus[0].assignments[0]?.stage).toBe('started');
  // A longer jump would be taken for the computer's sleep.
  for (let passed = 0; passed < ms; passed += 2500) {
    troupe.clock.advance(2500);
    troupe.services.queue.fleet.clock.elapsed();
  }
  comfy.release();
  await interaction.image();
}

it('learns what a model costs, keeps it over a restart, and counts it against a quota of GPU minutes', async () => {
  const { troupe, discord } = parts;
  const { imagine, ask, who } = await newServer(parts, { daily_gpu_minutes: 1 });
  await renderTaking(5000, () => imagine({ checkpoint: 'alpha' }));
  await renderTaking(25_000, () => imagine({ checkpoint: 'beta' }));
  await troupe.restart();
  await discord.ready();
  await discord.slash('queue status', {}, who).reply(/GPU minutes left.*: 0\.4/);
  expect(await ask({ checkpoint: 'beta', count: 3 })).toMatch(/about 2 min of GPU time, and you have 1/);
  expect(await ask({ checkpoint: 'beta', count: 2 })).toMatch(/over your 1 min.*Try again in/);
  await imagine({ checkpoint: 'alpha', count: 2 }).image();
});

it('refuses the absurd by default', async () => {
  const { ask } = await newServer(parts);
  expect(await ask({ count: 8, width: 4096, height: 4096, steps: 150 })).toMatch(/GPU too long/);
});
