import type { Family } from './model.js';

export interface Tensor {
  name: string;
  shape: number[];
}

/** How wide the text encoders' output is, which is what cross-attention and embeddings take in. */
const BY_TEXT_WIDTH: Record<number, Family> = { 768: 'sd1', 1024: 'sd2', 1280: 'sdxl', 2048: 'sdxl' };
const CROSS_ATTENTION =
  /attn2[._](?:processor\.)?to_k(?:[._]lora[._]down|\.lora_A|\.hada_w1_b)?(?:\.default)?(?:\.weight)?$/;
const EMBEDDING = /^(?:emb_params|string_to_param\.\*|clip_l)$/;

/** The first match wins, so families that borrow Flux's block names come before it. */
const BY_NAME: readonly [RegExp, Family][] = [
  [/distilled_guidance_layer/, 'chroma'],
  [/individual_token_refiner|double_blocks[._]\d+[._]img_mod[._]linear/, 'hunyuan_video'],
  [/double_stream_modulation|to_qkv_mlp_proj/, 'flux2'],
  [/(?:double|single|single_transformer)_blocks[._]\d/, 'flux'],
  [/joint_blocks[._]\d/, 'sd3'],
  [/transformer_blocks[._]\d+[._](?:img|txt)_(?:mlp|mod)/, 'qwen'],
  [/blocks[._]\d+[._]cross_attn[._][qkvo]\./, 'wan'],
  [/^clip_g$|^conditioner\.embedders\.1\./, 'sdxl'],
];
/** For LoRAs that leave cross-attention alone. */
const BY_LAYOUT: readonly [RegExp, Family][] = [
  [/(?:input|output|down|up|middle|mid)_blocks?[._].*transformer_blocks[._][1-9]/, 'sdxl'],
  [/^lora_te_text_model_encoder_layers_(?:1[2-9]|2\d)_/, 'sd2'],
  [/^lora_te_text_model|(?:down_blocks[._]0[._]attentions|input_blocks[._]1[._]1)[._]/, 'sd1'],
];

export function familyOfTensors(tensors: Tensor[]): Family | undefined {
  const first = (rules: typeof BY_NAME): Family | undefined =>
    rules.find(([pattern]) => tensors.some(({ name }) => pattern.test(name)))?.[1];
  const width = tensors.find(({ name }) => CROSS_ATTENTION.test(name) || EMBEDDING.test(name))?.shape.at(-1);
  return first(BY_NAME) ?? BY_TEXT_WIDTH[width ?? 0] ?? first(BY_LAYOUT);
}
