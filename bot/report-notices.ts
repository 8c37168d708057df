import type { APIMessage, Channel } from 'discord.js';
import { type Actor, OPERATOR } from '../core/base/access/actor.js';
import { UserError } from '../core/base/common/errors.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import type { Report } from '../core/members/moderation/reports.js';
import { imageLabel } from '../core/rendering/gallery/label.js';
import type { Services } from '../core/services.js';
import { filesFor } from './attachments.js';
import type { Channels } from './channels.js';
import { BOT_UPLOAD_LIMIT } from './destination.js';
import { isRefusal, means } from './discord-errors.js';
import { botRoute, type Messenger, type View } from './messenger.js';
import { plain } from './plain-text.js';
import { reportView } from './views/report.js';

type Sources = Pick<Services, 'uplink' | 'settings' | 'records' | 'planner' | 'images' | 'guilds' | 'gallery'>;
export type NoticeOptions = Sources &
  Pick<Services, 'moderation' | 'phrasebook'> & { channels: Channels; messenger: Messenger };

/** A report with its image and caption, as far as `viewer`'s place allows them. */
export async function composeReport(
  sources: Sources,
  report: Report,
  viewer: Actor,
  voice: Voice,
  uploadLimit: number,
): Promise<Required<View>> {
  const { job, request } = (await sources.records.job(report.image_id)) ?? {};
  const bare = (about: string): Required<View> => ({ ...reportView(report, about, voice), files: [] });
  if (report.status !== 'open') return bare('');
  if (!request || !job || !(job.image || job.pixelFlag)) return bare(voice.say('report.imageGone'));
  // What is barred never goes to Discord, and what is withheld only where Discord allows adult pictures.
  if (job.pixelFlag === 'barred') return bare('');
  const isRestricted = viewer.place.surface === 'discord' && viewer.place.ageRestricted;
  if (job.pixelFlag === 'withheld' && !isRestricted) return bare(voice.say('pixels.notShown'));
  if (request.isAdult && !sources.planner.allowsAdult(viewer)) return bare(voice.say('report.imageAdult'));
  const { file } = job.image ?? (await sources.gallery.get(OPERATOR, job.id));
  const image = { id: job.id, file, isAdult: request.isAdult || job.pixelFlag !== undefined };
  const files = await filesFor(sources, [image], { guildId: report.guild_id, uploadLimit });
  return { ...bare(plain(imageLabel(request, job.plan), 400)), files };
}

/** Posts a report in its server's report channel, or brings the message that is there up to date. */
export async function updateNotice(options: NoticeOptions, reportId: string): Promise<void> {
  const { moderation, guilds, channels, messenger, phrasebook } = options;
  const report = await moderation.reports.get(OPERATOR, reportId).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
  });
  if (!report) return;
  const { guild_id, notice_channel_id, notice_message_id } = report;
  const channelId = notice_message_id ? notice_channel_id : guilds.settingsOf(guild_id).report_channel_id;
  if (!channelId) return;
  const facts = await channels.look(channelId);
  if (!facts && notice_message_id) return;
  if (!facts || facts.isForum || facts.place.guildId !== guild_id) {
    throw new Error(`report_channel_id ${channelId} is not a text channel that the bot can see in server ${guild_id}`);
  }
  const voice = phrasebook.voiceFor(localeOf(facts.channel));
  const view = await composeReport(options, report, { ...OPERATOR, place: facts.place }, voice, BOT_UPLOAD_LIMIT);

  /** The report matters more than its picture, and a word filter must not silence it. */
  async function send(write: (view: View) => Promise<APIMessage>): Promise<APIMessage> {
    return write(view).catch((error: unknown) => {
      if (!isRefusal(error) || !report) throw error;
      const reason = means(error, 'textBlocked') ? '…' : report.reason;
      return write({ ...reportView({ ...report, reason }, voice.say('report.imageRefused'), voice), files: [] });
    });
  }

  // A crash or a lost answer can come between sending a message and recording its id.
  const messageId =
    notice_message_id ?? (notice_channel_id ? await findNotice(options, channelId, reportId) : undefined);
  if (messageId) {
    await moderation.reports.noteNotice(reportId, channelId, messageId);
    await send((shown) => messenger.edit(botRoute(channelId, messageId), shown)).catch((error: unknown) => {
      if (!means(error, 'messageGone')) throw error;
    });
  } else if (report.status === 'open') {
    await moderation.reports.noteNotice(reportId, channelId, null);
    const { id } = await send((shown) => messenger.post(channelId, shown, reportId));
    await moderation.reports.noteNotice(reportId, channelId, id);
  }
}

export function localeOf(channel: Channel | undefined): string {
  return channel && !channel.isDMBased() ? channel.guild.preferredLocale : 'en';
}

async function findNotice({ messenger }: NoticeOptions, channelId: string, id: string): Promise<string | undefined> {
  const recent = await messenger.recent(channelId).catch((error: unknown) => {
    if (isRefusal(error)) return [];
    throw error;
  });
  return recent.find(({ components = [] }) => JSON.stringify(components).includes(id))?.id;
}
