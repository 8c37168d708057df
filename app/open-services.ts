import type { Services } from '../core/services.js';
import { type Environment, openBaseArea } from './base.js';
import { openCurationArea } from './curation.js';
import { openLibraryArea } from './library.js';
import { createMembersArea } from './members.js';
import { openModelsArea } from './models.js';
import { openPlanningArea } from './planning.js';
import { openQueueArea } from './queue.js';
import { openRenderingArea } from './rendering.js';

export interface OpenServices {
  services: Services;
  /** Starts the workers. Jobs are accepted before this resolves, and wait. */
  work(): Promise<unknown>;
  /** Starts what services do unasked. */
  startBackground(): Promise<unknown>;
  isQueueUp(): boolean;
  /** Rejects if the queue turns out to be another Troupe's. */
  refused: Promise<void>;
}

/** The composition root. Each area makes its services from those of the areas before it. */
export async function openServices(environment: Environment): Promise<OpenServices> {
  const base = await openBaseArea(environment);
  const library = await openLibraryArea(base);
  const planning = await openPlanningArea(base);
  // The queue opens ahead of the rest of its area, because the model index listens to its servers.
  const queue = await openQueueArea(base);
  const models = await openModelsArea(base, queue);
  const rendering = await openRenderingArea({ base, library, planning, queue, models });
  const curation = await openCurationArea({ base, library, planning, queue, models, rendering });
  const members = createMembersArea({ base, library, planning, queue, rendering, curation });
  // Added last, so that tasks stop before the services that they use.
  base.cleanup.add(() => queue.tasks.close());
  return {
    services: { ...base, ...library, ...planning, ...queue, ...models, ...rendering, ...curation, ...members },
    work: queue.work,
    startBackground: base.startBackground,
    isQueueUp: () => queue.broker.isReady,
    refused: queue.refused,
  };
}
