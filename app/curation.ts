import { createAuthoring } from '../core/curation/authoring/authoring.js';
import { DRAFT_NAMES } from '../core/curation/authoring/draft-names.js';
import { CoverMaker } from '../core/curation/covers/cover-maker.js';
import { createCovers } from '../core/curation/covers/covers.js';
import { openEditor } from '../core/curation/editing/editor.js';
import { openPacks } from '../core/curation/packs/packs.js';
import { createRecipes } from '../core/curation/recipes/recipes.js';
import { createSweeps } from '../core/curation/sweeps/sweeps.js';
import { Wardrobes } from '../core/curation/wardrobes/wardrobes.js';
import { createRenames } from '../core/library/renames/renames.js';
import { PREFERENCE_NAMES } from '../core/members/preferences/preference-names.js';
import { CONTEST_NAMES, SCHEDULE_NAMES } from '../core/members/schedules/schedule-names.js';
import { STUDIO_NAMES } from '../core/members/studio/studio-names.js';
import type { Services } from '../core/services.js';
import type { BaseArea } from './base.js';
import type { LibraryArea } from './library.js';
import type { ModelsArea } from './models.js';
import type { PlanningArea } from './planning.js';
import type { QueueArea } from './queue.js';
import type { RenderingArea } from './rendering.js';

export type CurationArea = Pick<
  Services,
  'editor' | 'covers' | 'coverMaker' | 'wardrobes' | 'sweeps' | 'recipes' | 'authoring' | 'packs'
>;

interface Areas {
  base: BaseArea;
  library: LibraryArea;
  planning: PlanningArea;
  queue: QueueArea;
  models: ModelsArea;
  rendering: RenderingArea;
}

export async function openCurationArea(areas: Areas): Promise<CurationArea> {
  const { settings, db, audit, background, clock, log } = areas.base;
  const { library, characterStore } = areas.library;
  const { rules, guilds, tags, admission } = areas.planning;
  const { queue, images, tasks } = areas.queue;
  const { models, pools, civitai } = areas.models;
  const { records, planner, generation, results, pictures, gallery } = areas.rendering;
  const renames = createRenames(db, [
    guilds.storedNames,
    characterStore.storedNames,
    SCHEDULE_NAMES,
    CONTEST_NAMES,
    pools.storedNames,
    PREFERENCE_NAMES,
    ...STUDIO_NAMES,
    ...DRAFT_NAMES,
  ]);
  const editor = await openEditor({ library, db, renames, settings, audit, background, clock, log });
  const covers = createCovers({ db, gallery, images, guilds, planner });
  const coverMaker = new CoverMaker({
    db,
    images,
    gallery,
    library,
    planner,
    generation,
    queue,
    records,
    tasks,
    audit,
    background,
  });
  return {
    editor,
    covers,
    coverMaker,
    wardrobes: new Wardrobes({ library, editor }),
    sweeps: createSweeps({ planner, generation, queue, records, tasks, images, editor }),
    recipes: createRecipes({
      settings,
      db,
      rules,
      guilds,
      models,
      civitai,
      planner,
      generation,
      queue,
      records,
      results,
      pictures,
      editor,
      tasks,
      audit,
      background,
    }),
    authoring: createAuthoring({
      settings,
      db,
      library,
      rules,
      guilds,
      tags,
      admission,
      models,
      planner,
      queue,
      editor,
      tasks,
      background,
      log,
    }),
    packs: await openPacks({ settings, db, images, rules, library, editor, coverMaker, tasks }),
  };
}
