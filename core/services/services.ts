import type { Registry } from 'prom-client';
import type { ApiKeys } from '../access/api-keys.js';
import type { Log } from '../common/log.js';
import type { Database } from '../db/database.js';
import type { Covers } from '../gallery/covers.js';
import type { Favourites } from '../gallery/favourites.js';
import type { Gallery } from '../gallery/gallery.js';
import type { ImageStore } from '../gallery/image-store.js';
import type { Generation } from '../generation/generation.js';
import type { Jobs } from '../generation/jobs.js';
import type { Planner } from '../generation/planner.js';
import type { Results } from '../generation/results.js';
import type { Library } from '../library/library.js';
import type { Phrasebook } from '../phrases/phrasebook.js';
import type { Pictures } from '../pictures/pictures.js';
import type { Preferences } from '../preferences/preferences.js';
import type { Deliveries } from '../queue/deliveries.js';
import type { Records } from '../queue/records.js';
import type { RenderQueue } from '../queue/render-queue.js';
import type { Settings } from '../settings/schema.js';
import type { Studio } from '../studio/studio.js';
import type { Suggestions } from '../suggest/suggestions.js';

/** What the composition root builds. Each route and command picks the part that it uses. */
export interface Services {
  settings: Settings;
  log: Log;
  db: Database;
  phrasebook: Phrasebook;
  keys: ApiKeys;
  library: Library;
  planner: Planner;
  suggestions: Suggestions;
  generation: Generation;
  jobs: Jobs;
  queue: RenderQueue;
  records: Records;
  deliveries: Deliveries;
  images: ImageStore;
  gallery: Gallery;
  favourites: Favourites;
  covers: Covers;
  results: Results;
  pictures: Pictures;
  preferences: Preferences;
  studio: Studio;
  metrics: Registry;
}
