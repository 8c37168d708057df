import { modelsOnDisk } from '../core/generation/models-on-disk.js';
import { createPlanner, type Planner } from '../core/generation/planner.js';
import type { Catalogue } from '../core/library/catalogue.js';
import { loadContentRules } from '../core/policy/content-rules.js';
import type { Settings } from '../core/settings/schema.js';

/** Plans with no home and no server: from the library, and from what lies in the model folders. */
export async function offlinePlanner(settings: Settings, catalogue: () => Catalogue): Promise<Planner> {
  const modelIndex = await modelsOnDisk(settings);
  return createPlanner({ catalogue, models: () => undefined, modelIndex, rules: loadContentRules(), settings });
}
