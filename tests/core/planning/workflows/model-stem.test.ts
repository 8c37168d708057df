import { expect, it } from 'vitest';
import { stemOf } from '../../../../core/planning/workflows/model-stem.js';

it.each([
  ['z_image_turbo_bf16.safetensors', 'Z\\Z-Image-Turbo_fp8_e4m3fn_scaled.safetensors'],
  ['z_image_turbo_bf16.safetensors', 'z_image_turbo_int8_convrot.safetensors'],
  ['z_image_turbo_bf16.safetensors', 'z-image-turbo-UD-Q4_K_XL.gguf'],
  ['flux2_dev_fp8mixed.safetensors', 'flux2-dev-Q6_K.gguf'],
  ['flux1-dev.safetensors', 'flux1-dev-fp8-e5m2.safetensors'],
  ['flux1-dev.safetensors', 'flux1-dev-IQ4_NL.gguf'],
  ['wan2.2_i2v_high_noise_14B_fp8_scaled.safetensors', 'wan2.2_i2v_high_noise_14B_Q5_1.gguf'],
  ['t5xxl_fp16.safetensors', 't5-v1_1-xxl-encoder-Q8_0.gguf'],
  ['gpt_oss_20b_nvfp4.safetensors', 'gpt_oss_20b_bf16.safetensors'],
])('takes %s and %s for one model', (one, other) => {
  expect(stemOf(other)).toBe(stemOf(one));
});

it.each([
  ['z_image_turbo_bf16.safetensors', 'z_image_bf16.safetensors'],
  ['qwen_3_4b.safetensors', 'qwen_3_8b_fp8mixed.safetensors'],
  ['qwen_image_edit_2509_fp8_e4m3fn.safetensors', 'qwen_image_edit_2511_bf16.safetensors'],
  ['flux-2-klein-4b.safetensors', 'flux-2-klein-base-4b.safetensors'],
  ['flux1-dev.safetensors', 'flux1-dev-bnb-nf4.safetensors'],
  ['flux1-dev.safetensors', 'svdq-int4-flux1-dev.safetensors'],
  ['fp16.safetensors', 'bf16.safetensors'],
])('keeps %s and %s apart', (one, other) => {
  expect(stemOf(other)).not.toBe(stemOf(one));
});
