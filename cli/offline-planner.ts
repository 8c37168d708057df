import type { Settings } from '../core/base/settings/schema.js';
import type { Catalogue } from '../core/library/entries/catalogue.js';
import { loadContentRules } from '../core/planning/policy/content-rules.js';
import { modelsOnDisk } from '../core/rendering/generation/models-on-disk.js';
import { createPlanner, type Planner } from '../core/rendering/generation/planner.js';

/** Plans with no home and no server: from the library, and from what lies in the model folders. */
export async function offlinePlanner(settings: Settings, catalogue: () => Catalogue): Promise<Planner> {
  const modelIndex = await modelsOnDisk(settings);
  return createPlanner({ catalogue, models: () => undefined, modelIndex, rules: loadContentRules(), settings });
}
