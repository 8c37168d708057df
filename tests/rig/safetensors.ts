import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export type Shapes = Record<string, number[]>;

const UNET_BLOCK = 'attentions_0_transformer_blocks_0_attn2_to_k.lora_down.weight';

/** A tensor or two that mark a LoRA of each family. */
export const LORA_TENSORS = {
  sd1: { [`lora_unet_down_blocks_0_${UNET_BLOCK}`]: [1, 768] },
  sd2: { [`lora_unet_down_blocks_0_${UNET_BLOCK}`]: [1, 1024] },
  sdxl: { 'lora_unet_input_blocks_4_1_transformer_blocks_0_attn2_to_k.lora_down.weight': [1, 2048] },
  sd3: { 'lora_unet_joint_blocks_0_x_block_attn_qkv.lora_down.weight': [1, 1536] },
  flux: { 'lora_unet_double_blocks_0_img_attn_qkv.lora_down.weight': [1, 3072] },
} satisfies Record<string, Shapes>;

export interface ModelFile {
  /** `sdxl` unless told. */
  family?: keyof typeof LORA_TENSORS;
  /** In place of the family's. */
  tensors?: Shapes;
  metadata?: Record<string, string>;
  /** Files with the same tensors and `content` have the same AutoV3. */
  content?: string;
}

/** A small, valid safetensors file. */
export function safetensors({ family = 'sdxl', tensors, metadata, content = 'weights' }: ModelFile = {}): Buffer {
  const header: Record<string, unknown> = metadata ? { __metadata__: metadata } : {};
  let end = 0;
  for (const [name, shape] of Object.entries<number[]>(tensors ?? LORA_TENSORS[family])) {
    const start = end;
    end += shape.reduce((product, length) => product * length, 2);
    header[name] = { dtype: 'F16', shape, data_offsets: [start, end] };
  }
  const json = Buffer.from(JSON.stringify(header));
  const padding = Buffer.alloc(-json.length & 7, ' ');
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(json.length + padding.length));
  return Buffer.concat([length, json, padding, Buffer.alloc(end, createHash('sha256').update(content).digest())]);
}

export function hashesOf(file: Buffer) {
  const digest = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');
  return { sha256: digest(file), autov3: digest(file.subarray(8 + Number(file.readBigUInt64LE()))).slice(0, 12) };
}

/** Writes a model, unlike any at another path unless `content` is given, and its `.metadata.json` if there is one. */
export function writeModel(path: string, { sidecar, ...file }: ModelFile & { sidecar?: object } = {}) {
  const bytes = safetensors({ content: path, ...file });
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  if (sidecar) writeFileSync(path.replace(/\.\w+$/, '.metadata.json'), JSON.stringify(sidecar));
  return { path, bytes, ...hashesOf(bytes) };
}
