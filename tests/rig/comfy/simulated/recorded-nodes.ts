import { recordedText } from '../recordings.js';
import { isUpload } from './input-values.js';

/** The model folder behind an input, by its name or, where names clash, by `Class.name`. */
const FOLDER_OF_INPUT = {
  ckpt_name: 'checkpoints',
  config_name: 'configs',
  unet_name: 'diffusion_models',
  lora_name: 'loras',
  existing_lora: 'loras',
  vae_name: 'vae',
  clip_name: 'text_encoders',
  clip_name1: 'text_encoders',
  clip_name2: 'text_encoders',
  clip_name3: 'text_encoders',
  clip_name4: 'text_encoders',
  control_net_name: 'controlnet',
  style_model_name: 'style_models',
  gligen_name: 'gligen',
  hypernetwork_name: 'hypernetworks',
  photomaker_model_name: 'photomaker',
  audio_encoder_name: 'audio_encoders',
  bg_removal_name: 'background_removal',
  'CLIPVisionLoader.clip_name': 'clip_vision',
  'FrameInterpolationModelLoader.model_name': 'frame_interpolation',
  'LTXAVTextEncoderLoader.text_encoder': 'text_encoders',
  'LatentUpscaleModelLoader.model_name': 'latent_upscale_models',
  'LoadDA3Model.model_name': 'geometry_estimation',
  'LoadMediaPipeFaceLandmarker.model_name': 'detection',
  'LoadMoGeModel.model_name': 'geometry_estimation',
  'ModelPatchLoader.name': 'model_patches',
  'OpticalFlowLoader.model_name': 'optical_flow',
  'UpscaleModelLoader.model_name': 'upscale_models',
};

/** Choices that follow the files in a list. */
const BUILT_IN_CHOICES = { vae_name: ['pixel_space'], existing_lora: ['[None]'] };
const UPLOAD_KINDS = {
  image_upload: /\.(png|jpe?g|webp|gif)$/i,
  video_upload: /\.(mp4|webm|mov|mkv)$/i,
  audio_upload: /\.(mp3|wav|flac|ogg|mp4|webm)$/i,
};

let recorded = null;

const folderOf = (className, name) => FOLDER_OF_INPUT[`${className}.${name}`] ?? FOLDER_OF_INPUT[name];
const hasChoices = ([type, options]) => Array.isArray(type) || (type === 'COMBO' && 'options' in options);

function readRecording() {
  const table = JSON.parse(recordedText('object_info.json'));
  const fileInputs = Object.entries(table).flatMap(([className, { input }]) =>
    Object.entries(input.required ?? {})
      .filter(([name, spec]) => hasChoices(spec) && (folderOf(className, name) || isUpload(spec)))
      .map(([name, spec]) => ({ className, name, spec })),
  );
  return { table, fileInputs };
}

function choicesOf({ className, name, spec }, folders, inputFiles) {
  if (!isUpload(spec)) return [...folders[folderOf(className, name)], ...(BUILT_IN_CHOICES[name] ?? [])];
  const kind = Object.keys(UPLOAD_KINDS).find((flag) => spec[1][flag]);
  return inputFiles.filter((file) => UPLOAD_KINDS[kind].test(file));
}

/** The nodes of ComfyUI 0.33.0, offering these files. Entries without a list of files are shared between servers. */
export function recordedNodes(folders, inputFiles) {
  recorded ??= readRecording();
  const table = { ...recorded.table };
  for (const fileInput of recorded.fileInputs) {
    const { className, name, spec } = fileInput;
    const choices = choicesOf(fileInput, folders, inputFiles);
    const filled = spec[0] === 'COMBO' ? ['COMBO', { ...spec[1], options: choices }] : [choices, ...spec.slice(1)];
    const { input } = table[className];
    table[className] = { ...table[className], input: { ...input, required: { ...input.required, [name]: filled } } };
  }
  return table;
}
