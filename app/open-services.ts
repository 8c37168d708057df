import { createApiKeys } from '../core/base/access/api-keys.js';
import { createAuditLog } from '../core/base/audit/audit-log.js';
import type { Background, BackgroundWork } from '../core/base/common/background.js';
import type { Log } from '../core/base/common/log.js';
import { openDatabase } from '../core/base/db/database.js';
import type { Home } from '../core/base/home/home.js';
import { createPhrasebook } from '../core/base/i18n/phrasebook.js';
import type { Settings } from '../core/base/settings/schema.js';
import { Tasks } from '../core/base/tasks/tasks.js';
import { openAuthoring } from '../core/curation/authoring/authoring.js';
import { DRAFT_HOLDERS } from '../core/curation/authoring/references.js';
import { openCoverMaker } from '../core/curation/covers/cover-maker.js';
import { createCovers } from '../core/curation/covers/covers.js';
import { openEditor } from '../core/curation/editing/editor.js';
import { openPacks } from '../core/curation/packs/packs.js';
import { openRecipes } from '../core/curation/recipes/recipes.js';
import { openSweeps } from '../core/curation/sweeps/sweeps.js';
import { openWardrobes } from '../core/curation/wardrobes/wardrobes.js';
import { openLibrary } from '../core/library/entries/library.js';
import { createReferences } from '../core/library/renames/references.js';
import { loadTranslations } from '../core/library/translations/translations.js';
import { createSuggestions } from '../core/members/autocomplete/suggestions.js';
import { openModeration } from '../core/members/moderation/moderation.js';
import { createPreferences } from '../core/members/preferences/preferences.js';
import { PREFERENCE_HOLDER } from '../core/members/preferences/references.js';
import { openPrivacy } from '../core/members/privacy/privacy.js';
import { SCHEDULE_HOLDER } from '../core/members/schedules/references.js';
import { openSchedules } from '../core/members/schedules/schedules.js';
import { STUDIO_HOLDERS } from '../core/members/studio/references.js';
import { createStudio } from '../core/members/studio/studio.js';
import { openCivitai } from '../core/models/civitai/civitai.js';
import { openModels } from '../core/models/index/models.js';
import { openPools } from '../core/models/pools/pools.js';
import { openAdmission } from '../core/planning/guilds/admission.js';
import { createGuildEditor } from '../core/planning/guilds/guild-editor.js';
import { openGuilds } from '../core/planning/guilds/guilds.js';
import { loadContentRules } from '../core/planning/policy/content-rules.js';
import { openTags } from '../core/planning/tags/tags.js';
import { Favourites } from '../core/rendering/gallery/favourites.js';
import { createGallery } from '../core/rendering/gallery/gallery.js';
import { createImageStore } from '../core/rendering/gallery/image-store.js';
import { openRetention } from '../core/rendering/gallery/retention.js';
import { Generation } from '../core/rendering/generation/generation.js';
import { createJobs } from '../core/rendering/generation/jobs.js';
import { createPlanner } from '../core/rendering/generation/planner.js';
import { REQUEST_HOLDER } from '../core/rendering/generation/references.js';
import { createResults } from '../core/rendering/generation/results.js';
import { Deliveries } from '../core/rendering/queue/deliveries.js';
import { createMetrics } from '../core/rendering/queue/metrics.js';
import { createRecords } from '../core/rendering/queue/records.js';
import { createPictures } from '../core/rendering/uploads/pictures.js';
import type { Services } from '../core/services.js';
import type { Cleanup } from './cleanup.js';
import { prepareLibraryFolder } from './library-folder.js';
import { openQueue } from './queue.js';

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
