import { existsSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import type { Tables } from '../../core/base/db/tables.js';
import { DATABASE_FILE } from '../../core/base/home/home.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { Catalogue } from '../../core/library/entries/catalogue.js';
import { KnownWorkflows } from '../../core/planning/workflows/known-workflows.js';
import type { WorkflowServer } from '../../core/planning/workflows/listing.js';
import { workflowViews } from '../../core/planning/workflows/view.js';
import { knownModels } from '../../core/rendering/generation/known-models.js';
import { modelsOnDisk } from '../../core/rendering/generation/models-on-disk.js';
import { workflowSwitches } from '../../core/rendering/generation/workflows.js';
import { lacksOf } from '../workflow-lines.js';
import { type Finding, fail, listed, ok, warn } from './finding.js';

export async function knownWorkflows(
  settings: Settings,
  catalogue: Catalogue,
  servers: WorkflowServer[],
): Promise<KnownWorkflows> {
  const modelFacts = knownModels(await modelsOnDisk(settings)).find;
  return new KnownWorkflows({ catalogue, servers, modelFacts, switches: await storedSwitches(settings) });
}

export function checkWorkflows(known: KnownWorkflows): Finding[] {
  const views = workflowViews(known);
  const drawing = known.choices.filter((choice) => known.canDraw(choice));
  const idle = known.choices.filter((file) => !known.canDraw(file) && !known.forModel(file)?.ready);
  // For each model its nearest template, since one model has many.
  const nearest = idle.flatMap((file) => known.forModel(file)?.id ?? []);
  const misses = views.filter(
    ({ id, source, ready, enabled }) => nearest.includes(id) || (source !== 'template' && enabled && !ready),
  );
  const unused = idle.filter((file) => !known.loading(file));
  const lines = [
    ...misses.flatMap((view) => lacksOf(view).map((lack) => `${view.name}: ${lack}`)),
    ...unused.map((file) => `${file}: no template or workflow loads it`),
  ];
  const fix =
    'Add what is missing to ComfyUI, or save a workflow there for the model. "troupe workflows" lists them all.';
  if (drawing.length === 0) return [fail('workflows', listed(['Nothing can draw.', ...lines]), fix)];

  const [on, off] = [true, false].map(
    (enabled) => views.filter((view) => view.ready && view.enabled === enabled).length,
  );
  const names = drawing.map((choice) => known.labelOf(choice));
  const summary = ok('workflows', `Ready: ${on}, and ${off} that are off. These can draw:\n${listed(names)}`);
  return lines.length > 0 ? [summary, warn('workflows', listed(lines), fix)] : [summary];
}

/** Read-only, so that it works beside a running Troupe. A database that cannot be read is another check's news. */
async function storedSwitches({ TROUPE_HOME }: Settings): Promise<Record<string, boolean>> {
  const file = join(TROUPE_HOME, DATABASE_FILE);
  if (!existsSync(file)) return {};
  const db = new Kysely<Tables>({
    dialect: new SqliteDialect({ database: async () => new Sqlite(file, { readonly: true }) }),
  });
  const switches = await workflowSwitches(db)
    .read()
    .catch(() => undefined);
  await db.destroy();
  return switches ?? {};
}
