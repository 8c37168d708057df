import { nearModelNames } from '../../base/common/model-names.js';
import { truncate } from '../../base/common/text.js';
import type { Recipe, RecipeLora, RecipeModel } from '../../comfy/inspect/recipe.js';
import type { Model } from '../../models/index/model.js';
import type { Models } from '../../models/index/models.js';
import type { PlanContext } from '../../planning/prompt/context.js';

const LABEL_LENGTH = 100;
const TYPES = { lora: ['lora'], checkpoint: ['checkpoint', 'diffusion_model'] };

export type ModelFinder = Pick<Models, 'find' | 'byHash' | 'byVersionId'>;
type Role = keyof typeof TYPES;

export interface Match<Wanted extends RecipeModel = RecipeModel> {
  wanted: Wanted;
  /** `unavailable` is in the index, but broken, excluded or on no server. */
  status: 'ready' | 'unavailable' | 'missing';
  model?: Model;
  by?: 'hash' | 'version' | 'name';
  /** The name fits, but the file's hash or version is not the recipe's. */
  differs: boolean;
  /** Near misses, which are never loaded. */
  suggestions: string[];
}

export interface Matches {
  checkpoint?: Match;
  loras: Match<RecipeLora>[];
}

/** Near misses are looked for only with a `context`, which says which may be named. */
export function matchRecipe({ model, loras }: Recipe, models: ModelFinder, context?: PlanContext): Matches {
  return {
    checkpoint: model && matchModel(model, 'checkpoint', models, context),
    loras: loras.map((lora) => matchModel(lora, 'lora', models, context)),
  };
}

export function matchModel<Wanted extends RecipeModel>(
  wanted: Wanted,
  role: Role,
  models: ModelFinder,
  context?: PlanContext,
): Match<Wanted> {
  const { hash, versionId, name } = wanted;
  const ways = {
    hash: () => hash && models.byHash(hash),
    version: () => versionId && models.byVersionId(versionId),
    // The folders are those of somebody else's machine.
    name: () => name && (models.find(role, name) ?? models.find(role, name.split(/[\\/]/).at(-1) ?? '')),
  };
  for (const by of ['hash', 'version', 'name'] as const) {
    const model = ways[by]();
    if (!model || !TYPES[role].includes(model.type)) continue;
    const status = model.servers.length > 0 && !model.broken && !model.excluded ? 'ready' : 'unavailable';
    return { wanted, status, model, by, differs: by === 'name' && isAnotherFile(wanted, model), suggestions: [] };
  }
  return { wanted, status: 'missing', differs: false, suggestions: context ? nearMisses(wanted, role, context) : [] };
}

export function labelOf({ name, title, versionId, hash }: RecipeModel): string {
  return truncate(name ?? title ?? (versionId ? `Civitai version ${versionId}` : (hash ?? '?')), LABEL_LENGTH);
}

/** Only a hash of a kind that the index holds for the file can tell. */
function isAnotherFile({ hash = '', versionId }: RecipeModel, model: Model): boolean {
  if (versionId && model.civitaiVersionId) return versionId !== model.civitaiVersionId;
  if (hash.length === 10) return model.sha256 !== null;
  return hash.length >= 12 && model.sha256 !== null && (model.autov3 ?? model.claimedAutov3) !== null;
}

function nearMisses({ name, title }: RecipeModel, role: Role, context: PlanContext): string[] {
  const typed = name ?? title;
  if (!typed || !context.models) return [];
  return role === 'lora'
    ? nearModelNames(typed, context.models.loras, context.permitsText)
    : nearModelNames(typed, context.models.checkpoints, context.permitsCheckpoint);
}
