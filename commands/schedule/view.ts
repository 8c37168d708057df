import { isDeepStrictEqual } from 'node:util';
import { channelMention, time } from 'discord.js';
import { plain } from '../../bot/plain-text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Sentence } from '../../core/base/i18n/phrases.js';
import type { Schedule } from '../../core/members/schedules/schedule.js';

const MESSAGE_LIMIT = 2000;
const MAX_REASON_LENGTH = 300;

export function nameOf({ title, kind }: Schedule, voice: Voice): string {
  return title ?? voice.say(`schedule.heading.${kind}`);
}

export function scheduleText(schedule: Schedule, voice: Voice): string {
  const { id, channelId, when, timeZone, isPaused, pausedReason, nextRuns, lastRun } = schedule;
  const explained = (text: string, reason: Sentence | null): string =>
    reason ? `${text} · ${plain(voice.translate(reason), MAX_REASON_LENGTH)}` : text;
  const name = `**${plain(nameOf(schedule, voice))}**`;
  const lines = [
    [name, channelMention(channelId), plain(`${when} (${timeZone})`), `\`${id}\``].join(' · '),
    isPaused
      ? explained(voice.say('schedule.isPaused'), pausedReason)
      : voice.say('schedule.next', { times: nextRuns.map((run) => time(new Date(run), 'F')).join(' · ') }),
  ];
  if (lastRun) {
    const last = { time: time(new Date(lastRun.at), 'R'), outcome: voice.say(`schedule.state.${lastRun.state}`) };
    lines.push(
      explained(voice.say('schedule.last', last), isDeepStrictEqual(lastRun.note, pausedReason) ? null : lastRun.note),
    );
  }
  return lines.join('\n');
}

/** As few messages as hold them all. */
export function listTexts(schedules: readonly Schedule[], voice: Voice): string[] {
  const messages: string[] = [];
  for (const text of schedules.map((schedule) => scheduleText(schedule, voice))) {
    const joined = `${messages.at(-1)}\n\n${text}`;
    if (messages.length > 0 && joined.length <= MESSAGE_LIMIT) messages[messages.length - 1] = joined;
    else messages.push(text);
  }
  return messages.length > 0 ? messages : [voice.say('schedule.none')];
}
