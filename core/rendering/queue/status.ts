import type { Gpu } from './gpu.js';
import type { RenderQueue } from './render-queue.js';

export type ServerState = 'offline' | 'drained' | 'busy' | 'idle';

export interface QueueStatus {
  paused: boolean;
  running: number;
  waiting: number;
  /** Until the last job now queued is done. */
  waitMs: number | undefined;
  servers: { id: string; name: string; state: ServerState; checkpoint: string | undefined; busyShare: number }[];
}

export function statusOf(queue: RenderQueue): QueueStatus {
  const standings = queue.standings();
  const waiting = standings.at(-1)?.position ?? 0;
  // Not the last in line: a slow server may finish its job later.
  const longest = standings.reduce((most, { waitMs }) => Math.max(most, waitMs ?? Infinity), -Infinity);
  return {
    paused: queue.isPaused,
    running: standings.length - waiting,
    waiting,
    waitMs: Number.isFinite(longest) ? longest : undefined,
    servers: queue.fleet.gpus.map((gpu) => ({
      id: gpu.id,
      name: gpu.name,
      state: stateOf(gpu),
      checkpoint: gpu.loadedCheckpoint,
      busyShare: gpu.busyShare,
    })),
  };
}

function stateOf({ online, drained, prompts }: Gpu): ServerState {
  if (!online) return 'offline';
  if (drained) return 'drained';
  return prompts.length > 0 ? 'busy' : 'idle';
}
