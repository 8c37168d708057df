/** The model folders of 0.33.0 that the other server lacks. */
const RECORDED_FOLDERS = `
  configs clip_vision style_models diffusers vae_approx controlnet gligen latent_upscale_models hypernetworks photomaker
  classifiers model_patches audio_encoders background_removal frame_interpolation geometry_estimation optical_flow
  detection`
  .trim()
  .split(/\s+/);

export function withDefaults(options) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const hasSampleFiles = !options.recorded && !options.files;
  return {
    port: 0,
    /** Or a function of the graph. */
    renderMs: 20,
    /** Paid on top of renderMs when a prompt's checkpoint is not the loaded one. */
    loadMs: 0,
    /** The last part of renderMs, in which execution_success is out but the history is not yet written. */
    historyLagMs: 3,
    /** Has the nodes, templates and replacements of a real ComfyUI 0.33.0, from the shared data. */
    recorded: false,
    /** Model files by ComfyUI's folder names, such as `{diffusion_models: [...]}`. They add to the lists below. */
    files: {},
    checkpoints: hasSampleFiles ? ['alpha.safetensors', 'beta.safetensors'] : [],
    loras: hasSampleFiles ? ['ink.safetensors', 'styles/glow.safetensors'] : [],
    diffusionModels: [],
    /** Any entry installs the GGUF loaders. */
    ggufModels: [],
    /** Installs the GGUF loaders, which alone can see the `.gguf` names in `files`. */
    gguf: false,
    textEncoders: [],
    vaes: [],
    /** The factor is read from the name, as in `2x-sharp.pth`, and is otherwise 4. */
    upscaleModels: [],
    embeddings: [],
    /** The `__metadata__` of model files, by their name with forward slashes. */
    metadata: {},
    /** Any entry, such as `bbox/face_yolov8m.pt`, installs FaceDetailer and its detector provider. */
    detectors: [],
    /** Classes of nodes that crash whenever they run. */
    brokenNodes: [],
    windows: false,
    /** True: always. False: never. Unset: when the prompt asks through extra_data.preview_method. */
    previews: undefined,
    imageBytes: undefined,
    /** A PNG to hand out for every picture, in place of the test pattern. */
    picture: undefined,
    extraNodes: {},
    /** Installs PartnerImage, a paid node. */
    partnerNode: false,
    /** `{index, files: {name: workflow}}`, in place of any recorded ones. False: a recorded server has none. */
    templates: undefined,
    /** The body of /node_replacements, in place of the recorded one. */
    replacements: undefined,
    /** The owner's workflows by path, such as `{'mine/a.json': workflow}`. Unset: the folder does not exist. */
    saved: undefined,
    ignoresPromptId: false,
    ...Object.fromEntries(given),
  };
}

export const spellPath = (settings, path) => (settings.windows ? path.replaceAll('/', '\\') : path);

/** What /models/{folder} lists, in the server's own spelling. */
export function modelFolders(settings) {
  const list = (names) => names.map((name) => spellPath(settings, name)).sort();
  const isGguf = (name) => name.endsWith('.gguf');
  const detectorsIn = (folder) =>
    list(settings.detectors.filter((name) => name.startsWith(folder)).map((name) => name.slice(folder.length)));
  const stored = {
    checkpoints: settings.checkpoints,
    loras: settings.loras,
    vae: settings.vaes,
    text_encoders: settings.textEncoders,
    diffusion_models: [...settings.diffusionModels, ...settings.ggufModels],
    embeddings: settings.embeddings,
    upscale_models: settings.upscaleModels,
  };
  if (settings.recorded) for (const folder of RECORDED_FOLDERS) stored[folder] = [];
  for (const [folder, names] of Object.entries(settings.files)) {
    stored[folder] = [...new Set([...(stored[folder] ?? []), ...names])];
  }
  const coreList = ([folder, names]) => [folder, list(names.filter((name) => !isGguf(name)))];
  return {
    ...Object.fromEntries(Object.entries(stored).map(coreList)),
    ...((settings.gguf || settings.ggufModels.length > 0) && {
      unet_gguf: list(stored.diffusion_models.filter(isGguf)),
      clip_gguf: list(stored.text_encoders.filter(isGguf)),
    }),
    ...(settings.detectors.length > 0 && {
      ultralytics: list(settings.detectors),
      ultralytics_bbox: detectorsIn('bbox/'),
      ultralytics_segm: detectorsIn('segm/'),
    }),
  };
}
