import { numberOf, withoutUndefined } from '../../base/common/loose.js';
import { withoutExtension } from '../../base/common/model-names.js';
import type { Recipe, RecipeLora, RecipeModel } from './recipe.js';
import { countOf, nameOf } from './values.js';

/** What one place in a file says about a LoRA. */
export type LoraMention = Partial<RecipeLora>;

/** A recipe as a format's reader gives it, before `inspect` tidies it. */
export type RawRecipe = Omit<Recipe, 'loras'> & { loras: LoraMention[] };

export const MAX_LORAS = 200;
const TAG = /<(?:lora|lyco):([^<>]{1,1000})>/gi;
const AIR = /^urn:air:[^:]*:([^:]*):civitai:(\d+)@(\d+)/i;

/** A1111 takes a tag's two numbers as text encoder and then model, and ComfyUI's nodes the other way round. */
export function lorasInTags(text: string | undefined, first: 'clip' | 'model'): LoraMention[] {
  return [...(text ?? '').matchAll(TAG)].slice(0, MAX_LORAS).map(([, body = '']) => {
    const [name, ...rest] = body.split(':');
    const [one, two] = rest.filter((part) => !part.includes('=')).map(numberOf);
    const named = (key: string): number | undefined =>
      numberOf(rest.find((part) => part.startsWith(`${key}=`))?.slice(key.length + 1));
    const clipWeight = named('te') ?? (first === 'clip' ? one : (two ?? one)) ?? 1;
    const weight = named('unet') ?? (first === 'clip' ? (two ?? clipWeight) : one) ?? 1;
    return { name: nameOf(name), weight, clipWeight };
  });
}

/** Civitai's `urn:air:` name for a model. */
export function airOf(value: unknown): { type: string; modelId?: number; versionId?: number } | undefined {
  const [, type, modelId, versionId] = AIR.exec(nameOf(value) ?? '') ?? [];
  return type === undefined ? undefined : { type, modelId: countOf(modelId), versionId: countOf(versionId) };
}

export function modelNamed(value: unknown): RecipeModel {
  const air = airOf(value);
  return air ? { modelId: air.modelId, versionId: air.versionId } : { name: nameOf(value) };
}

export function isIdentified({ name, hash, versionId, title }: RecipeModel): boolean {
  return [name, hash, versionId, title].some((value) => value !== undefined);
}

export function isSameModel(a: RecipeModel, b: RecipeModel): boolean {
  if (a.versionId && b.versionId) return a.versionId === b.versionId;
  if (a.hash && b.hash && (a.hash.startsWith(b.hash) || b.hash.startsWith(a.hash))) return true;
  if (!a.name || !b.name) return false;
  const [one, other] = [pathOf(a.name), pathOf(b.name)];
  return one === other || one.endsWith(`/${other}`) || other.endsWith(`/${one}`);
}

/** Adds to each model what `others` know of it. */
export function enriched<T extends RecipeModel>(model: T, others: readonly RecipeModel[]): T {
  const { name, hash, versionId, modelId, title } = others.find((other) => isSameModel(model, other)) ?? {};
  return { ...withoutUndefined({ name, hash, versionId, modelId, title }), ...withoutUndefined(model) };
}

/** Joins the lists in which a file mentions its LoRAs. Where they disagree, the earlier list wins. */
export function mergeLoras(...lists: LoraMention[][]): LoraMention[] {
  const merged: LoraMention[] = [];
  for (const list of lists) {
    const earlier = [...merged];
    for (const mention of list.slice(0, MAX_LORAS).filter(isIdentified)) {
      const known = earlier.find((other) => isSameModel(other, mention));
      if (known) Object.assign(known, { ...withoutUndefined(mention), ...known });
      else merged.push(withoutUndefined(mention));
    }
  }
  return merged;
}

function pathOf(name: string): string {
  return withoutExtension(name).replaceAll('\\', '/').toLowerCase();
}
