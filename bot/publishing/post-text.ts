import { time, userMention } from 'discord.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Post } from '../../core/members/schedules/publisher.js';
import { plain } from '../plain-text.js';

const MAX_HEADING_LENGTH = 85;

/** The date in a post's first line, by which the post is also recognised. */
export function stampOf({ at }: Pick<Post, 'at'>): string {
  return time(new Date(at), 'D');
}

export function postText(post: Post, voice: Voice): string {
  const { kind, images } = post;
  const credits = (['top', 'showcase', 'winners'].includes(kind) ? images : []).map(
    ({ ownerId, favourites }, index) => {
      const credit = voice.say('schedule.credit', { member: userMention(ownerId), count: favourites });
      return images.length > 1 ? `${index + 1}. ${credit}` : credit;
    },
  );
  return [`**${plain(headingOf(post, voice))}** · ${stampOf(post)}`, ...credits].join('\n');
}

/** At most Discord's 100 characters. */
export function threadName(post: Post, voice: Voice): string {
  return `${headingOf(post, voice)} · ${new Date(post.at).toISOString().slice(0, 10)}`;
}

function headingOf({ kind, title, subject }: Post, voice: Voice): string {
  const heading = title ?? voice.say(`schedule.heading.${kind}`);
  return truncate((subject ? `${heading}: ${subject}` : heading).replace(/\s+/g, ' '), MAX_HEADING_LENGTH);
}
