import { ComponentType } from 'discord.js';
import type { ControlCall } from '../../bot/command.js';
import { wellFormed } from '../../core/base/common/text.js';
import type { Ticks } from '../../core/members/studio/picks.js';

export function chosen({ interaction }: ControlCall): string[] {
  return interaction.isStringSelectMenu() ? interaction.values : [];
}

/** The difference from what the member was shown, which the stored panel or the library may no longer match. */
export function ticksOf(call: ControlCall): Ticks {
  const { interaction } = call;
  const options = interaction.isStringSelectMenu() ? interaction.component.options : [];
  const before = options.filter((option) => option.default).map(({ value }) => value);
  const now = chosen(call);
  return {
    added: now.filter((value) => !before.includes(value)),
    removed: before.filter((value) => !now.includes(value)),
  };
}

/** A field of a submitted form. Empty when it was left so, or was not in the form. */
export function filledIn({ interaction }: ControlCall, id: string): string {
  const field = interaction.isModalSubmit() ? interaction.fields.fields.get(id) : undefined;
  if (field?.type === ComponentType.StringSelect) return field.values[0] ?? '';
  return field?.type === ComponentType.TextInput ? wellFormed(field.value).trim() : '';
}
