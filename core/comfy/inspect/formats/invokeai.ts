import { numberOf } from '../../../base/common/loose.js';
import type { RawRecipe } from '../loras.js';
import type { RecipeModel } from '../recipe.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, hashOf, itemsOf, nameOf, seedOf } from '../values.js';

const BRACKETED = /\[([^[\]]*)\]/g;
const DREAM_FLAGS = { s: 'steps', S: 'seed', W: 'width', H: 'height', C: 'cfg_scale', A: 'sampler' };

export function readInvokeAi(source: Fields): RawRecipe | undefined {
  if (source.invokeai_metadata === undefined) return undefined;
  const metadata = fieldsOf(source.invokeai_metadata);
  // InvokeAI counts the layers that are left out.
  const skipped = countOf(metadata.clip_skip);
  return {
    ...settingsOf(metadata),
    positive: cleanTextOf(metadata.positive_prompt),
    negative: cleanTextOf(metadata.negative_prompt),
    sampler: nameOf(metadata.scheduler),
    clipSkip: skipped && skipped + 1,
    denoise: numberOf(metadata.strength),
    model: modelOf(metadata.model),
    loras: itemsOf(metadata.loras)
      .map(fieldsOf)
      .map(({ model, lora, weight }) => ({ ...modelOf(model ?? lora), weight: numberOf(weight) })),
  };
}

/** InvokeAI 2. */
export function readSdMetadata(source: Fields): RawRecipe | undefined {
  if (source['sd-metadata'] === undefined) return undefined;
  const { image, model_weights, model_hash } = fieldsOf(source['sd-metadata']);
  const fields = fieldsOf(image);
  const prompt = Array.isArray(fields.prompt) ? fieldsOf(fields.prompt[0]).prompt : fields.prompt;
  const model = { name: nameOf(model_weights), hash: hashOf(model_hash) };
  return { ...settingsOf(fields), ...promptsOf(prompt), model };
}

/** InvokeAI's command line: `"a prompt" -s 30 -S 7`. */
export function readDream(source: Fields): RawRecipe | undefined {
  const command = cleanTextOf(source.dream);
  if (!command?.startsWith('"')) return undefined;
  const end = command.lastIndexOf('"');
  const flags = Object.entries(DREAM_FLAGS).map(([flag, key]) => [
    key,
    new RegExp(` -${flag} ?(\\S+)`).exec(command.slice(end))?.[1],
  ]);
  return { ...settingsOf(Object.fromEntries(flags)), ...promptsOf(command.slice(1, end)) };
}

function settingsOf(fields: Fields): RawRecipe {
  return {
    generator: 'invokeai',
    seed: seedOf(fields.seed),
    steps: countOf(fields.steps),
    cfg: numberOf(fields.cfg_scale),
    sampler: nameOf(fields.sampler),
    width: countOf(fields.width),
    height: countOf(fields.height),
    loras: [],
  };
}

/** The old versions keep the negative prompt in square brackets inside the positive one. */
function promptsOf(value: unknown): Pick<RawRecipe, 'positive' | 'negative'> {
  const text = cleanTextOf(value);
  const negatives = [...(text ?? '').matchAll(BRACKETED)].map(([, words]) => words);
  return {
    positive: cleanTextOf(text?.replace(BRACKETED, '')),
    negative: cleanTextOf(negatives.join(', ')) || undefined,
  };
}

function modelOf(value: unknown): RecipeModel {
  const { name, model_name, hash } = fieldsOf(value);
  return { name: nameOf(name ?? model_name), hash: hashOf(hash) };
}
