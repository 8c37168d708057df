// Shorthand for the entries of /object_info.

export const words = (text) => text.trim().split(/\s+/);

export const LARGEST_SIDE = 16384;

export const int = (initial, min, max) => ['INT', { default: initial, min, max }];
export const float = (initial, min, max) => ['FLOAT', { default: initial, min, max }];
export const boolean = (initial) => ['BOOLEAN', { default: initial }];
export const oneOf = (choices) => [typeof choices === 'string' ? words(choices) : choices];
export const newStyleOneOf = (options) => ['COMBO', { multiselect: false, options }];

export const [model, clip, vae, image, mask, latent, conditioning] = words(
  'MODEL CLIP VAE IMAGE MASK LATENT CONDITIONING',
).map((type) => [type]);
export const text = ['STRING', { multiline: true }];
export const prefix = ['STRING', { default: 'ComfyUI' }];
export const seed = ['INT', { default: 0, min: 0, max: 2n ** 64n - 1n, control_after_generate: true }];

export const node = (outputs, required, optional) => ({
  input: { required, ...(optional && { optional }) },
  output: outputs ? words(outputs) : [],
});
export const outputNode = (outputs, required) => ({ ...node(outputs, required), output_node: true });
