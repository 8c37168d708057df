import { readCatalogue } from '../../app/library-folder.js';
import { OPERATOR } from '../../core/base/access/actor.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { RenderPlan } from '../../core/planning/prompt/plan.js';
import { toPreview } from '../../core/planning/prompt/preview.js';
import type { Selection } from '../../core/planning/prompt/selection.js';
import { createLog } from '../log.js';
import { offlinePlanner } from '../offline-planner.js';
import { type JsonFlag, report } from '../output.js';

export async function prompt(settings: Settings, selection: Selection, flags: JsonFlag): Promise<void> {
  const catalogue = await readCatalogue(settings, createLog('warn', true));
  const planner = await offlinePlanner(settings, () => catalogue);
  const [plan] = planner.plan(OPERATOR, { ...selection, count: 1 }).plans;
  report(flags, toPreview(plan as RenderPlan), (preview) =>
    [
      ['Positive', preview.positive],
      ['Negative', preview.negative],
      ['Face', preview.face],
      ['Hand', preview.hand],
      ['LoRAs', preview.loras.map(({ name, weight }) => `${name}:${weight}`).join(', ')],
      ['Checkpoint', preview.checkpoint ?? "the server's first"],
      ['Seed', preview.seed],
      ['Size', `${preview.width}x${preview.height}`],
      ...preview.warnings.map((warning) => ['Warning', warning]),
    ].flatMap(([label, value]) => (value ? `${`${label}:`.padEnd(12)}${value}` : [])),
  );
}
