import { numberOf } from '../../../base/common/loose.js';
import { type LoraMention, mergeLoras, type RawRecipe } from '../loras.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, hashOf, itemsOf, nameOf, seedOf, sizeOf } from '../values.js';

/** The JSON of Fooocus and of RuinedFooocus. The prompt is the one typed, before styles. */
export function readFooocus(source: Fields): RawRecipe | undefined {
  const isSigned = [source.version, source.software, source.metadata_scheme].some((value) =>
    /fooocus/i.test(cleanTextOf(value) ?? ''),
  );
  if (!isSigned && !('base_model' in source && 'guidance_scale' in source)) return undefined;
  const combined = Object.entries(source).filter(([key]) => key.startsWith('lora_combined_'));
  return {
    generator: 'fooocus',
    positive: cleanTextOf(source.prompt),
    negative: cleanTextOf(source.negative_prompt ?? source.negative),
    seed: seedOf(source.seed),
    steps: countOf(source.steps),
    cfg: numberOf(source.guidance_scale ?? source.cfg),
    sampler: nameOf(source.sampler ?? source.sampler_name),
    scheduler: nameOf(source.scheduler),
    ...sizeOf(source.resolution ?? `${countOf(source.width)}x${countOf(source.height)}`),
    clipSkip: countOf(source.clip_skip),
    denoise: numberOf(source.denoise),
    model: { name: nameOf(source.base_model ?? source.base_model_name), hash: hashOf(source.base_model_hash) },
    loras: mergeLoras(
      itemsOf(source.loras).map(loraOf),
      combined.map(([, value]) => loraOf(cleanTextOf(value)?.split(' : '))),
    ),
  };
}

/** Fooocus writes `[name, weight, hash]`, and RuinedFooocus `[hash, "weight - name"]` or an object. */
function loraOf(entry: unknown): LoraMention {
  const { name, weight, hash } = fieldsOf(entry);
  const [first = name, second = weight, third = hash] = itemsOf(entry);
  const [, strength, file] = /^(\S+) - (.+)/.exec(cleanTextOf(second) ?? '') ?? [];
  if (file) return { name: nameOf(file), weight: numberOf(strength), hash: hashOf(first) };
  return { name: nameOf(first), weight: numberOf(second), hash: hashOf(third) };
}
