import {
  type APIButtonComponentWithCustomId,
  type APIModalInteractionResponseCallbackData,
  ButtonStyle,
  subtext,
} from 'discord.js';
import { customId } from '../../bot/custom-id.js';
import { plain } from '../../bot/plain-text.js';
import { button, textField } from '../../bot/views/controls.js';
import type { ShareStatus } from '../../core/base/db/character-tables.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { OwnCharacter } from '../../core/library/own/character-store.js';
import { type CharacterForm, FORM_LIMITS, formOf } from '../../core/members/characters/character-form.js';

export const FIELDS = Object.keys(FORM_LIMITS) as (keyof CharacterForm)[];

export function summaryOf(character: OwnCharacter, limit: number): string {
  const { looks, clothes, outfits, lora } = formOf(character);
  const text = [looks, clothes, outfits.replaceAll('\n', ' · '), lora].filter(Boolean).join(' · ');
  return text && subtext(plain(text, limit));
}

export function buttonsFor(
  { id }: OwnCharacter,
  status: ShareStatus | 'private' | undefined,
  voice: Voice,
): [APIButtonComponentWithCustomId, ...APIButtonComponentWithCustomId[]] {
  const way = status === 'private' ? 'share' : 'unshare';
  return [
    button(customId('characterDraw', id), voice.say('character.draw'), ButtonStyle.Primary),
    button(customId('characterEdit', id), voice.say('control.edit')),
    ...(status && status !== 'taken_down'
      ? [button(customId('characterShare', id, way), voice.say(`character.${way}`))]
      : []),
  ];
}

export function characterForm(
  id: string,
  values: Partial<CharacterForm>,
  isNew: boolean,
  voice: Voice,
): APIModalInteractionResponseCallbackData {
  const hints: Partial<CharacterForm> = {
    ...(isNew && { name: voice.say('character.hint.name') }),
    looks: voice.say('character.hint.looks'),
    outfits: voice.say('character.hint.outfits'),
  };
  return {
    custom_id: id,
    title: voice.say(isNew ? 'character.saveAs' : 'character.editTitle'),
    components: FIELDS.map((field) =>
      textField(field, voice.say(`character.field.${field}`), {
        description: hints[field],
        value: values[field]?.slice(0, FORM_LIMITS[field]) || undefined,
        max_length: FORM_LIMITS[field],
        required: field === 'name',
        isLong: field !== 'name' && field !== 'lora',
      }),
    ),
  };
}
