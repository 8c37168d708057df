import {
  type APIModalInteractionResponseCallbackData,
  ApplicationCommandType,
  ButtonStyle,
  ComponentType,
  MessageFlags,
} from 'discord.js';
import type { Command, MenuCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import type { Row } from '../../bot/messenger.js';
import { assertMayPost, isInTime } from '../../bot/orders.js';
import { textField } from '../../bot/views/controls.js';
import { UserError } from '../../core/base/common/errors.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { parseSelection } from '../../core/planning/prompt/selection.js';
import { STRENGTH, sourceFrom } from '../../core/rendering/uploads/pictures.js';
import type { Services } from '../../core/services.js';
import { postedPictures } from './posted-pictures.js';

const PRIVATE = 'private';

/** The form's id names the stored picture, so it can be sent after a restart, or once the message is gone. */
export function remix({ pictures }: Services): Command {
  async function menu({ interaction, actor, voice }: MenuCall): Promise<void> {
    assertMayPost(interaction, voice);
    const { targetMessage } = interaction;
    const links = postedPictures(targetMessage);
    const link = links.find(pictures.canFetch) ?? links[0];
    if (!link) throw new UserError('invalid_request', phrase('remix.noPicture'));
    const privacy = targetMessage.flags.has(MessageFlags.Ephemeral) ? [PRIVATE] : [];
    const taking = pictures.take(actor, link).then(({ picture }) => [picture.hash, ...privacy]);
    if (await isInTime(taking)) return void (await interaction.showModal(form(await taking, voice)));

    // Only a first answer can be a form, so a slow download ends in a button that opens it.
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    await interaction.editReply({ content: voice.say('remix.ready'), components: [formButton(await taking, voice)] });
  }

  return {
    definition: { type: ApplicationCommandType.Message, name: 'Remix' },
    menu,
    controls: {
      async remix(call): Promise<void> {
        const { interaction, actor, voice, args } = call;
        if (!interaction.isModalSubmit()) return void (await interaction.showModal(form(args, voice)));
        const [hash = '', privacy] = args;
        const strength = readStrength(interaction.fields.getTextInputValue('strength'));
        await call.orders.place(call, {
          selection: parseSelection({ prompt: interaction.fields.getTextInputValue('prompt') }),
          source: sourceFrom(await pictures.find(actor, hash), strength),
          isPrivate: privacy === PRIVATE || undefined,
        });
      },
    },
  };
}

/** As people write it: `0.4`, `0,4` or `40%`. */
function readStrength(typed: string): number | undefined {
  const text = typed.trim().replace(',', '.');
  if (text === '') return undefined;
  return text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
}

function formButton(args: string[], voice: Voice): Row {
  const button = { custom_id: customId('remix', ...args), label: voice.say('remix.open') };
  return {
    type: ComponentType.ActionRow,
    components: [{ type: ComponentType.Button, style: ButtonStyle.Primary, ...button }],
  };
}

function form(args: string[], voice: Voice): APIModalInteractionResponseCallbackData {
  return {
    custom_id: customId('remix', ...args),
    title: voice.say('remix.title'),
    components: [
      textField('prompt', voice.say('remix.prompt'), {
        description: voice.say('remix.promptHint'),
        isLong: true,
        required: true,
      }),
      textField('strength', voice.say('remix.strength'), {
        description: voice.say('remix.strengthHint', STRENGTH),
        value: String(STRENGTH.usual),
      }),
    ],
  };
}
