import {
  boolean,
  clip,
  conditioning,
  float,
  image,
  int,
  LARGEST_SIDE,
  latent,
  mask,
  model,
  newStyleOneOf,
  node,
  oneOf,
  outputNode,
  prefix,
  seed,
  text,
  vae,
  words,
} from './node-specs.js';
import { recordedNodes } from './recorded-nodes.js';
import { modelFolders } from './settings.js';
import { PARTNER_NODES, TEMPLATE_NODES } from './template-nodes.js';

const SAMPLERS = words(`
  euler euler_cfg_pp euler_ancestral euler_ancestral_cfg_pp heun heunpp2 dpm_2 dpm_2_ancestral lms dpm_fast
  dpm_adaptive dpmpp_2s_ancestral dpmpp_2s_ancestral_cfg_pp dpmpp_sde dpmpp_sde_gpu dpmpp_2m dpmpp_2m_cfg_pp
  dpmpp_2m_sde dpmpp_2m_sde_gpu dpmpp_2m_sde_heun dpmpp_2m_sde_heun_gpu dpmpp_3m_sde dpmpp_3m_sde_gpu ddpm lcm ipndm
  ipndm_v deis res_multistep res_multistep_cfg_pp res_multistep_ancestral res_multistep_ancestral_cfg_pp
  gradient_estimation gradient_estimation_cfg_pp er_sde seeds_2 seeds_3 sa_solver sa_solver_pece ddim uni_pc uni_pc_bh2`);
const SCHEDULERS = words('simple sgm_uniform karras exponential ddim_uniform beta normal linear_quadratic kl_optimal');
const CLIP_TYPES = words(`
  stable_diffusion stable_cascade sd3 stable_audio mochi ltxv pixart cosmos lumina2 wan hidream chroma ace omnigen2
  qwen_image hunyuan_image flux2`);
const DUAL_CLIP_TYPES = words('sdxl sd3 flux hunyuan_video hidream hunyuan_image hunyuan_video_15');

const strength = float(1, -100, 100);
const imageMethod = oneOf('nearest-exact bilinear area bicubic lanczos');
const device = oneOf('default cpu');
const sampling = {
  seed,
  steps: int(20, 1, 10000),
  cfg: float(8, 0, 100),
  sampler_name: oneOf(SAMPLERS),
  scheduler: oneOf(SCHEDULERS),
};
const canvas = (side) => ({
  width: int(side, 16, LARGEST_SIDE),
  height: int(side, 16, LARGEST_SIDE),
  batch_size: int(1, 1, 4096),
});

function loaderNodes(folders) {
  const lora_name = oneOf(folders.loras);
  const encoder = oneOf(folders.text_encoders);
  return {
    CheckpointLoaderSimple: node('MODEL CLIP VAE', { ckpt_name: oneOf(folders.checkpoints) }),
    LoraLoader: node('MODEL CLIP', { model, clip, lora_name, strength_model: strength, strength_clip: strength }),
    LoraLoaderModelOnly: node('MODEL', { model, lora_name, strength_model: strength }),
    VAELoader: node('VAE', { vae_name: oneOf([...folders.vae, 'pixel_space']) }),
    UNETLoader: node('MODEL', {
      unet_name: oneOf(folders.diffusion_models),
      weight_dtype: oneOf('default fp8_e4m3fn fp8_e4m3fn_fast fp8_e5m2'),
    }),
    CLIPLoader: node('CLIP', { clip_name: encoder, type: oneOf(CLIP_TYPES) }, { device }),
    DualCLIPLoader: node(
      'CLIP',
      { clip_name1: encoder, clip_name2: encoder, type: oneOf(DUAL_CLIP_TYPES) },
      { device },
    ),
    UpscaleModelLoader: node('UPSCALE_MODEL', { model_name: newStyleOneOf(folders.upscale_models) }),
  };
}

const SAMPLING_NODES = {
  CLIPSetLastLayer: node('CLIP', { clip, stop_at_clip_layer: int(-1, -24, -1) }),
  CLIPTextEncode: node('CONDITIONING', { text, clip }),
  FluxGuidance: node('CONDITIONING', { conditioning, guidance: float(3.5, 0, 100) }),
  ModelSamplingDiscrete: node('MODEL', {
    model,
    sampling: oneOf('eps v_prediction lcm x0 img_to_img img_to_img_flow'),
    zsnr: boolean(false),
  }),
  RescaleCFG: node('MODEL', { model, multiplier: float(0.7, 0, 1) }),
  EmptyLatentImage: node('LATENT', canvas(512)),
  EmptySD3LatentImage: node('LATENT', canvas(1024)),
  KSampler: node('LATENT', {
    model,
    ...sampling,
    positive: conditioning,
    negative: conditioning,
    latent_image: latent,
    denoise: float(1, 0, 1),
  }),
  VAEDecode: node('IMAGE', { samples: latent, vae }),
  VAEEncode: node('LATENT', { pixels: image, vae }),
  VAEEncodeForInpaint: node('LATENT', { pixels: image, vae, mask, grow_mask_by: int(6, 0, 64) }),
  SetLatentNoiseMask: node('LATENT', { samples: latent, mask }),
  LatentUpscaleBy: node('LATENT', {
    samples: latent,
    upscale_method: oneOf('nearest-exact bilinear area bicubic bislerp'),
    scale_by: float(1.5, 0.01, 8),
  }),
  RepeatLatentBatch: node('LATENT', { samples: latent, amount: int(1, 1, 64) }),
  LatentFromBatch: node('LATENT', { samples: latent, batch_index: int(0, 0, 63), length: int(1, 1, 64) }),
};

