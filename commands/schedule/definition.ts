import {
  InteractionContextType,
  PermissionFlagsBits,
  SlashCommandBuilder,
  type SlashCommandSubcommandBuilder,
} from 'discord.js';
import { POSTABLE_TYPES } from '../../bot/publishing/targets.js';
import { SCHEDULE_LIMITS } from '../../core/members/schedules/schedule.js';

const DRAWING_OPTIONS = {
  preset: 'A preset to render. Without anything to draw, entries are chosen at random',
  prompt: 'Your own words, added to what the entries give',
  character: 'Who is in the picture',
  scene: 'Where they are',
  style: 'How it is drawn',
};

function add(sub: SlashCommandSubcommandBuilder): SlashCommandSubcommandBuilder {
  sub
    .setName('add')
    .setDescription('Post pictures at set times')
    .addStringOption((option) =>
      option
        .setName('kind')
        .setDescription('What to post')
        .setRequired(true)
        .addChoices(
          { name: 'The most favourited of the period', value: 'top' },
          { name: 'Fresh renders', value: 'fresh' },
          { name: 'A character spotlight', value: 'spotlight' },
        ),
    )
    .addStringOption((option) =>
      option
        .setName('when')
        .setDescription('Such as daily 18:00, friday 6pm, or cron')
        .setRequired(true)
        .setMaxLength(SCHEDULE_LIMITS.time),
    )
    .addStringOption((option) =>
      option.setName('timezone').setDescription('Such as Europe/Berlin. UTC if left out').setAutocomplete(true),
    )
    .addChannelOption((option) =>
      option
        .setName('channel')
        .setDescription('A text channel, thread or forum. This one if left out')
        .addChannelTypes(...POSTABLE_TYPES),
    )
    .addIntegerOption((option) =>
      option.setName('count').setDescription('Images in each post').setMinValue(1).setMaxValue(SCHEDULE_LIMITS.images),
    )
    .addStringOption((option) =>
      option.setName('title').setDescription('The heading of each post').setMaxLength(SCHEDULE_LIMITS.title),
    );
  for (const [name, description] of Object.entries(DRAWING_OPTIONS)) {
    sub.addStringOption((option) =>
      option
        .setName(name)
        .setDescription(description)
        .setAutocomplete(name !== 'prompt'),
    );
  }
  return sub;
}

const onOne =
  (name: string, description: string) =>
  (sub: SlashCommandSubcommandBuilder): SlashCommandSubcommandBuilder =>
    sub
      .setName(name)
      .setDescription(description)
      .addStringOption((option) =>
        option.setName('schedule').setDescription('Which schedule').setRequired(true).setAutocomplete(true),
      );

export const definition = new SlashCommandBuilder()
  .setName('schedule')
  .setDescription("Manage this server's scheduled posts")
  .setContexts(InteractionContextType.Guild)
  .setDefaultMemberPermissions(PermissionFlagsBits.ManageGuild)
  .addSubcommand(add)
  .addSubcommand((sub) => sub.setName('list').setDescription('See the schedules and their next runs'))
  .addSubcommand(onOne('pause', 'Stop a schedule for now'))
  .addSubcommand(onOne('resume', 'Start a paused schedule again'))
  .addSubcommand(onOne('run', 'Make an extra post now'))
  .addSubcommand(onOne('remove', 'Delete a schedule'));
