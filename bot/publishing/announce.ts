import { type REST, Routes, subtext } from 'discord.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Announcement, Closed, Posted } from '../../core/members/schedules/publisher.js';
import { isRefusal } from '../discord-errors.js';
import type { BotParts } from '../parts.js';
import { plain } from '../plain-text.js';
import { localeOf } from '../report-notices.js';
import { ago } from '../views/report.js';
import { findOwnMessage, postedOf } from './find-post.js';
import { openThread } from './send-post.js';
/** Posts the opening of a contest with its thread, or the news that it had no winner. The id in it is what a later attempt looks for. */
export async function announce(parts: BotParts, rest: REST, announcement: Announcement): Promise<Posted | Closed> {
  const { id, channelId, firstSentAt, opening } = announcement;
  const { channels, messenger, phrasebook } = parts;
  const facts = await channels.look(channelId);
  if (!facts) return { closed: phrase('schedule.channelGone') };
  const voice = phrasebook.voiceFor(localeOf(facts.channel));
  const content = `${opening ? openingText(opening, voice) : voice.say('contest.noVotes')}\n${subtext(id)}`;
  const name = truncate(`${voice.say('schedule.heading.contest')}: ${opening?.theme}`.replace(/\s+/g, ' '), 100);
  try {
    const earlier =
      firstSentAt &&
      (await findOwnMessage(rest, facts, firstSentAt, (message) => message.content.endsWith(subtext(id))));
    const message =
      earlier ||
      (await (facts.isForum
        ? openThread(rest, facts.channel, name, content, [])
        : messenger.post(channelId, { content, components: [] }, id)));
    if (!opening) return postedOf(message);
    // A thread has the id of the message that it starts from.
    if (!facts.isForum && !(earlier && (await channels.look(message.id)))) {
      await rest.post(Routes.threads(channelId, message.id), { body: { name } });
    }
    return { ...postedOf(message), channelId: message.id };
  } catch (error) {
    if (!isRefusal(error) || error.status === 401) throw error;
    return { closed: phrase('schedule.refused', { reason: error.message }) };
  }
}

function openingText({ theme, entries, needs, closesAt }: NonNullable<Announcement['opening']>, voice: Voice): string {
  return [
    voice.say('contest.opened', { theme: plain(theme), time: ago(closesAt), entries }),
    needs.length > 0 && voice.say('contest.needs', { names: { allOf: needs.map((need) => plain(need, 100)) } }),
    voice.say('contest.how'),
  ]
    .filter(Boolean)
    .join('\n');
}
