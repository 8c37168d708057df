import { CoverStore } from '../core/curation/covers/cover-store.js';
import type { Catalogue } from '../core/library/entries/catalogue.js';
import type { Portrait } from '../core/library/entries/entry.js';
import { Audiences } from '../core/rendering/gallery/audiences.js';
import { Favourites } from '../core/rendering/gallery/favourites.js';
import { createGallery } from '../core/rendering/gallery/gallery.js';
import { createRetention } from '../core/rendering/gallery/retention.js';
import { Uplink } from '../core/rendering/gallery/uplink.js';
import { Generation } from '../core/rendering/generation/generation.js';
import { createJobs } from '../core/rendering/generation/jobs.js';
import { createPlanner } from '../core/rendering/generation/planner.js';
import { createResults } from '../core/rendering/generation/results.js';
import { Steps } from '../core/rendering/generation/steps.js';
import { openWorkflows } from '../core/rendering/generation/workflows.js';
import { Classifier } from '../core/rendering/pixels/classifier.js';
import { PixelCheck } from '../core/rendering/pixels/pixel-check.js';
import { Deliveries } from '../core/rendering/queue/deliveries.js';
import { createMetrics } from '../core/rendering/queue/metrics.js';
import { Records } from '../core/rendering/queue/records.js';
import { createPictures } from '../core/rendering/uploads/pictures.js';
import type { Services } from '../core/services.js';
import type { BaseArea } from './base.js';
import type { LibraryArea } from './library.js';
import type { ModelsArea } from './models.js';
import type { PlanningArea } from './planning.js';
import type { QueueArea } from './queue.js';

export type RenderingArea = Pick<
  Services,
  | 'records'
  | 'deliveries'
  | 'workflows'
  | 'planner'
  | 'generation'
  | 'jobs'
  | 'results'
  | 'steps'
  | 'pictures'
  | 'pixels'
  | 'audiences'
  | 'gallery'
  | 'uplink'
  | 'favourites'
  | 'retention'
  | 'metrics'
>;

interface Areas {
  base: BaseArea;
  library: LibraryArea;
  planning: PlanningArea;
  queue: QueueArea;
  models: ModelsArea;
}

export async function openRenderingArea(areas: Areas): Promise<RenderingArea> {
  const { settings, db, audit, background, cleanup, clock, log } = areas.base;
  const { library, characterStore } = areas.library;
  const { rules, guilds, admission } = areas.planning;
  const { broker, queue, images } = areas.queue;
  const { models, pools } = areas.models;
  const records = new Records(db);
  const deliveries = new Deliveries({ db, broker, records, events: queue.events, clock, log });
  cleanup.add(() => deliveries.close());
  const catalogue = (): Catalogue => library.current();
  const workflows = await openWorkflows({ db, audit, fleet: queue.fleet, modelIndex: models, catalogue });
  const planner = createPlanner({
    catalogue,
    workflows: workflows.current,
    models: () => queue.fleet.models,
    modelIndex: models,
    pools,
    characters: characterStore,
    rules,
    guilds,
    settings,
  });
  const coverOf = (id: string): Promise<Portrait | undefined> => new CoverStore(db).asPortrait(id);
  const { allowsAdult, stillPermits } = planner;
  const classifier = settings.TROUPE_PIXEL_CHECK === 'on' ? new Classifier() : undefined;
  cleanup.add(() => classifier?.close());
  const pixels = new PixelCheck({ classifier, guilds, planner, log });
  queue.events.on('started', () => classifier?.warmUp());
  queue.reports.inspectWith(async (id, plan, pictures) => pixels.judge(await records.actorOf(id), plan, pictures));
  const audiences = new Audiences(db);
  const gallery = createGallery({ db, images, audit, audiences, allowsAdult, stillPermits });
  const results = createResults({ records, planner, images });
  return {
    records,
    deliveries,
    workflows,
    planner,
    gallery,
    pixels,
    audiences,
    uplink: new Uplink(),
    generation: new Generation({ planner, queue, records, admission, models, pools, coverOf, log }),
    jobs: createJobs({ queue, records, pixels, audit }),
    results,
    steps: new Steps({ planner, results, fleet: queue.fleet }),
    pictures: createPictures({ images, pixels, settings }),
    favourites: new Favourites({ db, gallery }),
    retention: createRetention({ db, images, settings, background, log }),
    metrics: createMetrics(queue),
  };
}
