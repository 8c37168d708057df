import { ButtonStyle } from 'discord.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { customId } from '../custom-id.js';
import type { Row } from '../messenger.js';
import { button, row } from './controls.js';

/** A request and one of its images. Without an image, the member is asked which. */
export type Target = [requestId: string, jobId: string];

type ButtonAction = 'reroll' | 'subtle' | 'strong' | 'upscale' | 'edit' | 'info' | 'favourite' | 'delete' | 'report';

const STYLES: Partial<Record<ButtonAction, ButtonStyle.Primary | ButtonStyle.Danger>> = {
  reroll: ButtonStyle.Primary,
  delete: ButtonStyle.Danger,
};

export function resultButtons(target: Target, voice: Voice): Row[] {
  const rowOf = (...actions: ButtonAction[]): Row =>
    row(
      ...actions.map((action) => button(customId(action, ...target), voice.say(`control.${action}`), STYLES[action])),
    );
  return [rowOf('reroll', 'subtle', 'strong', 'upscale', 'edit'), rowOf('info', 'favourite', 'delete', 'report')];
}

export function retryButton(requestId: string, voice: Voice): Row {
  return row(button(customId('reroll', requestId), voice.say('control.retry')));
}
