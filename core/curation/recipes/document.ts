import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import { UserError } from '../../base/common/errors.js';
import { booleanOf, isObject, listOf, numberOf, objectOf } from '../../base/common/loose.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import { GENERATORS, type Recipe, type RecipeLora, type RecipeModel } from '../../comfy/inspect/recipe.js';
import { decodeFile } from '../../library/entries/decode-file.js';
import { plainJson } from '../../library/entries/json-text.js';
import { parseLenientJson } from '../../library/entries/lenient-json.js';
import { BrokenFile } from '../../library/entries/problem.js';
import { withoutLoraTags } from '../../planning/prompt/lora-text.js';
import { fingerprintOf } from './fingerprint.js';
import { RECIPE_LIMITS } from './limits.js';

const DRAWN_TITLE_LENGTH = 60;

type Section = Record<string, unknown>;

/** What Troupe reads in a `.recipe.json`. Times are in milliseconds. */
export interface RecipeFacts {
  title: string;
  tags: string[];
  favourite: boolean;
  baseModel: string | null;
  source: string | null;
  createdAt: number;
  recipe: Recipe;
}

/** A `.recipe.json` as strict JSON, with every key and number as the file has it. */
export function documentIn(bytes: Buffer): string {
  if (bytes.length > RECIPE_LIMITS.documentBytes) {
    throw new UserError('too_large', 'That is no PNG, JPEG or WebP, and a .recipe.json may have at most 1 MB.');
  }
  try {
    const text = decodeFile(bytes);
    const { loras, gen_params } = objectOf(parseLenientJson(text));
    if (!Array.isArray(loras) && !isObject(gen_params)) throw new BrokenFile('It has neither loras nor gen_params.');
    return plainJson(text);
  } catch (error) {
    if (!(error instanceof BrokenFile)) throw error;
    const place = error.line ? `Line ${error.line}: ` : '';
    throw new UserError(
      'invalid_request',
      `That is no PNG, JPEG, WebP or sound .recipe.json. ${place}${error.message}`,
    );
  }
}

/** `generator`, `scheduler` and `clip_strength` are Troupe's additions to the format. */
export function documentOf(recipe: Recipe): string {
  const { model, width, height } = recipe;
  return JSON.stringify(
    {
      generator: recipe.generator,
      checkpoint: model && { type: 'checkpoint', ...entryOf(model) },
      loras: recipe.loras.map((lora) => ({
        ...entryOf(lora),
        strength: lora.weight,
        clip_strength: lora.clipWeight,
        isDeleted: false,
        exclude: false,
      })),
      gen_params: {
        prompt: recipe.positive,
        negative_prompt: recipe.negative,
        steps: recipe.steps,
        sampler: recipe.sampler,
        scheduler: recipe.scheduler,
        cfg_scale: recipe.cfg,
        seed: recipe.seed,
        size: width && height ? `${width}x${height}` : undefined,
        clip_skip: recipe.clipSkip,
        denoising_strength: recipe.denoise,
      },
      fingerprint: fingerprintOf(recipe.loras),
    },
    null,
    2,
  );
}

export function factsOf(document: string): RecipeFacts {
  const data: Section = JSON.parse(document);
  const recipe = recipeIn(data, document);
  const drawn = truncate(
    withoutLoraTags(recipe.positive ?? '')
      .replace(/\s+/g, ' ')
      .trim(),
    DRAWN_TITLE_LENGTH,
  );
  const created = new Date((numberOf(data.created_date) ?? 0) * 1000);
  return {
    title: truncate(textIn(data.title) ?? (drawn || 'Untitled'), RECIPE_LIMITS.title),
    tags: distinctTags(listOf(data.tags)),
    favourite: booleanOf(data.favorite) ?? false,
    baseModel: textIn(data.base_model) ?? null,
    source: textIn(data.source_path) ?? null,
    createdAt: created.getUTCFullYear() <= 9999 ? Math.max(created.getTime(), 0) : 0,
    recipe,
  };
}

/** Tags that differ only in case are one, spelled as it first was. */
export function distinctTags(tags: readonly string[]): string[] {
  const byKey = new Map<string, string>();
  for (const tag of tags.map((each) => wellFormed(each).trim())) {
    if (tag && !byKey.has(tag.toLowerCase())) byKey.set(tag.toLowerCase(), tag);
  }
  return [...byKey.values()];
}

function recipeIn(data: Section, document: string): Recipe {
  const params = objectOf(data.gen_params);
  const [, width, height] = /^(\d+)\s*[x×]\s*(\d+)$/i.exec(textIn(params.size) ?? '') ?? [];
  const sampler = textIn(params.sampler);
  const entries = (Array.isArray(data.loras) ? data.loras : []).filter(isObject);
  return {
    generator: GENERATORS.find((name) => name === data.generator) ?? 'lora-manager',
    positive: textIn(params.prompt),
    negative: textIn(params.negative_prompt),
    seed: seedIn(params.seed, document),
    steps: numberOf(params.steps),
    cfg: numberOf(params.cfg_scale),
    // Civitai's word for a sampler that it does not know.
    sampler: sampler === 'Undefined' ? undefined : sampler,
    scheduler: textIn(params.scheduler),
    width: numberOf(width),
    height: numberOf(height),
    clipSkip: numberOf(params.clip_skip),
    denoise: numberOf(params.denoising_strength),
    // Early files keep the checkpoint among the settings.
    model: modelIn(data.checkpoint) ?? modelIn(params.checkpoint),
    loras: entries.filter(({ exclude }) => !booleanOf(exclude)).flatMap(loraIn),
  };
}

function seedIn(value: unknown, document: string): string | undefined {
  let digits = textIn(value);
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    const root = parseTree(document);
    const node = root && findNodeAtLocation(root, ['gen_params', 'seed']);
    digits = node && document.slice(node.offset, node.offset + node.length);
  }
  return digits && /^\d+$/.test(digits) ? digits : undefined;
}

function loraIn(entry: Section): RecipeLora[] {
  const model = modelIn(entry);
  const weight = numberOf(entry.strength) ?? numberOf(entry.weight) ?? 1;
  return model ? [{ ...model, weight, clipWeight: numberOf(entry.clip_strength) }] : [];
}

function modelIn(value: unknown): RecipeModel | undefined {
  const entry: Section = typeof value === 'string' ? { file_name: value } : objectOf(value);
  const idIn = (id: unknown): number | undefined => (/^[1-9]\d{0,14}$/.test(textIn(id) ?? '') ? Number(id) : undefined);
  const model = {
    name: textIn(entry.file_name),
    hash: textIn(entry.hash)?.toLowerCase(),
    versionId: idIn(entry.modelVersionId) ?? idIn(entry.id),
    modelId: idIn(entry.modelId),
    title: textIn(entry.modelName) ?? textIn(entry.name),
  };
  return Object.values(model).some(Boolean) ? model : undefined;
}

function entryOf({ name = '', hash = '', versionId = 0, modelId, title = '' }: RecipeModel): Section {
  const file_name = withoutExtension(name);
  return { file_name, hash, modelVersionId: versionId, modelId, modelName: title, modelVersionName: '' };
}

function textIn(value: unknown): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  return wellFormed(String(value)).replace(/\r\n?/g, '\n').trim() || undefined;
}
