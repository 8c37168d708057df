import { describe, expect, it } from 'vitest';
import { describeModel } from '../../../../core/models/index/records.js';
import { factsOfSidecar } from '../../../../core/models/index/sidecar-facts.js';
import { ARCHITECTURES, TUNINGS, withVariants } from '../../../../core/planning/families/descriptors.js';
import { familyById, familyOf, loraFits } from '../../../../core/planning/families/families.js';
import { readTensors } from '../../../../core/planning/families/recognise.js';

type Shapes = Record<string, number[]>;

function indexed(name: string, shapes: Shapes = {}, label?: string, headerLabel?: string) {
  const tensors = Object.entries(shapes).map(([name, shape]) => ({ name, shape }));
  const header = { ...readTensors(tensors), baseModel: headerLabel };
  const sidecar = factsOfSidecar({ base_model: label });
  return describeModel({ id: name, type: 'checkpoint', name, servers: [], header, sidecar });
}

const unet = (width: number) => ({
  'model.diffusion_model.input_blocks.4.1.transformer_blocks.0.attn2.to_k.weight': [640, width],
});
const FLUX = { 'double_blocks.0.img_attn.norm.key_norm.scale': [128], 'vector_in.in_layer.weight': [3072, 768] };
const FLUX_DEV = { ...FLUX, 'guidance_in.in_layer.weight': [3072, 256] };
const flux2 = (rows: number) => ({ ...FLUX, 'double_stream_modulation_img.lin.weight': [rows, rows / 6] });
const Z_IMAGE = { 'cap_embedder.1.weight': [3840, 2560] };
const QWEN = { 'txt_norm.weight': [3584] };
const WAN = { 'head.modulation': [1, 2, 5120] };
const LTX = {
  'adaln_single.emb.timestep_embedder.linear_1.bias': [2048],
  'transformer_blocks.0.attn2.to_k.weight': [2048, 2048],
};

describe('a family by the file name alone', () => {
  it.each(
    Object.entries({
      'v1-5-pruned-emaonly': 'sd1',
      juggernaut_aftermath: 'sd1',
      realisticVisionV60B1_v51HyperVAE: 'sd1+fast-merge',
      'v2-1_768-ema-pruned': 'sd2',
      'v2-1_512-ema-pruned': 'sd2-base',
      'sd_xl_base_1.0': 'sdxl-base',
      'sd_xl_refiner_1.0': 'sdxl-refiner',
      'sd_xl_turbo_1.0_fp16': 'sdxl-turbo',
      zavychromaxl_v80: 'sdxl-base',
      ZavyChromaXL_v80: 'sdxl-base',
      hyperRealisticXL_v2: 'sdxl-base',
      hassakuXL_v13: 'sdxl',
      dreamshaperXL_v21TurboDPMSDE: 'sdxl-base+fast-merge',
      sdxl_lightning_8step: 'sdxl-base+lightning-steps',
      ponyDiffusionV6XL_v6StartWithThisOne: 'pony',
      autismmixSDXL_autismmixPony: 'pony',
      autismmixSDXL_autismmixLightning: 'sdxl+fast-merge',
      'Pony\\somebodysMix_v3': 'pony',
      'SDXL/waiIllustriousSDXL_v160': 'illustrious',
      novaAnimeXL_ilV125: 'illustrious',
      noobaiXLNAIXL_vPred10Version: 'noobai+v-prediction',
      noobaiXLNAIXL_epsilonPred11Version: 'noobai',
      'animagine-xl-4.0-opt': 'animagine',
      'sd3.5_large_fp8_scaled': 'sd3.5-large',
      'sd3.5_large_turbo': 'sd3.5-large-turbo',
      'flux1-dev-fp8': 'flux1-dev',
      'flux1-schnell-Q4_K_M': 'flux1-schnell',
      'flux1-krea-dev': 'flux1-krea',
      'flux1-dev-kontext_fp8_scaled': 'flux1-kontext',
      'flux1-fill-dev': 'flux1-fill',
      flux2_dev_fp8mixed: 'flux2-dev',
      'flux-2-klein-4b-fp8': 'flux2-klein-4b',
      'flux-2-klein-base-9b-fp8': 'flux2-klein-9b-base',
      'flux-2-klein-9b-kv-fp8': 'flux2-klein-9b-kv',
      z_image_turbo_bf16: 'z-image-turbo',
      z_image_int8_convrot: 'z-image-base',
      somebodysZImage_v2: 'z_image',
      qwen_image_fp8_e4m3fn: 'qwen-image',
      qwen_image_2512_fp8_e4m3fn: 'qwen-image-2512',
      qwen_image_edit_fp8_e4m3fn: 'qwen-image-edit',
      'Qwen-Image-Edit-2509-Q6_K': 'qwen-image-edit-2509',
      qwen_image_edit_2511_bf16: 'qwen-image-edit-2511',
      krea2_turbo_fp8_scaled: 'krea2-turbo',
      krea2_raw_bf16: 'krea2-raw',
      'anima-base-v1.0': 'anima-base',
      'Chroma1-HD-fp8mixed': 'chroma1',
      'wan2.2_i2v_high_noise_14B_fp8_scaled': 'wan2.2-i2v-high',
      'Wan2.2-T2V-A14B-LowNoise-Q4_K_M': 'wan2.2-t2v-low',
      'wan2.2_ti2v_5B_fp16': 'wan2.2-ti2v-5b',
      'wan2.1_t2v_1.3B_fp16': 'wan2.1-t2v-1.3b',
      'Wan2_1-I2V-14B-480p_fp8_e4m3fn_scaled_KJ': 'wan2.1-i2v-480p',
      'Wan2_1-I2V-ATI-14B_fp8_e4m3fn': 'wan',
      'wan2.2_fun_control_high_noise_14B_fp8_scaled': 'wan',
      'ltx-2-19b-dev-fp8': 'ltx2',
      'ltx-2.3-22b-distilled-fp8': 'ltx2.3-distilled',
      'ltx-video-2b-v0.9.5': 'ltxv-2b',
      'acestep_v1.5_xl_turbo_bf16': undefined,
      'pony-v7-base': undefined,
      pid_flux1_512_to_2048_4step_bf16: undefined,
      qwen_3_4b: undefined,
      t5xxl_fp16: undefined,
      swan_lake: undefined,
    }),
  )('%s is %s', (name, id) => {
    expect(familyOf(`${name}.safetensors`)?.id).toBe(id);
  });

  it('takes the number of steps from the name of a few-step model', () => {
    expect(familyOf('sdxl_lightning_8step.safetensors')?.settings).toMatchObject({ steps: 8, cfg: 1, side: 1024 });
  });
});

