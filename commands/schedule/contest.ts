import {
  ChannelType,
  channelMention,
  InteractionContextType,
  MessageFlags,
  PermissionFlagsBits,
  SlashCommandBuilder,
} from 'discord.js';
import { filesFor } from '../../bot/attachments.js';
import type { Choice, Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { BOT_UPLOAD_LIMIT } from '../../bot/destination.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, row } from '../../bot/views/controls.js';
import { ago, person } from '../../bot/views/report.js';
import { channelOf, guildOf } from '../../core/base/access/actor.js';
import { HOUR_MS } from '../../core/base/common/clock.js';
import { parseDuration } from '../../core/base/common/duration.js';
import { UserError } from '../../core/base/common/errors.js';
import { textOf } from '../../core/base/common/loose.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { CONTEST_LIMITS } from '../../core/members/schedules/contest.js';
import { SCHEDULE_LIMITS } from '../../core/members/schedules/schedule.js';
import type { Services } from '../../core/services.js';
import { completeSelection } from '../options/complete.js';
import { readSelection } from '../options/selection-options.js';
import { pickImage } from '../results/pick.js';
import { completeTimeZone } from './schedule.js';
import { scheduleText } from './view.js';

const definition = new SlashCommandBuilder()
  .setName('contest')
  .setDescription('Run picture contests')
  .setContexts(InteractionContextType.Guild)
  .setDefaultMemberPermissions(PermissionFlagsBits.ManageGuild)
  .addSubcommand((sub) =>
    sub
      .setName('start')
      .setDescription('Open a contest in a thread, now or at set times')
      .addStringOption((option) =>
        option.setName('theme').setDescription('What to draw').setRequired(true).setMaxLength(SCHEDULE_LIMITS.title),
      )
      .addStringOption((option) =>
        option.setName('closes_in').setDescription('Such as 12h, 3d or 2w').setRequired(true),
      )
      .addIntegerOption((option) =>
        option
          .setName('entries')
          .setDescription('For each member. One if left out')
          .setMinValue(1)
          .setMaxValue(CONTEST_LIMITS.entries),
      )
      .addStringOption((option) =>
        option.setName('character').setDescription('Who must be in every entry').setAutocomplete(true),
      )
      .addStringOption((option) =>
        option.setName('style').setDescription('The style that every entry must have').setAutocomplete(true),
      )
      .addChannelOption((option) =>
        option
          .setName('channel')
          .setDescription('A text channel or forum. This one if left out')
          .addChannelTypes(ChannelType.GuildText, ChannelType.GuildAnnouncement, ChannelType.GuildForum),
      )
      .addStringOption((option) =>
        option
          .setName('when')
          .setDescription('To repeat it: such as friday 6pm. Once and now if left out')
          .setMaxLength(SCHEDULE_LIMITS.time),
      )
      .addStringOption((option) =>
        option.setName('timezone').setDescription('Such as Europe/Berlin. UTC if left out').setAutocomplete(true),
      ),
  )
  .addSubcommand((sub) => sub.setName('list').setDescription('See the open contests'))
  .addSubcommand((sub) =>
    sub
      .setName('close')
      .setDescription('Close a contest now, and post its winners')
      .addStringOption((option) =>
        option.setName('contest').setDescription('Which one').setRequired(true).setAutocomplete(true),
      ),
  );

export function contest(services: Services): Command {
  const { contests, schedules, planner, suggestions, results } = services;

  async function start(call: SlashCall): Promise<string> {
    const {
      interaction: { options, channelId },
      actor,
      voice,
    } = call;
    const { character, style } = readSelection(call, planner);
    const needs = { character: textOf(character) || undefined, style: textOf(style) || undefined };
    const terms = {
      hours: parseDuration(options.getString('closes_in', true)) / HOUR_MS,
      entries: options.getInteger('entries') ?? undefined,
    };
    const [theme, when] = [options.getString('theme', true), options.getString('when')];
    const channel_id = options.getChannel('channel')?.id ?? channelId;
    if (!when) {
      const { closesAt } = await contests.start(actor, { theme, channel_id, ...terms, ...needs });
      return voice.say('contest.started', { time: ago(closesAt) });
    }
    const timezone = options.getString('timezone') ?? undefined;
    const added = await schedules.add(actor, {
      kind: 'contest',
      title: theme,
      when,
      timezone,
      channel_id,
      selection: needs,
      contest: terms,
    });
    return `${voice.say('schedule.added')}\n${scheduleText(added, voice)}`;
  }

  async function list({ actor, voice }: SlashCall): Promise<string> {
    const lines = (await contests.open(actor)).map(({ theme, threadId, channelId, closesAt, entered }) =>
      voice.say('contest.line', {
        theme: plain(theme),
        place: channelMention(threadId ?? channelId),
        time: ago(closesAt),
        count: entered,
      }),
    );
    return lines.join('\n') || voice.say('contest.none');
  }

  async function close({ interaction, actor, voice }: SlashCall): Promise<string> {
    await contests.close(actor, interaction.options.getString('contest', true).trim());
    return voice.say('contest.closing');
  }

  async function enter(call: ControlCall): Promise<void> {
    const { interaction, actor, voice, messenger, args } = call;
    const picked = await pickImage(call, results, 'contestEnter');
    if (!picked) return;
    const open = await contests.open(actor);
    const ofThread = open.find(({ threadId }) => threadId === channelOf(picked.request.actor));
    const id = args[2] ?? ofThread?.id ?? (open.length === 1 ? open[0]?.id : undefined);
    if (open.length === 0) throw new UserError('not_found', phrase('contest.none'));
    if (!id) {
      const buttons = open.map((each) =>
        button(customId('contestEnter', picked.request.id, picked.job.id, each.id), each.theme),
      );
      return replyPrivately(interaction, { content: voice.say('contest.which'), components: [row(...buttons)] });
    }
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const outcome = await contests.toggle(actor, id, picked.job.id, async (threadId, image) => {
      const files = await filesFor(services, [image], { guildId: guildOf(actor), uploadLimit: BOT_UPLOAD_LIMIT });
      const forAll = services.phrasebook.voiceFor(interaction.guildLocale ?? '');
      const content = forAll.say('contest.entry', { member: person(actor.id) });
      const components = [row(button(customId('contestVote', id, image.id), forAll.say('contest.vote')))];
      return (await messenger.post(threadId, { content, components, files }, interaction.id)).id;
    });
    await replyPrivately(interaction, plain(voice.translate(outcome)));
  }

  return {
    definition: definition.toJSON(),

    async slash(call): Promise<void> {
      // Checking a channel may take a request to Discord.
      await call.interaction.deferReply({ flags: MessageFlags.Ephemeral });
      const answer = { start, close }[call.interaction.options.getSubcommand()] ?? list;
      await replyPrivately(call.interaction, await answer(call));
    },

    async autocomplete(call): Promise<Choice[]> {
      const { name, value } = call.interaction.options.getFocused(true);
      if (name === 'timezone') return completeTimeZone(value);
      if (name !== 'contest')
        return (await completeSelection(call, suggestions)).filter((choice) => choice.value !== 'random');
      return (await contests.open(call.actor)).map(({ id, theme }) => ({ name: theme, value: id }));
    },

    controls: {
      contestEnter: enter,
      async contestVote({ interaction, actor, voice, args: [id = '', imageId = ''] }): Promise<void> {
        const stands = await contests.vote(actor, id, imageId);
        await replyPrivately(interaction, voice.say(stands ? 'contest.voted' : 'contest.unvoted'));
      },
    },
  };
}
