import type { Link } from '../../comfy/client/graph.js';
import { type Family, familyOf } from '../families/families.js';
import type { RenderPlan } from '../prompt/plan.js';
import type { GraphBuilder } from './graph-builder.js';
import { resize, type Uploads } from './source-nodes.js';

/** ComfyUI's own nodes can find outlines but no skeleton, so only these kinds serve. The best first. */
const READS_OUTLINES = [/canny/i, /union|promax/i, /line.?art|mistoline|scribble|soft.?edge/i];
/** For the names that say nothing to a checkpoint's rules. */
const ARCHITECTURES: [RegExp, string][] = [
  [/sd_?15|control_v11/i, 'sd1'],
  [/xl|mistoline|promax/i, 'sdxl'],
];
/** Firm on the pose, and then free to draw another body and other clothes. */
const HOLD = { strength: 0.7, start_percent: 0, end_percent: 0.6 };

type Sides = Record<'positive' | 'negative', Link>;

/** One of the servers' ControlNets that is made for this family. Only its file name can tell. */
export function findControlNet(files: readonly string[], family: Family | undefined): string | undefined {
  const architectureOf = (file: string): string | undefined =>
    ARCHITECTURES.find(([name]) => name.test(file))?.[1] ?? familyOf(file)?.architecture;
  const fitting = files.filter((file) => family && architectureOf(file) === family.architecture);
  return READS_OUTLINES.flatMap((kind) => fitting.filter((file) => kind.test(file)))[0];
}

export function followOutlines(
  builder: GraphBuilder,
  plan: RenderPlan,
  uploads: Uploads,
  sides: Sides,
  vae: Link,
): Sides {
  const file = uploads.pictures?.[plan.pictures.findIndex(({ role }) => role === 'control')];
  if (!plan.controlNet || !file) return sides;
  const picture = resize(
    builder,
    'control_sized',
    builder.add('control', 'LoadImage', { image: file }),
    plan,
    'center',
  );
  builder.add('controlled', 'ControlNetApplyAdvanced', {
    ...sides,
    ...HOLD,
    vae,
    image: builder.add('outlines', 'Canny', { image: picture, low_threshold: 0.2, high_threshold: 0.5 }),
    control_net: builder.add('control_net', 'ControlNetLoader', {
      control_net_name: builder.spell(`ControlNet:${plan.controlNet}`),
    }),
  });
  return { positive: ['controlled', 0], negative: ['controlled', 1] };
}
