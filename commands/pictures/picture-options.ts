import type { SlashCommandBuilder } from '@discordjs/builders';
import type { SlashCall } from '../../bot/command.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Order } from '../../core/rendering/generation/generation.js';
import { type Pictures, STRENGTH, sourceFrom } from '../../core/rendering/uploads/pictures.js';

export function addPictureOptions(builder: SlashCommandBuilder): SlashCommandBuilder {
  builder
    .addAttachmentOption((option) => option.setName('image').setDescription('A picture to start from'))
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

/** The work of taking in the picture, if one was given. */
export function readPicture(
  { interaction: { options }, actor }: SlashCall,
  pictures: Pictures,
): (() => Promise<Order['source']>) | undefined {
  const image = options.getAttachment('image');
  const mask = options.getAttachment('mask') ?? undefined;
  const strength = options.getNumber('strength') ?? undefined;
  if (image) return async () => sourceFrom(await pictures.take(actor, image, mask), strength);
  if (mask || strength !== undefined) throw new UserError('invalid_request', phrase('picture.missing'));
  return undefined;
}
