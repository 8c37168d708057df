import { phrase } from '../../base/i18n/phrases.js';
import type { Link } from '../../comfy/client/graph.js';
import type { RenderError } from '../../comfy/client/render-error.js';
import type { RenderPlan } from '../prompt/plan.js';
import type { GraphBuilder } from './graph-builder.js';
import { chainLoras, type Models } from './load-models.js';
import { maskOf, regionsOf } from './regions.js';
import { samplingInputs } from './sampling.js';

const PARTS = ['face', 'hand'] as const;
type Part = (typeof PARTS)[number];

/** The server fills in no defaults, and wants the `sam_` values even though no SAM model is used. */
const DETAILER_INPUTS = {
  guide_size: 512,
  guide_size_for: true,
  max_size: 1024,
  denoise: 0.4,
  feather: 5,
  noise_mask: true,
  noise_mask_feather: 20,
  force_inpaint: true,
  bbox_threshold: 0.5,
  bbox_dilation: 10,
  bbox_crop_factor: 3,
  sam_detection_hint: 'center-1',
  sam_dilation: 0,
  sam_threshold: 0.93,
  sam_bbox_expansion: 0,
  sam_mask_hint_threshold: 0.7,
  sam_mask_hint_use_negative: 'False',
  drop_size: 10,
  cycle: 1,
  // The server would expand LoRA tags and wildcards in this input, past the content rules.
  wildcard: '',
};

/** Redraws faces and hands where the server can, and leaves a note where it cannot. */
export function addDetailPasses(
  builder: GraphBuilder,
  plan: RenderPlan,
  inputs: Models & { image: Link; negative: Link },
): Link {
  let { image } = inputs;
  const wanted = PARTS.filter((part) => hasPass(plan, part));
  if (wanted.length > 0 && !builder.inventory.has('node:FaceDetailer')) {
    builder.notes.push(phrase('render.noDetailer'));
    return image;
  }
  for (const part of wanted) {
    const model_name = findDetector(builder, part);
    if (!model_name) {
      builder.notes.push(phrase(`render.noDetector.${part}`));
      continue;
    }
    const bbox_detector = builder.add(`${part}_detector`, 'UltralyticsDetectorProvider', { model_name });
    const pass = (id: string, text: string, own: Partial<typeof inputs>): Link =>
      builder.addStage(`${part}_pass${id}`, 'FaceDetailer', {
        ...DETAILER_INPUTS,
        ...samplingInputs(builder, plan),
        ...inputs,
        ...own,
        positive: builder.add(`${part}_prompt${id}`, 'CLIPTextEncode', { clip: own.clip ?? inputs.clip, text }),
        bbox_detector,
      });
    if (plan[part]) image = pass('', plan[part], { image });
    for (const region of regionsOf(plan).filter((each) => each[part])) {
      const id = `_${region.number}`;
      const over = (name: string, destination: Link, source: Link): Link =>
        builder.add(`${part}_${name}${id}`, 'ImageCompositeMasked', {
          ...{ destination, source, mask: maskOf(builder, plan, region) },
          ...{ x: 0, y: 0, resize_source: false },
        });
      // With the others blacked out, the detector finds only this character.
      const black = builder.add('black', 'EmptyImage', {
        width: plan.width,
        height: plan.height,
        batch_size: 1,
        color: 0,
      });
      const models = chainLoras(builder, region.loras, { model: inputs.model, clip: inputs.clip }, `lora_of${id}`);
      image = over('kept', image, pass(id, region[part], { ...models, image: over('alone', black, image) }));
    }
  }
  return image;
}

function hasPass(plan: RenderPlan, part: Part): boolean {
  return [plan, ...regionsOf(plan)].some((prompts) => prompts[part]);
}

/** Whether only the passes that Troupe added are at fault, as when the Impact Pack is older than its ComfyUI. */
export function blamesDetailPasses(plan: RenderPlan, { nodes }: RenderError): boolean {
  const isOfPass = (id: string): boolean => PARTS.some((part) => hasPass(plan, part) && id.startsWith(`${part}_`));
  return !plan.customWorkflow && nodes.length > 0 && nodes.every(isOfPass);
}

export function withoutDetailPasses(plan: RenderPlan): RenderPlan {
  const none = { face: '', hand: '' };
  const subjects = plan.subjects?.map((each) => ({ ...each, region: each.region && { ...each.region, ...none } }));
  return { ...plan, ...none, subjects, warnings: [...plan.warnings, phrase('render.detailerBroken')] };
}

function findDetector({ inventory }: GraphBuilder, part: Part): string | undefined {
  const matching = inventory.capabilities.detectors.filter((name) => name.toLowerCase().includes(part));
  return matching.find((name) => name.startsWith('bbox/')) ?? matching[0];
}
