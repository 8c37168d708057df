import {
  type APIModalInteractionResponseCallbackData,
  ApplicationCommandType,
  ButtonStyle,
  MessageFlags,
} from 'discord.js';
import { imageIdOf } from '../../bot/attachments.js';
import type { Command, ControlCall, MenuCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { assertMayPost, isInTime } from '../../bot/orders.js';
import { button, row, selectField, textField } from '../../bot/views/controls.js';
import type { Actor } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { truncate } from '../../core/base/common/text.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { canVary } from '../../core/rendering/generation/derive.js';
import type { Origin, Use } from '../../core/rendering/generation/steps.js';
import { USES } from '../../core/rendering/generation/steps.js';
import { checkedStrength, STRENGTH, sourceFrom } from '../../core/rendering/uploads/pictures.js';
import type { Services } from '../../core/services.js';
import { imagesOf } from '../results/pick.js';
import { postedPictures } from './posted-pictures.js';
import { readStepForm, secondPictureField, wayField } from './step-form.js';

const PRIVATE = 'private';
/** Opens the id of one of Troupe's own images, where an upload has its hash. */
const OWN = 'job_';
const MAX_VALUE = 4000;

/** The form's id names the stored picture, so it can be sent after a restart, or once the message is gone. */
export function remix({ pictures, records, results, steps }: Services): Command {
  async function resultAt(actor: Actor, jobId: string): Promise<Origin | undefined> {
    const found = await records.job(jobId);
    const picked = found && imagesOf(await results.open(actor, found.request.id)).find(({ job }) => job.id === jobId);
    return picked && steps.originOf(actor, picked);
  }

  async function originAt(actor: Actor, key: string): Promise<Origin> {
    if (!key.startsWith(OWN)) return { picture: sourceFrom(await pictures.find(actor, key)) };
    const origin = await resultAt(actor, key.slice(OWN.length));
    if (!origin) throw new UserError('not_found', phrase('result.gone'));
    return origin;
  }

  async function keyOf({ interaction: { targetMessage }, actor }: MenuCall): Promise<string> {
    const jobId = imageIdOf(targetMessage.attachments.first()?.name ?? '');
    const isOurs = targetMessage.author.id === targetMessage.client.user.id;
    if (isOurs && (await resultAt(actor, jobId))) return OWN + jobId;
    const links = postedPictures(targetMessage);
    const link = links.find(pictures.canFetch) ?? links[0];
    if (!link) throw new UserError('invalid_request', phrase('remix.noPicture'));
    return (await pictures.take(actor, link)).picture.hash;
  }

  async function form(
    { actor, voice }: MenuCall | ControlCall,
    args: string[],
  ): Promise<APIModalInteractionResponseCallbackData> {
    const { result } = await originAt(actor, args[0] ?? '');
    const uses: Use[] = ['redraw', ...steps.offered(actor, result?.job.plan)];
    const options = uses.map((value) => ({
      value,
      label: voice.say(`step.${value}`),
      description: voice.say(`step.about.${value}`),
      default: value === 'redraw',
    }));
    const value = result && canVary(result.job.plan) ? truncate(result.request.selection.prompt ?? '', MAX_VALUE) : '';
    return {
      custom_id: customId('remix', ...args),
      title: voice.say('remix.title'),
      components: [
        selectField('use', voice.say('step.field.use'), options),
        textField('prompt', voice.say('remix.prompt'), {
          description: voice.say('remix.promptHint'),
          isLong: true,
          value: value || undefined,
        }),
        textField('strength', voice.say('remix.strength'), {
          description: voice.say('remix.strengthHint', STRENGTH),
          value: String(STRENGTH.usual),
        }),
        ...(uses.includes('extend') ? [wayField(voice)] : []),
        ...(uses.includes('change') ? [secondPictureField(voice)] : []),
      ],
    };
  }

  async function menu(call: MenuCall): Promise<void> {
    const { interaction, voice } = call;
    assertMayPost(interaction, voice);
    const privacy = interaction.targetMessage.flags.has(MessageFlags.Ephemeral) ? [PRIVATE] : [];
    const taking = keyOf(call).then((key) => [key, ...privacy]);
    if (await isInTime(taking)) return void (await interaction.showModal(await form(call, await taking)));

    // Only a first answer can be a form, so a slow download ends in a button that opens it.
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const open = button(customId('remix', ...(await taking)), voice.say('remix.open'), ButtonStyle.Primary);
    await interaction.editReply({ content: voice.say('remix.ready'), components: [row(open)] });
  }

  return {
    definition: { type: ApplicationCommandType.Message, name: 'Remix' },
    menu,
    controls: {
      async remix(call): Promise<void> {
        const { interaction, actor, args } = call;
        if (!interaction.isModalSubmit()) return void (await interaction.showModal(await form(call, args)));
        const { fields } = interaction;
        const [key = '', privacy] = args;
        const use =
          USES.find((name) => fields.fields.has('use') && fields.getStringSelectValues('use')[0] === name) ?? 'redraw';
        const { picture, result } = await originAt(actor, key);
        const strength = use === 'redraw' ? checkedStrength(readStrength(fields.getTextInputValue('strength'))) : 1;
        const isPrivate = privacy === PRIVATE || result?.request.isPrivate || undefined;
        await call.orders.place(call, { selection: {}, isPrivate }, async () => {
          const asked = await readStepForm(interaction, use, actor, pictures);
          // The words that the form opened with describe the picture, and are no instruction.
          const isUntouched = asked.selection.prompt === result?.request.selection.prompt?.trim();
          if (isUntouched) delete asked.selection.prompt;
          return steps.order(actor, use, { picture: { ...picture, strength }, result }, asked);
        });
      },
    },
  };
}

/** As people write it: `0.4`, `0,4` or `40%`. */
function readStrength(typed: string): number {
  const text = typed.trim().replace(',', '.');
  if (text === '') return STRENGTH.usual;
  return text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
}
