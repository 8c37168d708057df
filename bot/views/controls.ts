import {
  type APIButtonComponentWithCustomId,
  type APIComponentInMessageActionRow,
  type APILabelComponent,
  type APISelectMenuOption,
  type APITextDisplayComponent,
  type APITextInputComponent,
  ButtonStyle,
  ComponentType,
  TextInputStyle,
} from 'discord.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Row } from '../messenger.js';

/** The most options in a select, and the most suggestions for an option. */
export const MAX_CHOICES = 25;
const BUTTONS_PER_ROW = 5;
const LABEL_LIMIT = 45;
const DESCRIPTION_LIMIT = 100;

export function button(
  id: string,
  label: string,
  style: APIButtonComponentWithCustomId['style'] = ButtonStyle.Secondary,
): APIButtonComponentWithCustomId {
  return { type: ComponentType.Button, custom_id: id, label, style };
}

export function row(...components: APIComponentInMessageActionRow[]): Row {
  return { type: ComponentType.ActionRow, components };
}

export function select(id: string, placeholder: string, options: APISelectMenuOption[], [least, most] = [1, 1]): Row {
  const counts = { min_values: least, max_values: most };
  return row({ type: ComponentType.StringSelect, custom_id: id, placeholder, options, ...counts });
}

export function textDisplay(content: string): APITextDisplayComponent {
  return { type: ComponentType.TextDisplay, content };
}

/** Asks which image of several is meant. */
export function whichImage(
  buttons: APIComponentInMessageActionRow[],
  voice: Voice,
): { content: string; components: Row[] } {
  const components: Row[] = [];
  for (let at = 0; at < buttons.length; at += BUTTONS_PER_ROW) {
    components.push(row(...buttons.slice(at, at + BUTTONS_PER_ROW)));
  }
  return { content: voice.say('control.which'), components };
}

type FieldOptions = Partial<APITextInputComponent> & { isLong?: boolean; description?: string };

/** A form's text field. It has one line and may be left empty, unless the options say otherwise. */
export function textField(id: string, label: string, options: FieldOptions = {}): APILabelComponent {
  const { isLong, description, ...input } = options;
  const style = isLong ? TextInputStyle.Paragraph : TextInputStyle.Short;
  const component = { type: ComponentType.TextInput, custom_id: id, style, required: false, ...input } as const;
  return labelled(component, label, description);
}

export function selectField(id: string, label: string, options: APISelectMenuOption[]): APILabelComponent {
  return labelled({ type: ComponentType.StringSelect, custom_id: id, options }, label);
}

/** A translation may be longer than Discord allows, which would refuse the whole form. */
export function labelled(
  component: APILabelComponent['component'],
  label: string,
  description?: string,
): APILabelComponent {
  return {
    type: ComponentType.Label,
    label: truncate(label, LABEL_LIMIT),
    description: description && truncate(description, DESCRIPTION_LIMIT),
    component,
  };
}
