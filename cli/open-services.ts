import { createApiKeys } from '../core/access/api-keys.js';
import type { Log } from '../core/common/log.js';
import { openDatabase } from '../core/db/database.js';
import { createCovers } from '../core/gallery/covers.js';
import { Favourites } from '../core/gallery/favourites.js';
import { createGallery } from '../core/gallery/gallery.js';
import { createImageStore } from '../core/gallery/image-store.js';
import { Generation } from '../core/generation/generation.js';
import { createJobs } from '../core/generation/jobs.js';
import { createPlanner } from '../core/generation/planner.js';
import { createResults } from '../core/generation/results.js';
import type { Home } from '../core/home/home.js';
import { openLibrary } from '../core/library/library.js';
import { createPhrasebook } from '../core/phrases/phrasebook.js';
import { loadTranslations } from '../core/phrases/translations.js';
import { createPictures } from '../core/pictures/pictures.js';
import { loadContentRules } from '../core/policy/content-rules.js';
import { createPreferences } from '../core/preferences/preferences.js';
import { Deliveries } from '../core/queue/deliveries.js';
import { createMetrics } from '../core/queue/metrics.js';
import { createRecords } from '../core/queue/records.js';
import type { Services } from '../core/services/services.js';
import type { Settings } from '../core/settings/schema.js';
import { createStudio } from '../core/studio/studio.js';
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
  // Each stage may draw on the ones before it.
  const base = { settings, log, db, library, images, records, queue, deliveries, planner, broker };
  const gallery = createGallery({ ...base, allowsAdult: planner.allowsAdult });
  const making = {
    ...base,
    gallery,
    covers: createCovers({ ...base, gallery }),
    favourites: new Favourites({ ...base, gallery }),
    suggestions: createSuggestions(planner, db),
    generation: new Generation(base),
    jobs: createJobs(base),
    pictures: createPictures(base),
    preferences: createPreferences(base),
  };
  const services: Services = {
    ...making,
    results: createResults(making),
    studio: createStudio(making),
    phrasebook: createPhrasebook(await loadTranslations(library.folder, log)),
    keys: createApiKeys(db, settings.TROUPE_API_KEY),
    metrics: createMetrics(queue),
  };
  cleanup.add(() => services.studio.close());
  return { services, work, isQueueUp: () => broker.isReady };
}
