import { numberOf, withoutUndefined } from '../../../base/common/loose.js';
import { isIdentified, type RawRecipe } from '../loras.js';
import type { RecipeModel } from '../recipe.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, hashOf, itemsOf, nameOf, seedOf, sizeOf } from '../values.js';

const MARKER = 'Recipe metadata: {';

/** Separates the recipe that LoRA Manager appends from the text that the picture already had. */
export function splitAppendedRecipe(text: string): { own: string; appended?: Fields } {
  const at = text.startsWith(MARKER) ? 0 : text.lastIndexOf(`\n${MARKER}`);
  if (at < 0) return { own: text };
  const appended = fieldsOf(text.slice(text.indexOf('{', at)));
  return { own: text.slice(0, at), appended: Object.keys(appended).length > 0 ? appended : undefined };
}

/** The appended recipe wins, because its owner may have corrected it. */
export function withAppendedRecipe(own: RawRecipe | undefined, appended: Fields): RawRecipe {
  const params = fieldsOf(appended.gen_params);
  const entries = itemsOf(appended.loras).map(fieldsOf);
  const checkpoint = modelOf(fieldsOf(appended.checkpoint));
  const loras = entries
    .filter(({ exclude }) => exclude !== true)
    .map((entry) => ({
      ...modelOf(entry),
      weight: numberOf(entry.strength ?? entry.weight),
      clipWeight: numberOf(entry.clip_strength),
    }));
  return {
    generator: 'lora-manager',
    ...own,
    ...withoutUndefined({
      positive: cleanTextOf(params.prompt) || undefined,
      negative: cleanTextOf(params.negative_prompt) || undefined,
      seed: seedOf(params.seed),
      steps: countOf(params.steps),
      cfg: numberOf(params.cfg_scale),
      sampler: nameOf(params.sampler),
      scheduler: nameOf(params.scheduler),
      ...sizeOf(params.size),
      clipSkip: countOf(params.clip_skip),
      denoise: numberOf(params.denoising_strength),
      model: isIdentified(checkpoint) ? checkpoint : undefined,
    }),
    loras: entries.length > 0 ? loras : (own?.loras ?? []),
  };
}

function modelOf(entry: Fields): RecipeModel {
  return {
    name: nameOf(entry.file_name),
    hash: hashOf(entry.hash),
    versionId: countOf(entry.modelVersionId ?? entry.id),
    modelId: countOf(entry.modelId),
    title: nameOf(entry.modelName ?? entry.name),
  };
}