describe('a family by what the index knows', () => {
  it.each<[string, Shapes, string | undefined, string]>([
    ['ponyStyleXL', unet(768), 'Pony', 'sd1'],
    ['mix', unet(1024), undefined, 'sd2'],
    ['mix', unet(2048), 'Illustrious', 'illustrious'],
    ['ponyish', unet(2048), 'Illustrious', 'illustrious'],
    ['animagine-xl', unet(2048), 'SDXL 1.0', 'animagine'],
    ['mix', unet(2048), 'SDXL Lightning', 'sdxl-base+fast-merge'],
    ['mix', { ...unet(2048), v_pred: [0] }, 'NoobAI', 'noobai+v-prediction'],
    ['mix', {}, 'SD 1.5 LCM', 'sd1+lcm'],
    ['mix_dev', FLUX, 'Flux.1 D', 'flux1-schnell'],
    ['mix', FLUX_DEV, undefined, 'flux'],
    ['mix', FLUX_DEV, 'Flux.1 D', 'flux1-dev'],
    ['mix', FLUX_DEV, 'Flux.1 Kontext', 'flux1-kontext'],
    ['mixFill', FLUX_DEV, 'Flux.1 D', 'flux1-fill'],
    ['mix', flux2(36864), undefined, 'flux2-dev'],
    ['mix', flux2(24576), undefined, 'flux2-klein-9b-any'],
    ['mix', flux2(18432), 'Flux.2 Klein 4B-base', 'flux2-klein-4b-base'],
    ['mix', { ...FLUX, 'distilled_guidance_layer.norms.0.scale': [1] }, 'Chroma', 'chroma1'],
    ['mix', Z_IMAGE, undefined, 'z_image'],
    ['mix', Z_IMAGE, 'ZImageTurbo', 'z-image-turbo'],
    ['mix', {}, 'ZImageBase', 'z-image-base'],
    ['mix', { 'cap_embedder.1.weight': [2304, 2304] }, undefined, 'lumina'],
    ['mix', QWEN, 'Qwen', 'qwen-image'],
    ['mixEdit', QWEN, 'Qwen', 'qwen-image-edit-any'],
    ['mix', { ...QWEN, __index_timestep_zero__: [0] }, undefined, 'qwen-image-edit-2511'],
    ['mix', { 'net.llm_adapter.blocks.0.cross_attn.q_proj.weight': [1, 1] }, 'Anima', 'anima-base'],
    ['mixTurbo', { 'txtfusion.projector.weight': [1, 12] }, 'Krea 2', 'krea2-turbo'],
    ['mix_high', WAN, 'Wan Video 2.2 I2V-A14B', 'wan2.2-i2v-high'],
    ['mix', LTX, undefined, 'ltx'],
  ])('%s with %j, labelled %s, is %s', (name, shapes, label, id) => {
    expect(familyOf(name, indexed(name, shapes, label))?.id).toBe(id);
  });

  it('says so when only the architecture is known, whatever a header calls it', () => {
    const family = familyOf('mix', indexed('mix', unet(2048), undefined, 'SDXL 1.0'));
    expect(family).toMatchObject({ name: 'SDXL (variant unknown)', variantUnknown: true, reads: 'tags' });
  });

  it('fits a LoRA to its architecture and size, and one of unknown family to anything', () => {
    const fits = (label: string | undefined, id: string) => loraFits(indexed('flux', {}, label), familyById(id));
    expect([fits('Pony', 'illustrious'), fits('SD 1.5', 'illustrious')]).toEqual([true, false]);
    expect(fits('Flux.2 Klein 4B-base', 'flux2-klein-4b')).toBe(true);
    expect(fits('Flux.2 Klein 9B', 'flux2-klein-4b')).toBe(false);
    expect(fits(undefined, 'pony')).toBe(true);
  });
});

it('gives each descriptor its own id, and names only tunings that exist', () => {
  const variants = ARCHITECTURES.flatMap(withVariants);
  const ids = [...variants, ...TUNINGS].map(({ id }) => id);
  expect(ids).toEqual([...new Set(ids)]);
  expect(new Set(variants.flatMap(({ tunings }) => tunings ?? []))).toEqual(new Set(TUNINGS.map(({ id }) => id)));
});
