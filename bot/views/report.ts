import { ButtonStyle, channelMention, subtext, TimestampStyles, time, userMention } from 'discord.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { PIXEL_CHECK, type Report, verdictsFor } from '../../core/members/moderation/reports.js';
import { customId } from '../custom-id.js';
import type { View } from '../messenger.js';
import { plain } from '../plain-text.js';
import { button, row } from './controls.js';

/** The admin key and schedules act under ids that are not Discord's. */
export function person(id: string): string {
  return /^\d+$/.test(id) ? userMention(id) : plain(id, 40);
}

export function ago(ms: number): string {
  return time(new Date(ms), TimestampStyles.RelativeTime);
}

/** `about` is the image's caption, or why the image is not shown. */
export function reportView(report: Report, about: string, voice: Voice): View {
  const { id, reporter_id, owner_id, channel_id, status, handled_by, pixel_flag } = report;
  const lines = [
    reporter_id === PIXEL_CHECK
      ? `**${voice.say('pixels.heading')}** ${pixel_flag ? voice.say(`pixels.reason.${pixel_flag}`) : ''}`
      : `**${voice.say('report.heading')}** ${person(reporter_id)}: ${plain(report.reason, 900)}`,
    [owner_id && voice.say('report.madeBy', { member: person(owner_id) }), channel_id && channelMention(channel_id)]
      .filter(Boolean)
      .join(' · '),
    about,
    status !== 'open' && `**${voice.say(`report.${status}`, { moderator: person(handled_by ?? '') })}**`,
    subtext(`${id} · ${ago(report.created_at)}`),
  ];
  const buttons = verdictsFor(report).map((verdict) =>
    button(
      customId('reportDecide', id, verdict),
      voice.say(`report.${verdict}`),
      verdict === 'remove' || verdict === 'ban' ? ButtonStyle.Danger : ButtonStyle.Secondary,
    ),
  );
  return { content: lines.filter(Boolean).join('\n'), components: buttons.length > 0 ? [row(...buttons)] : [] };
}
