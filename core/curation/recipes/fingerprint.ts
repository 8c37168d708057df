import { createHash } from 'node:crypto';
import { withoutExtension } from '../../base/common/model-names.js';
import type { Recipe, RecipeLora, RecipeModel } from '../../comfy/inspect/recipe.js';

/** LoRA Manager's fingerprint: the LoRAs that have a hash or a version id, with their weights. */
export function fingerprintOf(loras: readonly RecipeLora[]): string {
  return loras
    .map((lora) => ({ id: keyOf(lora), weight: pythonRounded(lora.weight) }))
    .filter(({ id }) => id !== '')
    .sort((a, b) => Number(a.id > b.id) - Number(a.id < b.id) || Number(a.weight) - Number(b.weight))
    .map(({ id, weight }) => `${id}:${weight}`)
    .join('|');
}

/** Equal for recipes that ask for the same picture. The fingerprint alone would merge all that share their LoRAs. */
export function identityOf(recipe: Recipe): string {
  const { loras, model = {}, positive, negative, seed, steps, cfg, sampler, scheduler, width, height } = recipe;
  const named = loras.filter((lora) => !keyOf(lora)).map((lora) => `${stemOf(lora)}:${pythonRounded(lora.weight)}`);
  const prompts = [positive, negative].map((text = '') => text.replace(/\s+/g, ' '));
  const settings = [seed, steps, cfg, sampler, scheduler, width, height, recipe.clipSkip, recipe.denoise];
  const parts = [fingerprintOf(loras), named.sort(), keyOf(model) || stemOf(model), prompts, settings];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

function keyOf({ hash, versionId }: RecipeModel): string {
  return hash?.toLowerCase() || String(versionId || '');
}

function stemOf({ name, title }: RecipeModel): string {
  return withoutExtension(name ?? title ?? '').toLowerCase();
}

/** As Python prints `round(value, 2)`. */
function pythonRounded(value: number): string {
  const size = Math.abs(value);
  // Only odd eighths lie exactly halfway in binary. Python takes those to the even digit, and `toFixed` takes them up.
  const isTie = (size * 8) % 2 === 1;
  const rounded = isTie ? (Math.round(size * 50) * 2) / 100 : size;
  return (value < 0 || Object.is(value, -0) ? '-' : '') + rounded.toFixed(2).replace(/0$/, '');
}
