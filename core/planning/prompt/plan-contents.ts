import { withForwardSlashes } from '../../base/common/model-names.js';
import { fillPlaceholders } from '../../comfy/workflows/placeholders.js';
import { wordingOf } from '../../comfy/workflows/wording.js';
import type { PlannedEntry, PlannedLora, PlanPicture, RenderPlan } from './plan.js';

/** Everything in a plan that can change what the picture shows. It is all that the content rules see. */
export interface PlanContents {
  prompts: string[];
  negatives: string[];
  loras: PlannedLora[];
  /** Every other model file. */
  models: string[];
  entries: PlannedEntry[];
  pictures: PlanPicture[];
}

type Reader = ((plan: RenderPlan) => Partial<PlanContents>) | 'no content';

/** A new field of the plan does not compile until it is listed here, so that none goes round the content rules. */
const FIELDS: Record<keyof RenderPlan, Reader> = {
  positive: ({ positive }) => ({ prompts: [positive] }),
  face: ({ face }) => ({ prompts: [face] }),
  hand: ({ hand }) => ({ prompts: [hand] }),
  negative: ({ negative }) => ({ negatives: [negative] }),
  prose: ({ prose }) => ({ prompts: prose && [prose.asTags] }),
  subjects: ({ subjects = [] }) => ({
    prompts: subjects.flatMap(({ region }) => (region ? [region.positive, region.face, region.hand] : [])),
  }),
  loras: ({ loras }) => ({ loras }),
  leftOut: ({ leftOut }) =>
    leftOut ? { loras: leftOut.loras.map((name) => ({ name, weight: 1 })), prompts: [leftOut.triggers] } : {},
  checkpoint: ({ checkpoint }) => ({ models: checkpoint ? [checkpoint] : [] }),
  customWorkflow: workflowContents,
  pictures: ({ pictures }) => ({ pictures }),
  entries: ({ entries }) => ({ entries }),
  controlNet: ({ controlNet }) => ({ models: controlNet ? [controlNet] : [] }),
  step: 'no content',
  expression: 'no content',
  samplePixels: 'no content',
  version: 'no content',
  cycled: 'no content',
  seed: 'no content',
  width: 'no content',
  height: 'no content',
  steps: 'no content',
  cfg: 'no content',
  sampler: 'no content',
  scheduler: 'no content',
  vae: 'no content',
  clipSkip: 'no content',
  vPrediction: 'no content',
  textEncoders: 'no content',
  workflow: 'no content',
  warnings: 'no content',
};

export function contentsOf(plan: RenderPlan): PlanContents {
  const parts = Object.values(FIELDS).flatMap((read) => (read === 'no content' ? [] : read(plan)));
  return {
    prompts: parts.flatMap(({ prompts = [] }) => prompts),
    negatives: parts.flatMap(({ negatives = [] }) => negatives),
    loras: parts.flatMap(({ loras = [] }) => loras),
    models: parts.flatMap(({ models = [] }) => models.map(withForwardSlashes)),
    entries: parts.flatMap(({ entries = [] }) => entries),
    pictures: parts.flatMap(({ pictures = [] }) => pictures),
  };
}

/** A workflow's texts with the prompts in place, since what stands around a prompt can change its sense. */
function workflowContents({ customWorkflow, positive, negative, face, hand }: RenderPlan): Partial<PlanContents> {
  if (!customWorkflow) return {};
  const wording = wordingOf(customWorkflow.graph, customWorkflow.bindings.output);
  const values = { POSITIVE_PROMPT: positive, FACE_PROMPT: face, HAND_PROMPT: hand };
  const fill = (texts: string[], negativePrompt: string): string[] =>
    texts.map((text) => String(fillPlaceholders(text, { ...values, NEGATIVE_PROMPT: negativePrompt })));
  const { loras, models } = wording;
  return { prompts: fill(wording.positive, negative), negatives: fill(wording.negative, ''), loras, models };
}
