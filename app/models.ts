import { createCivitai } from '../core/models/civitai/civitai.js';
import { openModels } from '../core/models/index/models.js';
import { openPools } from '../core/models/pools/pools.js';
import { modelServersOf } from '../core/rendering/queue/model-servers.js';
import type { Services } from '../core/services.js';
import type { BaseArea } from './base.js';
import type { QueueArea } from './queue.js';

export type ModelsArea = Pick<Services, 'models' | 'pools' | 'civitai'>;

export async function openModelsArea(
  { settings, db, audit, background, clock, log }: BaseArea,
  { queue, tasks }: QueueArea,
): Promise<ModelsArea> {
  const models = await openModels({
    settings,
    db,
    servers: modelServersOf(queue),
    tasks,
    audit,
    background,
    clock,
    log,
  });
  const pools = await openPools({ db, models, audit });
  const civitai = createCivitai({ settings, models, tasks, audit });
  return { models, pools, civitai };
}
