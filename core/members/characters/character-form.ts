import { UserError } from '../../base/common/errors.js';
import { listOf, objectOf, textOf } from '../../base/common/loose.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { MAX_LOOKS, USUAL_OUTFIT } from '../../library/entries/looks.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { inertTags } from '../../library/entries/syntax.js';
import { isOwnCharacterId } from '../../library/own/character-store.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import { findModel } from '../../planning/prompt/find-model.js';
import { parseLoraList } from '../../planning/prompt/lora-text.js';
import { isNone, isRandom } from '../../planning/prompt/slots.js';

export const FORM_LIMITS = { name: 50, looks: MAX_LOOKS, clothes: 1000, outfits: 3000, lora: 300 } as const;
const MAX_OUTFITS = 10;
const MAX_OUTFIT_NAME = 40;

/** A character as her owner sees and edits her. `outfits` has a line for each, as `name: clothes`. */
export type CharacterForm = Record<keyof typeof FORM_LIMITS, string>;

export function formOf({ name, data }: Entry): CharacterForm {
  const worn = Object.entries(objectOf(data.wardrobe)).map(([key, parts]) => [key, textOf(objectOf(parts).full_body)]);
  const { lora_name, lora_weight } = objectOf(data.lora);
  return {
    name,
    looks: Object.values(objectOf(data.identity)).flatMap(listOf).join(', '),
    clothes: worn.find(([key]) => key === USUAL_OUTFIT)?.[1] ?? '',
    outfits: worn.flatMap(([key, clothes]) => (key === USUAL_OUTFIT ? [] : `${key}: ${clothes}`)).join('\n'),
    lora: [lora_name, lora_weight].filter((part) => part !== undefined).join(':'),
  };
}

export function assertWithinLimits(form: Partial<CharacterForm>): void {
  for (const [field, limit] of Object.entries(FORM_LIMITS) as [keyof CharacterForm, number][]) {
    if ((form[field] ?? '').length <= limit) continue;
    throw new UserError('too_large', phrase('character.tooLong', { field: phrase(`character.field.${field}`), limit }));
  }
}

/** Commas part the characters of a picture, so a name has none. */
export function readName(typed: string): { character_name: string; name_tag: string } {
  const name = wellFormed(typed)
    .replace(/[\s,\p{Cc}\p{Cf}]+/gu, ' ')
    .trim();
  const name_tag = name.replace(/[^\p{L}\p{M}\p{N}'. -]+/gu, ' ').trim();
  if (/[\p{L}\p{N}]/u.test(name) && !isRandom(name) && !isNone(name) && !isOwnCharacterId(name))
    return { character_name: name, name_tag };
  throw new UserError('invalid_request', phrase('character.badName'));
}

export function readWardrobe({ clothes, outfits }: CharacterForm): Record<string, unknown> {
  const lines = listOf(outfits.split('\n'));
  if (lines.length > MAX_OUTFITS)
    throw new UserError('too_large', phrase('character.tooManyOutfits', { limit: MAX_OUTFITS }));
  const named = lines.map((line): [string, string] => {
    const [, name = '', worn = ''] = /^([^:：,]+)[:：](.*)$/.exec(line) ?? [];
    const [key = ''] = inertTags(name);
    const isReserved = isRandom(key) || isNone(key) || lookupKey(key) === USUAL_OUTFIT;
    if (key && key.length <= MAX_OUTFIT_NAME && !isReserved && inertTags(worn).length > 0) return [key, worn];
    throw new UserError('invalid_request', phrase('character.badOutfit', { line: truncate(line, MAX_OUTFIT_NAME) }));
  });
  const all = [[USUAL_OUTFIT, clothes], ...named].map(
    ([key, worn]) => [key, { full_body: inertTags(worn).join(', ') }] as const,
  );
  return Object.fromEntries(all.filter(([, { full_body }]) => full_body));
}

/** Only one that the member could also type into `lora:` here. */
export function readLora(typed: string, { models, permitsText }: PlanContext): Record<string, unknown> | undefined {
  const [asked, another] = parseLoraList(typed, models?.loras);
  if (!asked) return undefined;
  if (another) throw new UserError('invalid_request', phrase('character.oneLora'));
  if (!models) throw new UserError('unavailable', phrase('character.lorasUnknown'));
  const file = findModel(asked.name, { noun: 'LoRA', names: models.loras, permits: permitsText });
  if (!permitsText(file)) throw new UserError('forbidden', phrase('admit.hidden', { name: asked.name }));
  return { lora_name: file, lora_weight: asked.weight };
}
