import { MessageFlags } from 'discord.js';
import type { AutocompleteCall, Choice, Command, SlashCall } from '../../bot/command.js';
import { replyPrivately } from '../../bot/replies.js';
import { assertAdminOf, guildOf } from '../../core/base/access/actor.js';
import { fold, truncate } from '../../core/base/common/text.js';
import type { Services } from '../../core/services.js';
import { completeSelection } from '../options/complete.js';
import { CHOICE_LIMIT } from '../options/short-names.js';
import { changeSettings } from './changes.js';
import { adminDefinition, type ListName, SETTING_KEYS } from './definition.js';
import { changeList, completeList } from './lists.js';
import { settingsView } from './view.js';

export function admin(
  services: Pick<Services, 'guilds' | 'guildEditor' | 'planner' | 'suggestions' | 'settings'>,
): Command {
  return {
    definition: adminDefinition(),
    // So that whoever lacks the permission is told that, and not that the channel is wrong.
    isOpen: true,

    async slash(call): Promise<void> {
      const { interaction, actor, voice } = call;
      const guildId = managedGuild(call);
      const list = listOf(call);
      const isShow = interaction.options.getSubcommand() === 'show';
      // Checking a channel may mean asking Discord.
      if (interaction.options.getSubcommand() === 'posts')
        await interaction.deferReply({ flags: MessageFlags.Ephemeral });
      let keys = SETTING_KEYS;
      const settings = isShow
        ? services.guilds.settingsOf(guildId)
        : await services.guildEditor.update(actor, guildId, (current) => {
            const changes = list ? changeList(call, list, current, services) : changeSettings(call, current, services);
            keys = SETTING_KEYS.filter((key) => key in changes);
            return changes;
          });
      const isInVain = keys.includes('allow_adult') && settings.allow_adult && !services.settings.TROUPE_ALLOW_ADULT;
      const lines = [
        voice.say(isShow ? 'admin.title' : 'admin.saved'),
        ...(isInVain ? [voice.say('admin.adultOff')] : []),
      ];
      await replyPrivately(interaction, { content: lines.join('\n'), ...settingsView(settings, keys, voice) });
    },

    async autocomplete(call): Promise<Choice[]> {
      const current = services.guilds.settingsOf(managedGuild(call));
      const list = listOf(call);
      if (list) return completeList(call, list, current, services);
      const { name, value: typed } = call.interaction.options.getFocused(true);
      if (name === 'setting') {
        return SETTING_KEYS.map((key) => ({
          name: truncate(call.voice.say(`setting.${key}`), CHOICE_LIMIT),
          value: key,
        })).filter((choice) => [choice.name, choice.value].some((text) => fold(text).includes(fold(typed))));
      }
      return (await completeSelection(call, services.suggestions)).filter(({ value }) => value !== 'random');
    },
  };
}

/** A server can open the command to anybody in its integration settings, so Discord's own check is not enough. */
function managedGuild({ actor }: SlashCall | AutocompleteCall): string {
  const guildId = guildOf(actor);
  assertAdminOf(actor, guildId);
  return guildId as string;
}

function listOf({ interaction }: SlashCall | AutocompleteCall): ListName | null {
  return interaction.options.getSubcommandGroup() as ListName | null;
}
