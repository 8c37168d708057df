import { SlashCommandBuilder, type SlashCommandStringOption } from 'discord.js';
import type { Command, SlashCall } from '../bot/command.js';
import { replyPrivately } from '../bot/replies.js';
import { queueText } from '../bot/views/queue.js';
import { truncate } from '../core/base/common/text.js';
import { queueControls } from '../core/members/moderation/queue-controls.js';
import { statusOf } from '../core/rendering/queue/status.js';
import type { Services } from '../core/services.js';
import { CHOICE_LIMIT } from './options/short-names.js';

const MAX_OWN_LISTED = 10;

const serverOption = (option: SlashCommandStringOption): SlashCommandStringOption =>
  option.setName('server').setDescription('Which ComfyUI server').setRequired(true).setAutocomplete(true);

const definition = new SlashCommandBuilder()
  .setName('queue')
  .setDescription('See and manage the queue')
  .addSubcommand((sub) => sub.setName('status').setDescription('See your place and the wait'))
  .addSubcommand((sub) => sub.setName('cancel').setDescription('Cancel all your unfinished images'))
  .addSubcommand((sub) => sub.setName('pause').setDescription('Operators: start no more images'))
  .addSubcommand((sub) => sub.setName('resume').setDescription('Operators: start images again'))
  .addSubcommand((sub) =>
    sub.setName('drain').setDescription('Operators: give a server no more work').addStringOption(serverOption),
  )
  .addSubcommand((sub) =>
    sub.setName('undrain').setDescription('Operators: give a server work again').addStringOption(serverOption),
  )
  .addSubcommand((sub) => sub.setName('clear').setDescription("Operators: cancel everybody's waiting images"));

export function queue({ queue, audit, jobs, records, admission }: Services): Command {
  const controls = queueControls({ queue, audit });

  async function status({ actor, voice }: SlashCall): Promise<string> {
    const own = queue.standings().filter(({ job }) => job.ownerId === actor.id);
    const listed = own.slice(0, MAX_OWN_LISTED).map(async (standing) => ({
      ...standing,
      label: (await records.request(standing.job.requestId))?.label ?? '',
    }));
    const { images, minutes } = await admission.leftToday(actor);
    return [
      queueText(statusOf(queue), await Promise.all(listed), own.length - listed.length, voice),
      ...(images === undefined ? [] : [voice.say('queue.imagesLeft', { count: images })]),
      ...(minutes === undefined ? [] : [voice.say('queue.minutesLeft', { count: minutes })]),
    ].join('\n');
  }

  async function answer(call: SlashCall): Promise<string> {
    const { interaction, actor, voice } = call;
    const verb = interaction.options.getSubcommand();
    switch (verb) {
      case 'cancel':
        return voice.say('queue.cancelled', { count: await jobs.cancelOwn(actor) });
      case 'clear':
        return voice.say('queue.cancelled', { count: await controls.clear(actor) });
      case 'pause':
      case 'resume':
        await controls.setPaused(actor, verb === 'pause');
        return voice.say(`queue.${verb}d`);
      case 'drain':
      case 'undrain':
        await controls.setDrained(actor, interaction.options.getString('server', true), verb === 'drain');
        return voice.say(`queue.${verb}ed`);
      default:
        return status(call);
    }
  }

  return {
    definition: definition.toJSON(),
    slash: async (call) => replyPrivately(call.interaction, await answer(call)),
    // A server's name is its address, which is for operators only.
    autocomplete: ({ actor, interaction, voice }) =>
      (actor.isOperator ? queue.fleet.gpus : [])
        .map(({ id, name }, index) => ({
          name: truncate(`${voice.say('queue.server', { number: index + 1 })}: ${name}`, CHOICE_LIMIT),
          value: id.length <= CHOICE_LIMIT ? id : String(index + 1),
        }))
        .filter(({ name }) => name.toLowerCase().includes(interaction.options.getFocused().toLowerCase())),
  };
}
