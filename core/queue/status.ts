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
  return {
    paused: queue.isPaused,
    running: standings.length - waiting,
    waiting,
    waitMs: standings.at(-1)?.waitMs,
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
