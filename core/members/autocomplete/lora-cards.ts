import { readFile, stat } from 'node:fs/promises';
import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { within } from '../../base/common/within.js';
import { phrase } from '../../base/i18n/phrases.js';
import { isMatureLevel, type Model } from '../../models/index/model.js';
import type { Models } from '../../models/index/models.js';
import { encodePreview } from '../../models/index/preview.js';
import { stemOf } from '../../models/index/records.js';
import { loraFits } from '../../planning/families/families.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import { hidesPreview } from '../../planning/guilds/previews.js';
import { MATURE_LEVELS } from '../../planning/guilds/settings-schema.js';
import { isOffered } from '../../planning/prompt/checkpoint.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import { findModel } from '../../planning/prompt/find-model.js';
import { checkpointFamily, recommendedWeight, triggersOf } from '../../planning/prompt/model-facts.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isAdultModel } from '../../rendering/generation/known-models.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Preferences } from '../preferences/preferences.js';
import { chosenFamily } from './fitting-first.js';

const MAX_TAGS = 12;
const MAX_PREVIEW_BYTES = 32 * 2 ** 20;
const DETAILS_WAIT_MS = 1000;
const LEVEL_R = 4;

/** Civitai's description is HTML, and is no part of it. */
export interface LoraCard {
  id: string;
  title: string;
  file: string;
  baseModel: string | null;
  /** Those that a prompt gets. */
  triggers: string[];
  weight: number;
  tags: string[];
  /** Their addresses, and so only for an operator. */
  servers: string[];
  /** A WebP. */
  preview: { bytes: Buffer; isMature: boolean } | 'hidden' | undefined;
}

export interface LoraCardOptions {
  planner: Planner;
  models: Models;
  guilds: Guilds;
  preferences: Preferences;
}

/** Only for a LoRA that would be offered in this place. */
export async function loraCard(options: LoraCardOptions, actor: Actor, typed: string): Promise<LoraCard> {
  const { planner, models } = options;
  const context = planner.contextFor(actor);
  const file = findModel(typed, { noun: 'LoRA', names: context.models?.loras, permits: context.permitsText });
  const found = offered(models.find('lora', file), context);
  await within(DETAILS_WAIT_MS, models.details(found));
  const model = offered(models.get(found.id), context);
  const { id, name, displayName, baseModel, servers } = model;
  const permits = (text: string): boolean => context.permitsText(text);
  return {
    ...{ id, file: name },
    servers: actor.isOperator ? servers : [],
    title: permits(displayName) ? displayName : stemOf(name),
    baseModel: baseModel && permits(baseModel) ? baseModel : null,
    triggers: triggersOf(model),
    weight: recommendedWeight(model),
    tags: model.tags.filter(permits).slice(0, MAX_TAGS),
    preview: await previewOf(options, actor, model),
  };
}

/** A picture that shows the LoRA, on a checkpoint of its family if the member's usual one is not. */
export async function loraTrial(options: LoraCardOptions, actor: Actor, id: string): Promise<Selection> {
  const context = options.planner.contextFor(actor);
  const model = offered(options.models.get(id), context);
  const usual = chosenFamily({ checkpoint: (await options.preferences.get(actor)).checkpoint }, context);
  const suits = (file: string): boolean => {
    const facts = context.modelFacts?.('checkpoint', file);
    const isTogether = facts?.servers.some((server) => model.servers.includes(server)) ?? false;
    const family = checkpointFamily(file, context);
    return isTogether && family !== undefined && loraFits(model, family) && isOffered(file, context);
  };
  const checkpoint = loraFits(model, usual) ? undefined : context.models?.checkpoints.find(suits);
  const subject = triggersOf(model).length === 0 && { character: 'random' };
  return { lora: model.name, ...subject, ...(checkpoint && { checkpoint }) };
}

function offered(model: Model | undefined, { permitsText }: PlanContext): Model {
  if (model?.type === 'lora' && permitsText(model.name)) return model;
  throw new UserError('not_found', phrase('lora.gone'));
}

async function previewOf(
  { planner, guilds }: LoraCardOptions,
  actor: Actor,
  model: Model,
): Promise<LoraCard['preview']> {
  const { preview, flags } = model;
  if (!preview) return undefined;
  // An unrated picture is probably one of the samples, so it counts as the most mature of them.
  const level = preview.level || flags.matureLevel | (isAdultModel(model) ? LEVEL_R : 1);
  const rating = MATURE_LEVELS[Math.floor(Math.log2(level))];
  const isMature = isMatureLevel(level);
  const mayBeMature = planner.allowsAdult(actor) && !flags.poi && !flags.minor && !flags.sfwOnly;
  if (!rating || hidesPreview(guilds, actor, rating) || (isMature && !mayBeMature)) return 'hidden';
  // A video, a damaged picture or an unplugged drive costs the card only its preview.
  const bytes = await readPreview(preview.path).catch(() => undefined);
  return bytes && { bytes, isMature };
}

async function readPreview(path: string): Promise<Buffer | undefined> {
  const stats = await stat(path);
  return stats.isFile() && stats.size <= MAX_PREVIEW_BYTES ? encodePreview(await readFile(path)) : undefined;
}
