import { MessageFlags } from 'discord.js';
import type { AutocompleteCall, Choice, Command, SlashCall } from '../../bot/command.js';
import { replyPrivately } from '../../bot/replies.js';
import { type Actor, guildOf } from '../../core/base/access/actor.js';
import { fold, truncate } from '../../core/base/common/text.js';
import type { ScheduleKind } from '../../core/base/db/schedule-tables.js';
import { SCHEDULE_LIMITS, type Schedule } from '../../core/members/schedules/schedule.js';
import type { Services } from '../../core/services.js';
import { completeSelection } from '../options/complete.js';
import { readSelection } from '../options/selection-options.js';
import { CHOICE_LIMIT } from '../options/short-names.js';
import { definition } from './definition.js';
import { listTexts, nameOf, scheduleText } from './view.js';

export function schedule({
  schedules,
  planner,
  suggestions,
}: Pick<Services, 'schedules' | 'planner' | 'suggestions'>): Command {
  async function listOwn(actor: Actor): Promise<Schedule[]> {
    const query = { guildId: guildOf(actor) ?? undefined, limit: SCHEDULE_LIMITS.perGuild };
    return (await schedules.list(actor, query)).items;
  }

  function add(call: SlashCall): Promise<Schedule> {
    const { options, channelId } = call.interaction;
    const { count, ...selection } = readSelection(call, planner);
    return schedules.add(call.actor, {
      kind: options.getString('kind', true) as ScheduleKind,
      when: options.getString('when', true),
      timezone: options.getString('timezone') ?? undefined,
      channel_id: options.getChannel('channel')?.id ?? channelId,
      title: options.getString('title') ?? undefined,
      count,
      selection,
    });
  }

  async function answer(call: SlashCall): Promise<string[]> {
    const { interaction, actor, voice } = call;
    const verb = interaction.options.getSubcommand();
    const id = interaction.options.getString('schedule')?.trim() ?? '';
    switch (verb) {
      case 'add':
        return [`${voice.say('schedule.added')}\n${scheduleText(await add(call), voice)}`];
      case 'pause':
      case 'resume':
        return [`${voice.say(`schedule.${verb}d`)}\n${scheduleText(await schedules[verb](actor, id), voice)}`];
      case 'run':
      case 'remove':
        await schedules[verb](actor, id);
        return [voice.say(verb === 'run' ? 'schedule.running' : 'schedule.removed')];
      default:
        return listTexts(await listOwn(actor), voice);
    }
  }

  async function autocomplete(call: AutocompleteCall): Promise<Choice[]> {
    const { name, value } = call.interaction.options.getFocused(true);
    const typed = fold(value);
    const matches = (choice: Choice): boolean => fold(choice.name).includes(typed);
    if (name === 'timezone') return completeTimeZone(value);
    if (name !== 'schedule') return completeSelection(call, suggestions);
    return (await listOwn(call.actor))
      .map((own) => ({
        name: truncate(`${nameOf(own, call.voice)} · ${own.when} · ${own.id}`, CHOICE_LIMIT),
        value: own.id,
      }))
      .filter(matches);
  }

  return {
    definition: definition.toJSON(),
    autocomplete,
    async slash(call): Promise<void> {
      // Checking a channel may take a request to Discord.
      await call.interaction.deferReply({ flags: MessageFlags.Ephemeral });
      for (const text of await answer(call)) await replyPrivately(call.interaction, text);
    },
  };
}

export function completeTimeZone(typed: string): Choice[] {
  const zones = ['UTC', ...Intl.supportedValuesOf('timeZone')];
  return zones.filter((zone) => fold(zone).includes(fold(typed))).map((zone) => ({ name: zone, value: zone }));
}
