import { createApiKeys } from '../core/access/api-keys.js';
import { createAuditLog } from '../core/audit/audit-log.js';
import { openAuthoring } from '../core/authoring/authoring.js';
import { DRAFT_HOLDERS } from '../core/authoring/references.js';
import { openCivitai } from '../core/civitai/civitai.js';
import type { Background, BackgroundWork } from '../core/common/background.js';
import type { Log } from '../core/common/log.js';
import { openAdmission } from '../core/community/admission.js';
import { createGuildEditor } from '../core/community/guild-editor.js';
import { openGuilds } from '../core/community/guilds.js';
import { openDatabase } from '../core/db/database.js';
import { openEditor } from '../core/editing/editor.js';
import { createCovers } from '../core/gallery/covers.js';
import { Favourites } from '../core/gallery/favourites.js';
import { createGallery } from '../core/gallery/gallery.js';
import { createImageStore } from '../core/gallery/image-store.js';
import { openRetention } from '../core/gallery/retention.js';
import { Generation } from '../core/generation/generation.js';
import { createJobs } from '../core/generation/jobs.js';
import { createPlanner } from '../core/generation/planner.js';
import { REQUEST_HOLDER } from '../core/generation/references.js';
import { createResults } from '../core/generation/results.js';
import type { Home } from '../core/home/home.js';
import { openLibrary } from '../core/library/library.js';
import { loadTranslations } from '../core/locales/translations.js';
import { openModels } from '../core/models/models.js';
import { openModeration } from '../core/moderation/moderation.js';
import { openPacks } from '../core/packs/packs.js';
import { createPhrasebook } from '../core/phrases/phrasebook.js';
import { createPictures } from '../core/pictures/pictures.js';
import { loadContentRules } from '../core/policy/content-rules.js';
import { openPools } from '../core/pools/pools.js';
import { createPreferences } from '../core/preferences/preferences.js';
import { PREFERENCE_HOLDER } from '../core/preferences/references.js';
import { openPrivacy } from '../core/privacy/privacy.js';
import { Deliveries } from '../core/queue/deliveries.js';
import { createMetrics } from '../core/queue/metrics.js';
import { createRecords } from '../core/queue/records.js';
import { openRecipes } from '../core/recipes/recipes.js';
import { createReferences } from '../core/references/references.js';
import { SCHEDULE_HOLDER } from '../core/schedules/references.js';
import { openSchedules } from '../core/schedules/schedules.js';
import type { Services } from '../core/services/services.js';
import type { Settings } from '../core/settings/schema.js';
import { openCoverMaker } from '../core/showing/cover-maker.js';
import { openSweeps } from '../core/showing/sweeps.js';
import { STUDIO_HOLDERS } from '../core/studio/references.js';
import { createStudio } from '../core/studio/studio.js';
import { createSuggestions } from '../core/suggest/suggestions.js';
import { openTags } from '../core/tags/tags.js';
import { Tasks } from '../core/tasks/tasks.js';
import { openWardrobes } from '../core/wardrobes/wardrobes.js';
import type { Cleanup } from './cleanup.js';
import { prepareLibraryFolder } from './library-folder.js';
import { openQueue } from './open-queue.js';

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

/** The composition root: the only place where services are made and handed to each other. */
export async function openServices(settings: Settings, home: Home, log: Log, cleanup: Cleanup): Promise<OpenServices> {
  const db = await openDatabase(home.database);
  cleanup.add(() => db.destroy());
  const library = await openLibrary({ folder: await prepareLibraryFolder(settings), db, log });
  cleanup.add(() => library.close());

  const images = createImageStore(home.images);
  const records = createRecords(db);
  const { broker, queue, work, refused } = await openQueue({ settings, db, images, log }, home, cleanup);
  const deliveries = new Deliveries({ db, broker, records, events: queue.events, log });
  cleanup.add(() => deliveries.close());

  const waiting: BackgroundWork[] = [];
  const background: Background = {
    add(registered): void {
      waiting.push(registered);
      cleanup.add(() => registered.close());
    },
  };

  // Each stage may draw on the ones before it. A factory's options say which it does.
  const audit = createAuditLog({ db, log });
  const base = {
    ...{ settings, log, home, db, library, images, records, queue, deliveries, broker, background, audit },
    rules: loadContentRules(),
    guilds: await openGuilds({ db, audit }),
    tasks: new Tasks({ db, broker, log }),
  };
  const indexed = { ...base, models: await openModels(base), tags: await openTags(base) };
  const pooled = { ...indexed, pools: await openPools(indexed), civitai: await openCivitai(indexed) };
  const sources = {
    catalogue: () => library.current(),
    models: () => queue.fleet.models?.lists,
    modelIndex: pooled.models,
  };
  const references = createReferences(db, [
    ...[pooled.guilds.holder, SCHEDULE_HOLDER, pooled.pools.holder, PREFERENCE_HOLDER],
    ...[...STUDIO_HOLDERS, ...DRAFT_HOLDERS, REQUEST_HOLDER],
  ]);
  const planning = {
    ...pooled,
    planner: createPlanner({ ...pooled, ...sources }),
    admission: await openAdmission(base),
    editor: await openEditor({ ...pooled, references }),
  };
  const viewing = { ...planning, gallery: createGallery({ ...planning, ...planning.planner }) };
  const making = {
    ...viewing,
    covers: createCovers(viewing),
    favourites: new Favourites(viewing),
    suggestions: createSuggestions(viewing.planner, db),
    generation: new Generation(viewing),
    jobs: createJobs(viewing),
    pictures: createPictures(viewing),
    preferences: createPreferences(viewing),
  };
  const running = {
    ...making,
    results: createResults(making),
    studio: createStudio(making),
    schedules: await openSchedules(making),
    moderation: await openModeration(making),
    retention: await openRetention(making),
    wardrobes: await openWardrobes(making),
    coverMaker: await openCoverMaker(making),
    sweeps: await openSweeps(making),
  };
  const services: Services = {
    ...running,
    guildEditor: createGuildEditor(running),
    privacy: await openPrivacy(running),
    recipes: await openRecipes(running),
    authoring: await openAuthoring(running),
    packs: await openPacks(running),
    phrasebook: createPhrasebook(await loadTranslations(library.folder, log)),
    keys: createApiKeys(db, settings.TROUPE_API_KEY),
    metrics: createMetrics(queue),
  };
  cleanup.add(() => services.studio.close());
  cleanup.add(() => services.tasks.close());
  return {
    services,
    work: () => Promise.all([work(), services.tasks.start()]),
    startBackground: () => Promise.all(waiting.map((registered) => registered.start())),
    isQueueUp: () => broker.isReady,
    refused,
  };
}
