import { numberOf } from '../../../base/common/loose.js';
import { enriched, MAX_LORAS, type RawRecipe } from '../loras.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, hashOf, itemsOf, nameOf, seedOf } from '../values.js';

export function readSwarmUi(source: Fields): RawRecipe | undefined {
  if (source.sui_image_params === undefined) return undefined;
  const params = fieldsOf(source.sui_image_params);
  const files = itemsOf(source.sui_models)
    .map(fieldsOf)
    .map(({ name, hash }) => ({ name: nameOf(name), hash: hashOf(hash) }));
  const [weights, clipWeights] = [columnOf(params.loraweights), columnOf(params.loratencweights)];
  return {
    generator: 'swarmui',
    positive: cleanTextOf(params.prompt),
    negative: cleanTextOf(params.negativeprompt),
    seed: seedOf(params.seed),
    steps: countOf(params.steps),
    cfg: numberOf(params.cfgscale),
    sampler: nameOf(params.sampler),
    scheduler: nameOf(params.scheduler),
    width: countOf(params.width),
    height: countOf(params.height),
    clipSkip: countOf(-(numberOf(params.clipstopatlayer) ?? 0)),
    denoise: numberOf(params.initimagecreativity),
    model: enriched({ name: nameOf(params.model) }, files),
    loras: columnOf(params.loras).map((name, at) =>
      enriched({ name: nameOf(name), weight: numberOf(weights[at]), clipWeight: numberOf(clipWeights[at]) }, files),
    ),
  };
}

/** A list, or its items with commas between them. */
function columnOf(value: unknown): unknown[] {
  return (typeof value === 'string' ? value.split(',') : itemsOf(value)).slice(0, MAX_LORAS);
}