const side = int(512, 1, LARGEST_SIDE);
const offset = int(0, 0, LARGEST_SIDE);
const hooks = ['HOOKS'];

function maskAndControlNodes(folders) {
  const hookStrength = float(1, -20, 20);
  return {
    ConditioningCombine: node('CONDITIONING', { conditioning_1: conditioning, conditioning_2: conditioning }),
    ConditioningSetProperties: node(
      'CONDITIONING',
      { cond_NEW: conditioning, strength: float(1, 0, 10), set_cond_area: oneOf(['default', 'mask bounds']) },
      { mask, hooks, timesteps: ['TIMESTEPS_RANGE'] },
    ),
    CreateHookLora: node(
      'HOOKS',
      { lora_name: oneOf(folders.loras), strength_model: hookStrength, strength_clip: hookStrength },
      { prev_hooks: hooks },
    ),
    SetClipHooks: node('CLIP', { clip, apply_to_conds: boolean(true), schedule_clip: boolean(false) }, { hooks }),
    SolidMask: node('MASK', { value: float(1, 0, 1), width: side, height: side }),
    MaskComposite: node('MASK', {
      destination: mask,
      source: mask,
      x: offset,
      y: offset,
      operation: oneOf('multiply add subtract and or xor'),
    }),
    ImagePadForOutpaint: node('IMAGE MASK', {
      image,
      left: offset,
      top: offset,
      right: offset,
      bottom: offset,
      feathering: int(40, 0, LARGEST_SIDE),
    }),
    Canny: node('IMAGE', { image, low_threshold: float(0.4, 0.01, 0.99), high_threshold: float(0.8, 0.01, 0.99) }),
    ControlNetLoader: node('CONTROL_NET', { control_net_name: oneOf(folders.controlnet ?? []) }),
    ControlNetApplyAdvanced: node(
      'CONDITIONING CONDITIONING',
      {
        positive: conditioning,
        negative: conditioning,
        control_net: ['CONTROL_NET'],
        image,
        strength: float(1, 0, 10),
        start_percent: float(0, 0, 1),
        end_percent: float(1, 0, 1),
      },
      { vae },
    ),
    EmptyImage: node('IMAGE', { width: side, height: side, batch_size: int(1, 1, 4096), color: int(0, 0, 0xffffff) }),
  };
}

function imageNodes(inputFiles) {
  const file = [inputFiles, { image_upload: true }];
  return {
    LoadImage: node('IMAGE MASK', { image: file }),
    LoadImageMask: node('MASK', { image: file, channel: oneOf('alpha red green blue') }),
    ImageToMask: node('MASK', { image, channel: oneOf('red green blue alpha') }),
    ImageFromBatch: node('IMAGE', { image, batch_index: int(0, 0, 4095), length: int(1, 1, 4096) }),
    ImageScaleBy: node('IMAGE', { image, upscale_method: imageMethod, scale_by: float(1, 0.01, 8) }),
    ImageScale: node('IMAGE', {
      image,
      upscale_method: imageMethod,
      width: int(512, 0, LARGEST_SIDE),
      height: int(512, 0, LARGEST_SIDE),
      crop: oneOf('disabled center'),
    }),
    ImageUpscaleWithModel: node('IMAGE', { upscale_model: ['UPSCALE_MODEL'], image }),
    ImageCompositeMasked: node(
      'IMAGE',
      {
        destination: image,
        source: image,
        x: int(0, 0, LARGEST_SIDE),
        y: int(0, 0, LARGEST_SIDE),
        resize_source: boolean(false),
      },
      { mask },
    ),
    SaveImage: outputNode('IMAGE', { images: image, filename_prefix: prefix }),
    PreviewImage: outputNode('', { images: image }),
    PreviewAny: outputNode('', { source: ['*'] }),
    SaveAnimatedWEBP: outputNode('', {
      images: image,
      filename_prefix: prefix,
      fps: float(6, 0.01, 1000),
      lossless: boolean(true),
      quality: int(80, 0, 100),
      method: oneOf('default fastest slowest'),
    }),
  };
}

