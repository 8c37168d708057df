import { expect, it, onTestFinished, vi } from 'vitest';
import { ComfySocket } from '../../../../core/comfy/client/socket.js';
import { startSimulatedComfy } from '../../../rig/comfy/simulated/server.js';

it('doubles its pause up to a limit while it is refused, one attempt at a time, and starts over once accepted', async () => {
  const comfy = await startSimulatedComfy();
  const socket = new ComfySocket({ url: comfy.url, headers: {} });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(async () => {
    socket.close();
    vi.useRealTimers();
    await comfy.close();
  });
  const connect = vi.spyOn(socket, 'connect');
  const close = vi.spyOn(socket, 'close');
  const nextFailure = () =>
    new Promise((resolve) => {
      close.mockImplementationOnce(() => resolve(ComfySocket.prototype.close.call(socket)));
    });
  function expectAttemptAfter(pauseMs) {
    connect.mockClear();
    vi.advanceTimersByTime(pauseMs - 1);
    expect(connect).not.toHaveBeenCalled();
    vi.advanceTimersByTime(1);
    expect(connect).toHaveBeenCalledOnce();
  }

  comfy.refuseSockets();
  socket.connect();
  const pauses = [250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000];
  for (const pauseMs of pauses) {
    await nextFailure();
    expectAttemptAfter(pauseMs);
  }
  comfy.refuseSockets(false);
  await new Promise((resolve) => socket.once('open', resolve));
  expect(comfy.connections).toBe(pauses.length + 1);

  comfy.dropSockets();
  await nextFailure();
  expectAttemptAfter(250);
});
