import type { EventEmitter } from 'node:events';
import type { FailureCause } from '../../comfy/client/render-error.js';
import type { ActiveJob } from './active-job.js';
import type { Ending } from './job-store.js';

export type QueueEvents = EventEmitter<{
  /** Positions in the line may have changed. */
  moved: [];
  started: [job: ActiveJob, serverId: string, loadsModel: boolean];
  /** There is a new fraction or preview. */
  progress: [job: ActiveJob];
  rendered: [serverId: string, ms: number];
  /** The pixel check has flagged an image, which is stored by now. */
  flagged: [];
  attemptFailed: [cause: FailureCause];
  ended: [job: ActiveJob, status: Ending['status']];
  /** The last job of a request has ended, and somebody is waiting for the result. */
  due: [requestId: string];
  delivered: [outcome: 'delivered' | 'undeliverable' | 'retried', ms: number];
}>;
