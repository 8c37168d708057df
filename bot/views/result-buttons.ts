import { type APISelectMenuOption, ButtonStyle } from 'discord.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { PhraseKey } from '../../core/base/i18n/phrases.js';
import type { Step } from '../../core/planning/prompt/plan.js';
import { customId, MENU } from '../custom-id.js';
import type { Row } from '../messenger.js';
import { button, row, select } from './controls.js';

/** A request and one of its images. Without an image, the member is asked which. */
export type Target = [requestId: string, jobId: string];

/** What makes sense for one result. */
export interface Abilities {
  steps: readonly Step[];
  isStill: boolean;
  canVary: boolean;
  canSwap: boolean;
  canSaveCharacter: boolean;
  /** The server has an open contest. */
  canEnter: boolean;
}

type Item = [action: string, label: PhraseKey, isShown?: boolean];

/** Two rows: the most used as buttons, and one menu for the rest. */
export function resultControls(target: Target, able: Abilities, voice: Voice): Row[] {
  const canChange = able.steps.includes('change');
  const buttons: Item[] = [
    ['reroll', 'control.reroll'],
    ['subtle', 'control.subtle', able.canVary],
    canChange ? ['change', 'step.change'] : ['edit', 'control.edit'],
    ['upscale', 'control.upscale', able.isStill],
    ['favourite', 'control.favourite'],
  ];
  const stepOptions = able.steps
    .filter((step) => step !== 'change')
    .map((step) => ({ value: step, label: voice.say(`step.${step}`), description: voice.say(`step.about.${step}`) }));
  const before: Item[] = [
    ['edit', 'control.edit', canChange],
    ['strong', 'control.strong', able.canVary],
    ['swaps', 'control.swaps', able.canSwap],
  ];
  const after: Item[] = [
    ['characterSave', 'character.saveAs', able.canSaveCharacter],
    ['contestEnter', 'contest.enter', able.canEnter],
    ['original', 'control.original', able.isStill],
    ['info', 'control.info'],
    ['report', 'control.report'],
    ['askDelete', 'control.delete'],
  ];
  const shown = (items: Item[]): Item[] => items.filter(([, , isShown = true]) => isShown);
  const options = (items: Item[]): APISelectMenuOption[] =>
    shown(items).map(([value, label]) => ({ value, label: voice.say(label) }));
  return [
    row(
      ...shown(buttons).map(([action, label], at) =>
        button(customId(action, ...target), voice.say(label), at === 0 ? ButtonStyle.Primary : undefined),
      ),
    ),
    select(customId(MENU, ...target), voice.say('control.more'), [
      ...options(before),
      ...stepOptions,
      ...options(after),
    ]),
  ];
}

export function retryButton(requestId: string, voice: Voice): Row {
  return row(button(customId('reroll', requestId), voice.say('control.retry')));
}
