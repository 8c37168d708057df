import { repeat } from '../../core/base/common/repeat.js';
import { type Activity, ActivityFeed, type JobProgress } from '../../core/rendering/queue/activity-feed.js';
import type { Services } from '../../core/services.js';
import { isStillAdmitted } from '../auth.js';
import { EventStream } from '../event-stream.js';
import { type TaskView, toTaskView } from '../task-view.js';
import type { App } from '../types.js';

const HEARTBEAT_MS = 15_000;
const HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store, no-transform',
  // nginx would otherwise hold the events back.
  'x-accel-buffering': 'no',
};

export function eventRoutes(app: App, services: Pick<Services, 'tasks' | 'queue' | 'keys' | 'log'>): void {
  const feed = new ActivityFeed(services);

  app.get(
    '/api/v1/events',
    { exposeHeadRoute: false, schema: { tags: ['tasks'], summary: 'Task and job progress, as server-sent events' } },
    (request, reply) => {
      const { raw } = reply;
      // A client that left while its key was checked has had its `close` already, and would hold a place for good.
      if (raw.destroyed) return void reply.hijack();
      const stream = new EventStream(raw);
      const unfollow = feed.follow(request.actor, (activity) => stream.send(...toEvent(activity)));
      const beating = repeat(HEARTBEAT_MS, services.log, async () =>
        (await isStillAdmitted(request, services.keys)) ? stream.beat() : raw.destroy(),
      );
      raw.once('close', () => {
        unfollow();
        void beating.stop();
      });
      reply.hijack();
      raw.writeHead(200, HEADERS).write('retry: 2000\n\n');
    },
  );
}

export interface JobEvent extends Pick<JobProgress, 'id' | 'status' | 'position'> {
  progress: number;
  preview_url: string | null;
}

function toEvent(activity: Activity): [event: string, data: TaskView | JobEvent] {
  if ('task' in activity) return ['task', toTaskView(activity.task)];
  const { fraction, hasPreview, ...job } = activity.job;
  return ['job', { ...job, progress: fraction, preview_url: hasPreview ? `/api/v1/job/${job.id}/preview` : null }];
}
