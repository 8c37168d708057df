import { type Actor, assertOperator } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import type { JobStatus } from '../../base/db/job-tables.js';
import type { Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { RenderQueue } from './render-queue.js';

const THROTTLE_MS = 250;
const MAX_FOLLOWERS = 32;
/** Every finished image moves the whole line, which may be thousands long. */
const FOLLOWED_JOBS = 200;

export interface JobProgress {
  id: string;
  status: JobStatus;
  position: number | null;
  fraction: number;
  hasPreview: boolean;
}

export type Activity = { task: Task } | { job: JobProgress };
type Follower = (activity: Activity) => void;

export interface ActivityFeedOptions {
  tasks: Tasks;
  queue: RenderQueue;
  log: Log;
}

/** The newest state of tasks and jobs, a few times a second. It does no work while nobody follows it. */
export class ActivityFeed {
  readonly #options: ActivityFeedOptions;
  readonly #followers = new Set<Follower>();
  readonly #newcomers = new Set<Follower>();
  readonly #changedTasks = new Set<string>();
  readonly #endedJobs: JobProgress[] = [];
  #toldJobs = new Map<string, string>();
  #ticking: Repeating | undefined;

  constructor(options: ActivityFeedOptions) {
    this.#options = options;
    options.tasks.on('changed', (id) => {
      if (this.#ticking) this.#changedTasks.add(id);
    });
    options.queue.events.on('ended', ({ id }, status) => {
      const fraction = status === 'done' ? 1 : 0;
      if (this.#ticking) this.#endedJobs.push({ id, status, position: null, fraction, hasPreview: false });
    });
  }

  /** The follower first hears of everything unfinished. Returns the function that ends it. */
  follow(actor: Actor, follower: Follower): () => void {
    assertOperator(actor);
    if (this.#followers.size >= MAX_FOLLOWERS) {
      throw new UserError('queue_full', `${MAX_FOLLOWERS} event streams are open, which is the limit. Close one.`);
    }
    this.#followers.add(follower);
    this.#newcomers.add(follower);
    this.#ticking ??= repeat(THROTTLE_MS, this.#options.log, () => this.#tick(actor));
    return () => {
      this.#followers.delete(follower);
      this.#newcomers.delete(follower);
      if (this.#followers.size > 0) return;
      void this.#ticking?.stop();
      this.#ticking = undefined;
      this.#changedTasks.clear();
      this.#endedJobs.length = 0;
    };
  }

  async #tick(actor: Actor): Promise<void> {
    const { tasks } = this.#options;
    const newcomers = takeAll(this.#newcomers);
    this.#tellJobs(newcomers);
    const changed = new Set(takeAll(this.#changedTasks));
    const unfinished = newcomers.length > 0 ? await tasks.unfinishedIds(actor) : [];
    for (const id of new Set([...unfinished, ...changed])) {
      tell(changed.has(id) ? this.#followers : newcomers, { task: await tasks.get(actor, id) });
    }
  }

  #tellJobs(newcomers: Follower[]): void {
    const told = new Map<string, string>();
    for (const standing of this.#options.queue.standings().slice(0, FOLLOWED_JOBS)) {
      const { position, fraction, preview } = standing;
      const status = position === 0 ? 'running' : 'pending';
      const job: JobProgress = { id: standing.job.id, status, position, fraction, hasPreview: preview !== undefined };
      const state = JSON.stringify(job);
      told.set(job.id, state);
      tell(this.#toldJobs.get(job.id) === state ? newcomers : this.#followers, { job });
    }
    this.#toldJobs = told;
    for (const job of this.#endedJobs.splice(0)) tell(this.#followers, { job });
  }
}

function tell(followers: Iterable<Follower>, activity: Activity): void {
  for (const follower of followers) follower(activity);
}

function takeAll<T>(set: Set<T>): T[] {
  const items = [...set];
  set.clear();
  return items;
}
