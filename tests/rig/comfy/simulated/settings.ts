export function withDefaults(options) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return {
    port: 0,
    renderMs: 20,
    /** Paid on top of renderMs when a prompt's checkpoint is not the loaded one. */
    loadMs: 0,
    /** The last part of renderMs, in which execution_success is out but the history is not yet written. */
    historyLagMs: 3,
    checkpoints: ['alpha.safetensors', 'beta.safetensors'],
    loras: ['ink.safetensors', 'styles/glow.safetensors'],
    diffusionModels: [],
    /** Any entry installs the GGUF loaders. */
    ggufModels: [],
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
    extraNodes: {},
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
  return {
    checkpoints: list(settings.checkpoints),
    loras: list(settings.loras),
    vae: list(settings.vaes),
    text_encoders: list(settings.textEncoders.filter((name) => !isGguf(name))),
    diffusion_models: list(settings.diffusionModels),
    embeddings: list(settings.embeddings),
    upscale_models: list(settings.upscaleModels),
    ...(settings.ggufModels.length > 0 && {
      unet_gguf: list(settings.ggufModels),
      clip_gguf: list(settings.textEncoders.filter(isGguf)),
    }),
    ...(settings.detectors.length > 0 && {
      ultralytics: list(settings.detectors),
      ultralytics_bbox: detectorsIn('bbox/'),
      ultralytics_segm: detectorsIn('segm/'),
    }),
  };
}
