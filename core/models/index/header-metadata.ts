import { arrayOf, booleanOf, jsonIn, numberOf, objectOf, stringOf } from '../../base/common/loose.js';
import { architectureById, architectureOfLabel } from '../../planning/families/recognise.js';
import { autov3Of, wordsOf } from './model-values.js';
import type { HeaderFacts } from './records.js';

const MAX_TITLE_LENGTH = 300;
const TRAINING_TAGS = 10;

/** These share SDXL's tensors, so only the name of the checkpoint that was trained on tells them apart. */
const SDXL_BRANCHES: readonly [RegExp, string][] = [
  [/noob/i, 'NoobAI'],
  [/illustrious/i, 'Illustrious'],
  [/pony/i, 'Pony'],
];

/** Reads the `__metadata__` that trainers write into a safetensors header. */
export function factsOfMetadata(metadata: Record<string, unknown>): HeaderFacts {
  const phrase = wordsOf(stringOf(metadata['modelspec.trigger_phrase'])?.split(','));
  const classTokens = arrayOf(jsonIn(metadata.ss_datasets))
    .flatMap((dataset) => arrayOf(objectOf(dataset).subsets).map(objectOf))
    // Regularisation pictures show what the model should not learn.
    .filter((subset) => !booleanOf(subset.is_reg))
    .map((subset) => subset.class_tokens);
  return {
    baseModel: baseModelOf(metadata),
    title: stringOf(metadata['modelspec.title'])?.slice(0, MAX_TITLE_LENGTH),
    triggers: phrase.length > 0 ? phrase : wordsOf(classTokens),
    trainingTags: commonestTags(metadata.ss_tag_frequency),
    autov3: autov3Of(metadata.sshs_model_hash) ?? autov3Of(metadata['modelspec.hash_sha256']),
  };
}

function baseModelOf(metadata: Record<string, unknown>): string | undefined {
  const stated = stringOf(metadata['modelspec.architecture']);
  const architecture =
    architectureOfLabel(stringOf(metadata.ss_base_model_version)) ??
    architectureOfLabel(stated) ??
    (booleanOf(metadata.ss_v2) ? architectureById('sd2') : undefined);
  if (architecture?.id === 'flux' && stated?.includes('schnell')) return 'Flux.1 S';
  const trainedOn = (architecture?.id === 'sdxl' && stringOf(metadata.ss_sd_model_name)) || '';
  return SDXL_BRANCHES.find(([pattern]) => pattern.test(trainedOn))?.[1] ?? architecture?.baseModel;
}

function commonestTags(frequencies: unknown): string[] {
  const counts = new Map<string, number>();
  for (const folder of Object.values(objectOf(jsonIn(frequencies)))) {
    for (const [tag, count] of Object.entries(objectOf(folder))) {
      counts.set(tag.trim(), (counts.get(tag.trim()) ?? 0) + (numberOf(count) ?? 0));
    }
  }
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, TRAINING_TAGS);
  return wordsOf(commonest.map(([tag]) => tag));
}
