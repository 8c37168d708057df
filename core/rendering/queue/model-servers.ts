import type { ModelServers } from '../../models/index/servers.js';
import type { ActiveJob } from './active-job.js';
import type { RenderQueue } from './render-queue.js';

export function modelServersOf({ fleet, events }: RenderQueue): ModelServers {
  return {
    list: () => fleet.gpus,
    refresh: () => fleet.refresh(0),
    listen({ changed, used }): () => void {
      const onEnded = (job: ActiveJob, status: string): void => {
        if (status === 'done') used(job.needs);
      };
      fleet.on('models', changed);
      events.on('ended', onEnded);
      return () => {
        fleet.off('models', changed);
        events.off('ended', onEnded);
      };
    },
  };
}
