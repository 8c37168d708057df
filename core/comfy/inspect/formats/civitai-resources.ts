import { numberOf } from '../../../base/common/loose.js';
import { fold } from '../../../base/common/text.js';
import { airOf, type LoraMention, MAX_LORAS, mergeLoras } from '../loras.js';
import type { RecipeModel } from '../recipe.js';
import { cleanTextOf, countOf, fieldsOf, nameOf } from '../values.js';

const LORA_TYPE = /^(?:lora|locon|lycoris|dora)$/i;
const CHECKPOINT_TYPE = /^(?:checkpoint|model|diffusion_?model|unet)$/i;
const COMPARED_LENGTH = { least: 4, most: 200 };

/** Where Civitai gives no types, the checkpoint comes first and what has a strength is taken for a LoRA. */
export function civitaiResources(list: unknown[]): { model?: RecipeModel; loras: LoraMention[] } {
  const resources = list.slice(0, MAX_LORAS).map((entry, index) => {
    const fields = fieldsOf(entry);
    const air = airOf(fields.air);
    const weight = numberOf(fields.weight ?? fields.strength);
    let assumed = weight === undefined ? '' : 'lora';
    if (index === 0 && (weight ?? 1) === 1) assumed = 'checkpoint';
    const model = {
      versionId: countOf(fields.modelVersionId) ?? air?.versionId,
      modelId: countOf(fields.modelId) ?? air?.modelId,
      title: nameOf(fields.modelName),
    };
    return { type: cleanTextOf(fields.type) ?? air?.type ?? assumed, model, weight };
  });
  return {
    model: resources.find(({ type }) => CHECKPOINT_TYPE.test(type))?.model,
    loras: resources.filter(({ type }) => LORA_TYPE.test(type)).map(({ model, weight }) => ({ ...model, weight })),
  };
}

/**
 * Resources have titles and no file names. One is taken for a named LoRA when each is the other's only match: by
 * spelling or else, if both lists are equally long, by weight. The rest are LoRAs of their own.
 */
export function withResources(named: LoraMention[], resources: LoraMention[]): LoraMention[] {
  const spellings = new Map([...named, ...resources].map((lora) => [lora, spellingOf(lora)]));
  const bySpelling = (a: LoraMention, b: LoraMention): boolean => {
    const [one, other] = [spellings.get(a), spellings.get(b)];
    if (!one || !other) return false;
    // A short name turns up inside others by chance.
    const isShort = Math.min(one.length, other.length) < COMPARED_LENGTH.least;
    return isShort ? one === other : one.includes(other) || other.includes(one);
  };
  const byWeight = (a: LoraMention, b: LoraMention): boolean =>
    named.length === resources.length && a.weight === b.weight;
  const [files, left] = [new Set(named), new Set(resources)];
  const paired: LoraMention[] = [];
  for (const matches of [bySpelling, byWeight]) {
    for (const resource of left) {
      const [file, rival] = [...files].filter((other) => matches(other, resource));
      if (!file || rival || [...left].filter((other) => matches(file, other)).length > 1) continue;
      paired.push({ ...resource, name: file.name });
      files.delete(file);
      left.delete(resource);
    }
  }
  return mergeLoras(named, [...paired, ...left]);
}

function spellingOf({ name, title }: LoraMention): string {
  return fold((name ?? title ?? '').slice(0, COMPARED_LENGTH.most)).replaceAll(' ', '');
}
