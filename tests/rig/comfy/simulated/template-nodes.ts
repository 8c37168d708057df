import { MATCH_TYPE } from './dynamic-inputs.js';
import {
  boolean,
  clip,
  conditioning,
  float,
  image,
  int,
  LARGEST_SIDE,
  latent,
  model,
  newStyleOneOf,
  node,
  outputNode,
  prefix,
  seed,
  text,
  vae,
} from './node-specs.js';

const switched = [MATCH_TYPE, { lazy: true, template: { template_id: 'switch', allowed_types: '*' } }];
const ASPECTS = [
  '1:1 (Square)',
  '2:3 (Portrait Photo)',
  '3:2 (Photo)',
  '3:4 (Portrait Standard)',
  '4:3 (Standard)',
  '9:16 (Portrait Widescreen)',
  '16:9 (Widescreen)',
  '21:9 (Ultrawide)',
];

/** Enough of the newer nodes for a test to write templates of its own that draw, edit and animate. */
export const TEMPLATE_NODES = {
  PrimitiveBoolean: node('BOOLEAN', { value: boolean(false) }),
  PrimitiveStringMultiline: node('STRING', { value: text }),
  StringConcatenate: node('STRING', { string_a: text, string_b: text, delimiter: ['STRING', { default: '' }] }),
  ComfySwitchNode: node(MATCH_TYPE, { switch: boolean(false), on_false: switched, on_true: switched }),
  ResolutionSelector: node('INT INT', {
    aspect_ratio: newStyleOneOf(ASPECTS),
    megapixels: float(1, 0.1, 16),
    multiple: int(8, 8, 128),
  }),
  ModelSamplingAuraFlow: node('MODEL', { model, shift: float(1.73, 0, 100) }),
  ConditioningZeroOut: node('CONDITIONING', { conditioning }),
  ReferenceLatent: node('CONDITIONING', { conditioning }, { latent }),
  TextEncodeQwenImageEditPlus: node(
    'CONDITIONING',
    { clip, prompt: text },
    { vae, image1: image, image2: image, image3: image },
  ),
  WanImageToVideo: node(
    'CONDITIONING CONDITIONING LATENT',
    {
      positive: conditioning,
      negative: conditioning,
      vae,
      width: int(832, 16, LARGEST_SIDE),
      height: int(480, 16, LARGEST_SIDE),
      length: int(81, 1, LARGEST_SIDE),
      batch_size: int(1, 1, 4096),
    },
    { clip_vision_output: ['CLIP_VISION_OUTPUT'], start_image: image },
  ),
  CreateVideo: node('VIDEO', { images: image, fps: float(30, 1, 120) }, { audio: ['AUDIO'] }),
  SaveVideo: outputNode('', {
    video: ['VIDEO'],
    filename_prefix: prefix,
    format: newStyleOneOf(['auto', 'mp4']),
    codec: newStyleOneOf(['auto', 'h264']),
  }),
};

export const PARTNER_NODES = { PartnerImage: { ...node('IMAGE', { prompt: text, seed }, { image }), api_node: true } };
