import type { SlashCommandBuilder } from 'discord.js';
import type { SlashCall } from '../../bot/command.js';
import { UserError } from '../../core/base/common/errors.js';
import { ENGLISH, phrase } from '../../core/base/i18n/phrases.js';
import type { Selection } from '../../core/planning/prompt/selection.js';
import type { Order } from '../../core/rendering/generation/generation.js';
import { USES } from '../../core/rendering/generation/steps.js';
import { STRENGTH, sourceFrom } from '../../core/rendering/uploads/pictures.js';
import type { Services } from '../../core/services.js';

export function addPictureOptions(builder: SlashCommandBuilder): SlashCommandBuilder {
  builder
    .addAttachmentOption((option) => option.setName('image').setDescription('A picture to start from'))
    .addStringOption((option) =>
      option
        .setName('use')
        .setDescription('What to do with the image')
        .addChoices(USES.map((value) => ({ name: `${value}: ${ENGLISH[`step.about.${value}`]}`, value }))),
    )
    .addNumberOption((option) =>
      option
        .setName('strength')
        .setDescription(`How much of the image changes, from ${STRENGTH.least} (a little) to ${STRENGTH.most} (all)`)
        .setMinValue(STRENGTH.least)
        .setMaxValue(STRENGTH.most),
    )
    .addAttachmentOption((option) =>
      option.setName('mask').setDescription('Redraws the image only where this is white or transparent'),
    );
  return builder;
}

/** The work of taking in the picture and putting it to its use, if either was given. */
export function readPicture(
  { interaction: { options }, actor }: SlashCall,
  selection: Selection,
  { pictures, steps }: Pick<Services, 'pictures' | 'steps'>,
): (() => Promise<Order>) | undefined {
  const image = options.getAttachment('image');
  const mask = options.getAttachment('mask') ?? undefined;
  const strength = options.getNumber('strength') ?? undefined;
  const use = USES.find((name) => name === options.getString('use'));
  if (!image && (mask || strength !== undefined)) throw new UserError('invalid_request', phrase('picture.missing'));
  if (!image && !use) return undefined;
  return async () => {
    const origin = image ? { picture: sourceFrom(await pictures.take(actor, image, mask), strength) } : undefined;
    return steps.order(actor, use ?? 'redraw', origin, { selection });
  };
}