/** The pack offers the same encoder types as the core loaders of the server that it is installed on. */
function ggufNodes(folders, core) {
  const typeOf = (loader) => core[loader].input.required.type;
  const encoder = oneOf([...folders.text_encoders, ...folders.clip_gguf].sort());
  return {
    UnetLoaderGGUF: node('MODEL', { unet_name: oneOf(folders.unet_gguf) }),
    CLIPLoaderGGUF: node('CLIP', { clip_name: encoder, type: typeOf('CLIPLoader') }),
    DualCLIPLoaderGGUF: node('CLIP', { clip_name1: encoder, clip_name2: encoder, type: typeOf('DualCLIPLoader') }),
  };
}

const FACE_DETAILER = node(
  'IMAGE IMAGE IMAGE MASK DETAILER_PIPE IMAGE',
  {
    image,
    model,
    clip,
    vae,
    guide_size: float(512, 64, LARGEST_SIDE),
    guide_size_for: boolean(true),
    max_size: float(1024, 64, LARGEST_SIDE),
    ...sampling,
    scheduler: oneOf([...SCHEDULERS, 'AYS SDXL', 'AYS SD1', 'AYS SVD', 'GITS[coeff=1.2]']),
    positive: conditioning,
    negative: conditioning,
    denoise: float(0.5, 0.0001, 1),
    feather: int(5, 0, 100),
    noise_mask: boolean(true),
    force_inpaint: boolean(true),
    bbox_threshold: float(0.5, 0, 1),
    bbox_dilation: int(10, -512, 512),
    bbox_crop_factor: float(3, 1, 10),
    sam_detection_hint: oneOf(
      'center-1 horizontal-2 vertical-2 rect-4 diamond-4 mask-area mask-points mask-point-bbox none',
    ),
    sam_dilation: int(0, -512, 512),
    sam_threshold: float(0.93, 0, 1),
    sam_bbox_expansion: int(0, 0, 1000),
    sam_mask_hint_threshold: float(0.7, 0, 1),
    sam_mask_hint_use_negative: oneOf('False Small Outter'),
    drop_size: int(10, 1, LARGEST_SIDE),
    bbox_detector: ['BBOX_DETECTOR'],
    wildcard: text,
    cycle: int(1, 1, 10),
  },
  {
    sam_model_opt: ['SAM_MODEL'],
    segm_detector_opt: ['SEGM_DETECTOR'],
    detailer_hook: ['DETAILER_HOOK'],
    inpaint_model: boolean(false),
    noise_mask_feather: int(20, 0, 100),
    scheduler_func_opt: ['SCHEDULER_FUNC'],
    tiled_encode: boolean(false),
    tiled_decode: boolean(false),
  },
);

function detailerNodes(folders) {
  // The slash after the detector's kind points forward on Windows too.
  const detectors = ['bbox', 'segm'].flatMap((kind) => folders[`ultralytics_${kind}`].map((name) => `${kind}/${name}`));
  return {
    FaceDetailer: FACE_DETAILER,
    UltralyticsDetectorProvider: node('BBOX_DETECTOR SEGM_DETECTOR', { model_name: oneOf(detectors) }),
  };
}

function describe(name, entry) {
  const { input = {}, output = [] } = entry;
  return {
    input,
    input_order: Object.fromEntries(Object.entries(input).map(([group, inputs]) => [group, Object.keys(inputs)])),
    output,
    output_is_list: output.map(() => false),
    output_name: output,
    output_node: false,
    name,
    display_name: name,
    category: 'simulated',
    python_module: 'nodes',
    ...entry,
  };
}

const describeAll = (entries) =>
  Object.fromEntries(Object.entries(entries).map(([name, entry]) => [name, describe(name, entry)]));

function coreNodes(settings, folders, inputFiles) {
  if (settings.recorded) return recordedNodes(folders, inputFiles);
  return describeAll({
    ...loaderNodes(folders),
    ...SAMPLING_NODES,
    ...maskAndControlNodes(folders),
    ...imageNodes(inputFiles),
    ...(settings.templates && TEMPLATE_NODES),
  });
}

/** The body of /object_info. Built on each use, since tests change the settings of a running server. */
export function nodeTable(settings, inputFiles) {
  const folders = modelFolders(settings);
  const core = coreNodes(settings, folders, inputFiles);
  const added = describeAll({
    ...(folders.unet_gguf && ggufNodes(folders, core)),
    ...(folders.ultralytics && detailerNodes(folders)),
    ...(settings.partnerNode && PARTNER_NODES),
    ...settings.extraNodes,
  });
  return { ...core, ...added };
}
