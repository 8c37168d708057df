import { numberOf } from '../../../base/common/loose.js';
import { type LoraMention, lorasInTags, MAX_LORAS, mergeLoras, modelNamed, type RawRecipe } from '../loras.js';
import type { Generator } from '../recipe.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, hashOf, itemsOf, nameOf, seedOf, sizeOf } from '../values.js';
import { civitaiResources, withResources } from './civitai-resources.js';
import { parseSettings } from './settings-line.js';

type Settings = Map<string, string>;

const SETTINGS_LINE = /(?:^|, ?)(?:steps|seed|cfg scale): ?-?\d/i;
const NEGATIVE = /^Negative prompt:/im;

/** The text that A1111 writes, and that most other tools can. */
export function readParameters(source: Fields): RawRecipe | undefined {
  const lines = cleanTextOf(source.parameters)?.split('\n') ?? [];
  const at = lines.findLastIndex((line) => SETTINGS_LINE.test(line) && !NEGATIVE.test(line));
  const prompts = (at < 0 ? lines : lines.slice(0, at)).join('\n');
  const split = NEGATIVE.exec(prompts);
  if (at < 0 && !split) return undefined;
  const settings = parseSettings(lines[at] ?? '');
  const positive = cleanTextOf(prompts.slice(0, split?.index));
  // Comfy Image Saver's defaults, which say nothing about the picture.
  if (positive === 'unknown' && settings.get('seed') === '0') return undefined;
  const generator = generatorOf(source, settings);
  const hashes = fieldsOf(settings.get('hashes'));
  const resources = civitaiResources(itemsOf(settings.get('civitai resources')));
  const named = mergeLoras(
    lorasInTags(positive, generator === 'a1111' ? 'clip' : 'model'),
    numberedLoras(settings),
    pairsIn(settings.get('lora weights')).map(([name, weight]) => ({ name, weight: numberOf(weight) })),
    pairsIn(settings.get('lora hashes')).map(([name, hash]) => ({ name, hash: hashOf(hash) })),
    Object.entries(hashes)
      .filter(([key]) => /^(?:lora|lyco):/i.test(key))
      .map(([key, hash]) => ({ name: nameOf(key.slice('lora:'.length)), hash: hashOf(hash) })),
  );
  // With a hires pass, the strength is that pass's.
  const hasHires = ['hires upscale', 'hires upscaler', 'hires resize'].some((key) => settings.has(key));
  return {
    generator,
    positive,
    negative: split ? cleanTextOf(prompts.slice(split.index + split[0].length)) : undefined,
    seed: seedOf(settings.get('seed')),
    steps: countOf(settings.get('steps')),
    cfg: numberOf(settings.get('cfg scale')),
    sampler: nameOf(settings.get('sampler')),
    scheduler: nameOf(settings.get('schedule type') ?? settings.get('scheduler')),
    ...sizeOf(settings.get('size')),
    clipSkip: countOf(Math.abs(numberOf(settings.get('clip skip')) ?? 0)),
    denoise: hasHires ? undefined : numberOf(settings.get('denoising strength') ?? settings.get('denoise')),
    model: {
      ...resources.model,
      ...modelNamed(settings.get('model')),
      hash: hashOf(settings.get('model hash')) ?? hashOf(hashes.model),
    },
    loras: withResources(named, resources.loras),
  };
}

function generatorOf(source: Fields, settings: Settings): Generator {
  const version = settings.get('version') ?? '';
  if (source.fooocus_scheme !== undefined || /fooocus/i.test(version)) return 'fooocus';
  if (/comfy/i.test(version)) return 'comfyui';
  if (!version && settings.has('civitai resources')) return 'civitai';
  // A1111 and its forks capitalise their samplers' names.
  return !version && /^[a-z][a-z\d_]*$/.test(settings.get('sampler') ?? '') ? 'comfyui' : 'a1111';
}

/** Reads `ink: 0.5, chalk: 1`. A name may have commas of its own. */
function pairsIn(text = ''): [name: string | undefined, value: string][] {
  const pairs: [string | undefined, string][] = [];
  let start = 0;
  for (const { 0: ending, 1: value = '', index } of text.matchAll(/: ?([\w.+-]{1,80})(?:,|$)/g)) {
    if (pairs.push([nameOf(text.slice(start, index)), value]) >= MAX_LORAS) break;
    start = index + ending.length;
  }
  return pairs;
}

/** `Lora_0 Model name` is from ComfyUI's savers, and `AddNet Model 1` from the Additional Networks extension. */
function numberedLoras(settings: Settings): LoraMention[] {
  return [...settings].flatMap(([key, value]): LoraMention[] => {
    const row = /^(lora_\d+) model name$/.exec(key)?.[1];
    if (row) {
      const weight = numberOf(settings.get(`${row} strength model`));
      const clipWeight = numberOf(settings.get(`${row} strength clip`));
      return [{ name: nameOf(value), hash: hashOf(settings.get(`${row} model hash`)), weight, clipWeight }];
    }
    const slot = /^addnet model (\d+)$/.exec(key)?.[1];
    if (!slot) return [];
    const hash = /\(([\da-f]{8,64})\)$/i.exec(value);
    const weight = numberOf(settings.get(`addnet weight a ${slot}`) ?? settings.get(`addnet weight ${slot}`));
    const clipWeight = numberOf(settings.get(`addnet weight b ${slot}`));
    return [{ name: nameOf(value.slice(0, hash?.index)), hash: hashOf(hash?.[1]), weight, clipWeight }];
  });
}
