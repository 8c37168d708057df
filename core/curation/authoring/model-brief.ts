import { basename } from 'node:path';
import { decodeText } from '../../base/common/decode-text.js';
import { objectOf, textOf } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import { KINDS } from '../../library/entries/kinds.js';
import { inertTags } from '../../library/entries/syntax.js';
import { companionOf, readSiblings } from '../../models/index/companions.js';
import type { Model } from '../../models/index/model.js';
import type { Models } from '../../models/index/models.js';
import { isAdultModel } from '../../rendering/generation/known-models.js';
import type { Data } from '../editing/stored.js';
import { readStart } from './overrides.js';
import { pageText } from './page-text.js';

const MAX_PAGE_BYTES = 2 * 1024 * 1024;
const MAX_PAGE_LENGTH = 6000;
const MAX_FACT_LENGTH = 1500;

/** The keys of an entry that come from its model file, and never from an LLM. */
export function keysFromModel(model: Model): Data {
  const { type, name, triggers, strength, strengthRange, flags } = model;
  const raised = { ...(isAdultModel(model) && { nsfw: true }), ...(flags.minor && { minor: true }) };
  if (type !== 'lora') return { [KINDS.checkpoint.idKey]: name, ...raised };
  const [lora_weight_min, lora_weight_max] = strength === null ? (strengthRange ?? []) : [];
  const lora_triggers = inertTags(triggers).join(', ');
  return {
    lora: { lora_name: name, lora_weight: strength ?? 1, lora_weight_min, lora_weight_max, lora_triggers },
    ...raised,
  };
}

/** What is known of a model, as a paragraph. It names no folder of this machine. */
export async function describeModel(model: Model, models: Models): Promise<string> {
  const sidecar = await models.sidecar(model);
  const civitai = objectOf(sidecar.civitai);
  const descriptions = [civitai.description, sidecar.modelDescription ?? objectOf(civitai.model).description];
  const facts = {
    File: basename(model.name),
    Name: model.displayName,
    'Base model': model.baseModel,
    'Trigger words, which are added for you': model.triggers,
    Tags: model.tags,
    'Commonest training captions': model.trainingTags,
    Notes: model.notes,
    Description: pageText(textOf(descriptions)),
  };
  const lines = Object.entries(facts).map(([label, value]) => [label, truncate(textOf(value), MAX_FACT_LENGTH)]);
  const known = [...lines, ['Its web page', await pageBeside(model)]].filter(([, text]) => text);
  const heading = `Reference material on the ${model.type === 'lora' ? 'LoRA' : 'checkpoint'}:`;
  return [heading, ...known.map((line) => line.join(': '))].join('\n');
}

/** A page that cannot be read is only a hint lost. */
async function pageBeside({ path }: Model): Promise<string> {
  try {
    const page = path && companionOf(path, ['.html', '.htm'], readSiblings(path));
    return page ? truncate(pageText(decodeText(await readStart(page, MAX_PAGE_BYTES))), MAX_PAGE_LENGTH) : '';
  } catch {
    return '';
  }
}
