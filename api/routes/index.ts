import type { Services } from '../../core/services.js';
import type { App } from '../types.js';
import { authoringRoutes } from './authoring.js';
import { characterRoutes } from './characters.js';
import { civitaiRoutes } from './civitai.js';
import { contestRoutes } from './contests.js';
import { coverRoutes } from './covers.js';
import { deriveRoutes } from './derive.js';
import { eventRoutes } from './events.js';
import { galleryRoutes } from './gallery.js';
import { generateRoutes } from './generate.js';
import { inspectRoutes } from './inspect.js';
import { jobRoutes } from './jobs.js';
import { keyRoutes } from './keys.js';
import { libraryRoutes } from './library.js';
import { metricsRoutes } from './metrics.js';
import { modelRoutes } from './models.js';
import { moderationRoutes } from './moderation.js';
import { packRoutes } from './packs.js';
import { poolRoutes } from './pools.js';
import { presetRoutes } from './presets.js';
import { privacyRoutes } from './privacy.js';
import { queueRoutes } from './queue.js';
import { recipeRoutes } from './recipes.js';
import { scheduleRoutes } from './schedules.js';
import { settingsRoutes } from './settings.js';
import { sweepRoutes } from './sweeps.js';
import { tagRoutes } from './tags.js';
import { taskRoutes } from './tasks.js';
import { wardrobeRoutes } from './wardrobes.js';
import { workflowRoutes } from './workflows.js';

/** Every route that needs a key. */
export const GUARDED_ROUTES: ((app: App, services: Services) => void)[] = [
  generateRoutes,
  presetRoutes,
  jobRoutes,
  deriveRoutes,
  queueRoutes,
  keyRoutes,
  taskRoutes,
  galleryRoutes,
  scheduleRoutes,
  contestRoutes,
  settingsRoutes,
  moderationRoutes,
  privacyRoutes,
  characterRoutes,
  libraryRoutes,
  wardrobeRoutes,
  packRoutes,
  coverRoutes,
  sweepRoutes,
  eventRoutes,
  modelRoutes,
  workflowRoutes,
  poolRoutes,
  civitaiRoutes,
  inspectRoutes,
  recipeRoutes,
  tagRoutes,
  authoringRoutes,
  metricsRoutes,
];
