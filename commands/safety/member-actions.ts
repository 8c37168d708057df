import { ButtonStyle, MessageFlags } from 'discord.js';
import type { SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import type { View } from '../../bot/messenger.js';
import { plain } from '../../bot/plain-text.js';
import { button, row } from '../../bot/views/controls.js';
import { ago, person } from '../../bot/views/report.js';
import { parseDuration } from '../../core/base/common/duration.js';
import type { Services } from '../../core/services.js';
/** What a moderator does to one member, by subcommand. Each gives the answer to show. */
export function memberActions({ moderation }: Pick<Services, 'moderation'>): Record<string, Action> {
  const { bans } = moderation;
  return {
    async ban({ interaction: { options }, actor, voice }, guildId, id): Promise<string> {
      const length = options.getString('for');
      const endsAt = length ? Date.now() + parseDuration(length) : undefined;
      const { cancelled } = await bans.add(actor, guildId, id, options.getString('reason') ?? '', { endsAt });
      const banned = voice.say('moderate.banned', { member: person(id), count: cancelled });
      return endsAt ? `${banned} ${voice.say('moderate.until', { time: ago(endsAt) })}` : banned;
    },

    async unban({ actor, voice }, guildId, id): Promise<string> {
      await bans.lift(actor, guildId, id);
      return voice.say('moderate.unbanned', { member: person(id) });
    },

    async warn({ interaction, actor, voice, messenger }, guildId, id): Promise<string> {
      const reason = interaction.options.getString('reason', true);
      const count = await bans.warn(actor, guildId, id, reason);
      await interaction.deferReply({ flags: MessageFlags.Ephemeral });
      const content = voice.say('moderate.warning', {
        server: plain(interaction.guild?.name ?? ''),
        reason: plain(reason),
      });
      const sending = messenger
        .openDm(id)
        .then((dm) => messenger.post(dm, { content, components: [] }, interaction.id));
      const wasHeard = await sending.then(Boolean, () => false);
      return voice.say(wasHeard ? 'moderate.warned' : 'moderate.warnedUnheard', { member: person(id), count });
    },

    async purge({ actor, voice }, guildId, id): ReturnType<Action> {
      const count = await moderation.countImages(actor, guildId, id);
      return {
        content: voice.say('moderate.askPurge', { member: person(id), count }),
        components: [row(button(customId('purge', id), voice.say('mydata.yes'), ButtonStyle.Danger))],
      };
    },
  };
}

type Action = (call: SlashCall, guildId: string, memberId: string) => Promise<string | Omit<View, 'files'>>;
