import { afterEach, expect, it, vi } from 'vitest';
import { queueStage, SMALL } from './queue-stage.js';

const HOUR = 3_600_000;
const parts = queueStage();
const setClockBack = () => {
  const now = Date.now;
  vi.spyOn(Date, 'now').mockImplementation(() => now() - HOUR);
};
afterEach(() => vi.restoreAllMocks());

it('does not count a sleep in mid-render as a hang or as render time', async () => {
  parts.comfy.hold();
  const [id] = await parts.generate('a');
  const [gpu] = parts.troupe.services.queue.fleet.gpus;
  await expect.poll(() => gpu.prompts[0]?.stage).toBe('started');
  const rendered = vi.fn();
  parts.troupe.services.queue.events.once('rendered', rendered);
  parts.troupe.clock.advance(8 * HOUR);
  await gpu.send({ type: 'withdraw', promptId: 'none' });
  parts.comfy.release();
  expect((await parts.troupe.job(id)).status).toBe('done');
  expect(parts.comfy.runs.map(({ outcome }) => outcome)).toEqual(['success']);
  expect(rendered.mock.calls[0][1]).toBeLessThan(HOUR);
});

it('gives work to a resting server although the clock was set back', async () => {
  const { events } = parts.troupe.services.queue;
  parts.comfy.interceptHttp('POST /prompt', { status: 502 }, 1);
  // The server's rest begins in the same turn as this event.
  events.once('attemptFailed', () => queueMicrotask(setClockBack));
  await parts.generate('b');
  await parts.emptied();
  expect(vi.isMockFunction(Date.now)).toBe(true);
  expect(parts.order()).toBe('b');
});

it('posts a result that fell due just before the clock was set back', async () => {
  parts.troupe.services.queue.events.prependOnceListener('due', setClockBack);
  const { message } = await parts.discord.slash('imagine', { ...SMALL, prompt: 'a heron' }).image();
  expect(vi.isMockFunction(Date.now)).toBe(true);
  expect(message.attachments).toHaveLength(1);
});

it('does not try a job again that failed for its size', async () => {
  parts.comfy.interceptHttp('POST /prompt', { status: 413 }, 1);
  await parts.discord.slash('imagine', { ...SMALL, prompt: 'a crane' }).reply(/too large/);
  expect(parts.comfy.requests.filter((line) => line === 'POST /prompt')).toHaveLength(1);
});
