import { createApiKeys } from '../core/access/api-keys.js';
import type { Log } from '../core/common/log.js';
import { openDatabase } from '../core/db/database.js';
import { createImageStore } from '../core/gallery/image-store.js';
import { Generation } from '../core/generation/generation.js';
import { createJobs } from '../core/generation/jobs.js';
import { createPlanner } from '../core/generation/planner.js';
import type { Home } from '../core/home/home.js';
import { openLibrary } from '../core/library/library.js';
import { createPhrasebook } from '../core/phrases/phrasebook.js';
import { loadContentRules } from '../core/policy/content-rules.js';
import { Deliveries } from '../core/queue/deliveries.js';
import { createMetrics } from '../core/queue/metrics.js';
import { createRecords } from '../core/queue/records.js';
import type { Services } from '../core/services/services.js';
import type { Settings } from '../core/settings/schema.js';
import { createSuggestions } from '../core/suggest/suggestions.js';
import type { Cleanup } from './cleanup.js';
import { prepareLibraryFolder } from './library-folder.js';
import { openQueue } from './open-queue.js';

export interface OpenServices {
  services: Services;
  /** Starts the background work. Jobs are accepted before this resolves, and wait. */
  work(): Promise<void>;
  isQueueUp(): boolean;
}

/** The composition root: the only place where services are made and handed to each other. */
export async function openServices(settings: Settings, home: Home, log: Log, cleanup: Cleanup): Promise<OpenServices> {
  const db = await openDatabase(home.database);
  cleanup.add(() => db.destroy());
  const library = await openLibrary({ folder: await prepareLibraryFolder(settings), db, log });
  cleanup.add(() => library.close());

  const images = createImageStore(home.images);
  const records = createRecords(db);
  const { broker, queue, work } = await openQueue({ settings, db, images, log }, home, cleanup);
  const deliveries = new Deliveries({ db, broker, records, events: queue.events, log });
  cleanup.add(() => deliveries.close());

  const planner = createPlanner({
    catalogue: () => library.current(),
    models: () => queue.fleet.models?.lists,
    rules: loadContentRules(),
    settings,
  });
  const services: Services = {
    settings,
    log,
    db,
    library,
    images,
    records,
    queue,
    deliveries,
    planner,
    phrasebook: createPhrasebook(new Map()),
    suggestions: createSuggestions(planner, db),
    keys: createApiKeys(db, settings.TROUPE_API_KEY),
    generation: new Generation({ planner, queue, records, settings, log }),
    jobs: createJobs({ queue, records, images }),
    metrics: createMetrics(queue),
  };
  return { services, work, isQueueUp: () => broker.isReady };
}
