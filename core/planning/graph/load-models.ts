import { isGguf } from '../../base/common/model-names.js';
import type { Link } from '../../comfy/client/graph.js';
import type { PlannedLora, RenderPlan } from '../prompt/plan.js';
import type { GraphBuilder } from './graph-builder.js';
import { sharedLoras } from './regions.js';

export interface Models {
  model: Link;
  clip: Link;
  vae: Link;
}

const CHECKPOINT = 'checkpoint';
const V_PREDICTION_RESCALE = 0.7;

export function textEncoderLoader(files: readonly string[]): string {
  return `${files.length > 1 ? 'DualCLIPLoader' : 'CLIPLoader'}${files.some(isGguf) ? 'GGUF' : ''}`;
}

/** The checkpoint with everything that modifies it. Every sampler of the graph draws on the result. */
export function loadModels(builder: GraphBuilder, plan: RenderPlan): Models {
  let model = loadDiffusionModel(builder, plan);
  let clip: Link = plan.textEncoders ? loadTextEncoders(builder, plan.textEncoders) : [CHECKPOINT, 1];
  const vae: Link = plan.vae
    ? builder.add('vae', 'VAELoader', { vae_name: builder.spell(`VAE:${plan.vae}`) })
    : [CHECKPOINT, 2];

  if (plan.clipSkip) clip = builder.add('clip_skip', 'CLIPSetLastLayer', { clip, stop_at_clip_layer: -plan.clipSkip });
  if (plan.vPrediction) {
    model = builder.add('v_prediction', 'ModelSamplingDiscrete', { model, sampling: 'v_prediction', zsnr: true });
    model = builder.add('rescale_cfg', 'RescaleCFG', { model, multiplier: V_PREDICTION_RESCALE });
  }
  return { ...chainLoras(builder, sharedLoras(plan), { model, clip }), vae };
}

export function chainLoras(
  builder: GraphBuilder,
  loras: readonly PlannedLora[],
  start: Omit<Models, 'vae'>,
  prefix = 'lora',
): Omit<Models, 'vae'> {
  let end = start;
  for (const [index, { name, weight, clipWeight = weight }] of loras.entries()) {
    const id = `${prefix}_${index + 1}`;
    const lora_name = builder.spell(`LoRA:${name}`);
    builder.add(id, 'LoraLoader', { ...end, lora_name, strength_model: weight, strength_clip: clipWeight });
    end = { model: [id, 0], clip: [id, 1] };
  }
  return end;
}

function loadDiffusionModel(builder: GraphBuilder, plan: RenderPlan): Link {
  const need = `checkpoint:${plan.checkpoint}` as const;
  const name = builder.spell(need);
  switch (builder.inventory.locate(need)?.list) {
    case 'ggufModels':
      return builder.add(CHECKPOINT, 'UnetLoaderGGUF', { unet_name: name });
    case 'diffusionModels':
      return builder.add(CHECKPOINT, 'UNETLoader', { unet_name: name, weight_dtype: 'default' });
    default:
      return builder.add(CHECKPOINT, 'CheckpointLoaderSimple', { ckpt_name: name });
  }
}

function loadTextEncoders(builder: GraphBuilder, { files, type }: NonNullable<RenderPlan['textEncoders']>): Link {
  const [first, second] = files.map((file) => builder.spell(`text encoder:${file}`));
  const names = second ? { clip_name1: first, clip_name2: second } : { clip_name: first };
  return builder.add('text_encoders', textEncoderLoader(files), { ...names, type });
}
