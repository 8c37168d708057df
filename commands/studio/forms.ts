import { type APIModalInteractionResponseCallbackData as Form, TextInputStyle } from 'discord.js';
import { selectField, textDisplay, textField } from '../../bot/views/controls.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { MAX_ENDLESS_CAP } from '../../core/members/studio/endless.js';
import type { Panel } from '../../core/members/studio/panels.js';
import { MAX_PRESET_NAME } from '../../core/members/studio/studio.js';
import { controlId } from './ids.js';

const MAX_SEARCH_LENGTH = 100;
const USUAL_CAP = 20;

export function searchForm(panel: Panel, voice: Voice): Form {
  return {
    custom_id: controlId('search', panel),
    title: voice.say('studio.search'),
    components: [textField('search', voice.say('studio.searchLabel'), { max_length: MAX_SEARCH_LENGTH })],
  };
}

export function wordsForm(panel: Panel, voice: Voice): Form {
  const { prompt, negative, lora, seed } = panel.draft.words;
  const style = TextInputStyle.Paragraph;
  return {
    custom_id: controlId('words', panel),
    title: voice.say('studio.words'),
    components: [
      textField('prompt', voice.say('edit.prompt'), {
        style,
        value: prompt,
        placeholder: voice.say('studio.wordsHint'),
      }),
      textField('negative', voice.say('edit.negative'), {
        style,
        value: negative,
        placeholder: voice.say('studio.negativeHint'),
      }),
      textField('lora', voice.say('edit.lora'), { value: lora, placeholder: voice.say('studio.loraHint') }),
      textField('seed', voice.say('edit.seed'), { value: seed, placeholder: voice.say('edit.seedHint') }),
    ],
  };
}

export function saveForm(panel: Panel, mayShare: boolean, voice: Voice): Form {
  const audience = selectField('audience', voice.say('studio.save.for'), [
    { value: 'everyone', label: voice.say('studio.save.everyone'), default: true },
    { value: 'me', label: voice.say('studio.save.me') },
  ]);
  return {
    custom_id: controlId('save', panel),
    title: voice.say('studio.save'),
    components: [
      textField('name', voice.say('studio.save.name'), { required: true, max_length: MAX_PRESET_NAME }),
      ...(mayShare ? [audience] : []),
    ],
  };
}

export function endlessForm(panel: Panel, isPrivate: boolean, voice: Voice): Form {
  const content = `${voice.say('studio.endless.about')} ${whereabouts(isPrivate, voice)}`;
  const placeholder = voice.say('studio.endless.capHint', { limit: MAX_ENDLESS_CAP });
  return {
    custom_id: controlId('endless', panel),
    title: voice.say('studio.endless'),
    components: [
      textDisplay(content),
      textField('cap', voice.say('studio.endless.cap'), { required: true, value: String(USUAL_CAP), placeholder }),
    ],
  };
}

export function whereabouts(isPrivate: boolean, voice: Voice): string {
  return voice.say(isPrivate ? 'studio.endless.toHistory' : 'studio.endless.toChannel');
}
