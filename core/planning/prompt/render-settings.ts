import { booleanOf, listOf, numberOf, textOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { OwnSettings } from '../../comfy/workflows/bind.js';
import type { Entry } from '../../library/entries/entry.js';
import type { FamilySettings } from '../families/descriptors.js';
import type { RenderPlan } from './plan.js';
import { LIMITS, selectionSchema } from './selection.js';
import { ratioOf, resolveSize, type Size } from './size.js';
import { isRandom, type Request } from './slots.js';

/** For a model of no known family. */
const DEFAULTS = { side: 1024, steps: 25, cfg: 5, sampler: 'euler_ancestral', scheduler: 'normal', encoder: 'sdxl' };
/** With less than this share of the pixels that it was trained on, a model draws mush. */
const SMALL = 0.5;
const RANGES = {
  width: [LIMITS.minSide, LIMITS.maxSide],
  height: [LIMITS.minSide, LIMITS.maxSide],
  steps: [1, LIMITS.maxSteps],
  cfg: [0, LIMITS.maxCfg],
  count: [1, LIMITS.maxCount],
} as const;

type RenderSettings = Omit<
  RenderPlan,
  | 'version'
  | 'pictures'
  | 'positive'
  | 'negative'
  | 'face'
  | 'hand'
  | 'loras'
  | 'checkpoint'
  | 'seed'
  | 'workflow'
  | 'entries'
  | 'warnings'
>;

/** Each setting comes from the selection, else the preset, else the checkpoint's entry, else the workflow, else the family. */
export function resolveSettings(
  request: Request,
  checkpoint: Entry | undefined,
  warnings: Set<Sentence>,
  own: OwnSettings = {},
  family: FamilySettings = {},
): RenderSettings {
  const usual = { ...DEFAULTS, ...family };
  const { selection, preset } = request;
  const data = checkpoint?.data ?? {};
  const setting = (key: 'steps' | 'cfg'): number =>
    selection[key] ??
    storedNumber(preset, key, warnings) ??
    storedNumber(checkpoint, key, warnings) ??
    own[key] ??
    usual[key];
  const chosen = chosenSampling(request, checkpoint);
  const clipSkip = selection.clip_skip ?? numberOf(preset?.data.clip_skip) ?? numberOf(data.clip_skip) ?? 0;
  const vae = textOf(data.vae);
  const encoders = listOf(data.text_encoders).map(withForwardSlashes);
  return {
    ...sizeOf(request, checkpoint, warnings, { width: own.width ?? usual.side, height: own.height ?? usual.side }),
    steps: setting('steps'),
    cfg: setting('cfg'),
    sampler: chosen.sampler || own.sampler || usual.sampler,
    scheduler: chosen.scheduler || own.scheduler || usual.scheduler,
    vae: vae === '' || vae.toLowerCase() === 'integrated' ? null : withForwardSlashes(vae),
    // ComfyUI writes clip skip as -2 and everyone else as 2.
    clipSkip: Math.min(Math.round(Math.abs(clipSkip)), LIMITS.maxClipSkip) || null,
    vPrediction: booleanOf(data.v_prediction) ?? family.vPrediction ?? false,
    textEncoders:
      encoders.length > 0 ? { files: encoders, type: textOf(data.text_encoder_type) || DEFAULTS.encoder } : null,
  };
}

/** Each is empty when nobody chose one. */
export function chosenSampling(
  { selection, preset }: Request,
  checkpoint: Entry | undefined,
): Pick<RenderPlan, 'sampler' | 'scheduler'> {
  return {
    sampler: selection.sampler || textOf(preset?.data.sampler) || textOf(checkpoint?.data.sampler_name),
    scheduler: selection.scheduler || textOf(preset?.data.scheduler) || textOf(checkpoint?.data.scheduler),
  };
}

/** A number from an entry's file, held to the limits that a selection has. */
export function storedNumber(
  entry: Entry | undefined,
  key: keyof typeof RANGES,
  warnings: Set<Sentence>,
): number | undefined {
  const written = numberOf(entry?.data[key]);
  if (!entry || written === undefined) return undefined;
  const [least, most] = RANGES[key];
  const used = Math.min(Math.max(key === 'cfg' ? written : Math.round(written), least), most);
  if (used !== written)
    warnings.add(phrase('plan.numberLimited', { kind: entry.kind, name: entry.name, key, written, used }));
  return used;
}

export function storedSeed(preset: Entry | undefined, warnings: Set<Sentence>): string | undefined {
  const written = textOf(preset?.data.seed);
  // Other tools write -1 for a new seed each time.
  if (written === '' || written === '-1' || isRandom(written)) return undefined;
  if (selectionSchema.shape.seed.safeParse(written).success) return written;
  warnings.add(phrase('plan.presetSeed', { seed: written, most: String(LIMITS.maxSeed) }));
  return undefined;
}

function sizeOf(
  request: Request,
  checkpoint: Entry | undefined,
  warnings: Set<Sentence>,
  usual: Size,
): Size & Pick<RenderPlan, 'samplePixels'> {
  const native = {
    width: storedNumber(checkpoint, 'width', warnings) ?? usual.width,
    height: storedNumber(checkpoint, 'height', warnings) ?? usual.height,
  };
  const size = askedSize(request, warnings, native);
  const nativePixels = native.width * native.height;
  return size.width * size.height < nativePixels * SMALL ? { ...size, samplePixels: nativePixels } : size;
}

function askedSize({ selection, preset, usualAspect }: Request, warnings: Set<Sentence>, native: Size): Size {
  // The preset's width and height would override the aspect that was asked for.
  if (selection.aspect) return resolveSize(selection, native);

  let aspect = textOf(preset?.data.aspect);
  if (aspect && ratioOf(aspect) === undefined) {
    warnings.add(phrase('plan.presetAspect', { aspect }));
    aspect = '';
  }
  const width = selection.width ?? storedNumber(preset, 'width', warnings);
  const height = selection.height ?? storedNumber(preset, 'height', warnings);
  return resolveSize({ aspect: aspect || (width || height ? '' : usualAspect), width, height }, native);
}
