import { type APILabelComponent, ComponentType, type ModalSubmitInteraction } from 'discord.js';
import { labelled, selectField, textField } from '../../bot/views/controls.js';
import type { Actor } from '../../core/base/access/actor.js';
import { withoutUndefined } from '../../core/base/common/loose.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Step } from '../../core/planning/prompt/plan.js';
import { parseSelection } from '../../core/planning/prompt/selection.js';
import { DIRECTIONS } from '../../core/rendering/generation/margins.js';
import type { StepAsked } from '../../core/rendering/generation/steps.js';
import { type Pictures, sourceFrom } from '../../core/rendering/uploads/pictures.js';

const SHAPES = ['16:9', '3:2', '1:1', '2:3', '9:16'];

export function wayField(voice: Voice): APILabelComponent {
  return selectField('way', voice.say('step.field.way'), [
    ...DIRECTIONS.map((value, at) => ({ value, label: voice.say(`step.way.${value}`), default: at === 0 })),
    ...SHAPES.map((aspect) => ({ value: aspect, label: voice.say('step.way.shape', { aspect }) })),
  ]);
}

export function secondPictureField(voice: Voice): APILabelComponent {
  const component = {
    type: ComponentType.FileUpload,
    custom_id: 'second',
    required: false,
    min_values: 0,
    max_values: 1,
  } as const;
  return labelled(component, voice.say('step.field.second'));
}

/** Empty for a step that has nothing to ask. */
export function fieldsOf(step: Step, voice: Voice): APILabelComponent[] {
  if (step === 'cutout') return [];
  const label = voice.say(`step.field.${step}`);
  const words = textField('prompt', label, { isLong: true, required: step === 'change' });
  const sets = (['usual', 'all'] as const).map((value, at) => ({
    value,
    label: voice.say(`step.set.${value}`),
    default: at === 0,
  }));
  return {
    change: [words, secondPictureField(voice)],
    extend: [wayField(voice), words],
    animate: [words],
    pose: [textField('character', voice.say('step.field.character')), words],
    expressions: [selectField('set', label, sets)],
  }[step];
}

/** Reads whichever of these fields a form has. */
export async function readStepForm(
  { fields }: ModalSubmitInteraction,
  step: string,
  actor: Actor,
  pictures: Pictures,
): Promise<StepAsked> {
  const text = (id: string): string | undefined =>
    (fields.fields.has(id) && fields.getTextInputValue(id).trim()) || undefined;
  const picked = (id: string): string | undefined =>
    fields.fields.has(id) ? fields.getStringSelectValues(id)[0] : undefined;
  const upload =
    step === 'change' && fields.fields.has('second') ? fields.getUploadedFiles('second')?.first() : undefined;
  const character = text('character');
  const typed = {
    prompt: picked('set') === 'all' ? 'all' : text('prompt'),
    aspect: step === 'extend' ? picked('way') : undefined,
    character,
  };
  return {
    selection: { ...parseSelection(withoutUndefined(typed)), ...(character && { outfit: undefined, look: undefined }) },
    second: upload && sourceFrom(await pictures.take(actor, upload)),
  };
}
