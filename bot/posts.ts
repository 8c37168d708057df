import { guildOf } from '../core/base/access/actor.js';
import { createSerial } from '../core/base/common/serial.js';
import type { PostUpdate } from '../core/members/moderation/post-updates.js';
import { resultUpdate } from '../core/members/moderation/takedowns.js';
import type { Services } from '../core/services.js';
import { filesFor, imageIdOf } from './attachments.js';
import { isRefusal, means } from './discord-errors.js';
import { botRoute, type MessageRoute, type View } from './messenger.js';
import { localeOf, type NoticeOptions, updateNotice } from './report-notices.js';
import type { ResultComposer } from './result-composer.js';

/** Messages that have already been posted. Deleted images leave them in the background, whoever deleted them. */
export interface Posts {
  /** Does now, in the member's language, what a deletion owes to the request's message. */
  redraw(requestId: string, locale: string): Promise<void>;
}

export type PostsOptions = NoticeOptions & Pick<Services, 'log'> & { compose: ResultComposer };

export function createPosts(options: PostsOptions): Posts {
  const { records, phrasebook, messenger, channels, compose, moderation, log } = options;
  // Of two redraws at once, the older could land last and bring an image back.
  const inTurn = createSerial();

  /** A message that cannot be edited, as in an archived thread, goes altogether rather than keep the image. */
  async function replace(route: MessageRoute, draw: () => Promise<View | undefined>): Promise<void> {
    const isFinal = (error: unknown): boolean => isRefusal(error) && error.status !== 401;
    try {
      const view = await draw();
      if (view?.files?.length) {
        await messenger.edit(route, view);
        return;
      }
    } catch (error) {
      if (!isFinal(error)) throw error;
    }
    await messenger.remove(route).catch((error: unknown) => {
      if (!isFinal(error)) throw error;
      if (!means(error, 'messageGone')) log.warn(`A post is out of the bot's reach and stays: ${route.path}`);
    });
  }

  async function updateResult(update: PostUpdate & { type: 'result' }, locale?: string): Promise<void> {
    const request = await records.request(update.requestId);
    // The result sender has yet to draw it.
    if (request?.delivery === 'open') return;
    if (request?.delivery === 'due' || request?.delivery === 'posting') throw new Error('it is still being delivered');
    const messageId = request?.messageId ?? update.messageId;
    if (!messageId) return;
    const route = botRoute(request?.dmChannelId ?? update.channelId, messageId);
    await replace(route, async () => {
      if (!request?.jobs.some(({ image }) => image)) return undefined;
      const language = locale ?? localeOf((await channels.look(update.channelId))?.channel);
      return compose(request, phrasebook.voiceFor(language), route.uploadLimit);
    });
  }

  function updateGalleryPost({ channelId, messageId, imageId }: PostUpdate & { type: 'galleryPost' }): Promise<void> {
    const route = botRoute(channelId, messageId);
    return replace(route, async () => {
      const { content, attachments } = await messenger.read(route);
      const shown = attachments.map(({ filename }) => imageIdOf(filename));
      const images = [];
      let guildId: string | null = null;
      for (const id of shown) {
        const { job, request } = (await records.job(id)) ?? {};
        if (!request || !job?.image || id === imageId) continue;
        images.push({ id, file: job.image.file, isAdult: request.isAdult });
        guildId = guildOf(request.actor);
      }
      const files = await filesFor(options, images, { guildId, uploadLimit: route.uploadLimit });
      const stays = shown.map((id) => files.some(({ name }) => imageIdOf(name) === id));
      return { content: withoutCredits(content, stays), components: [], files };
    });
  }

  moderation.postUpdates.sendWith((update) => {
    if (update.type === 'report') return updateNotice(options, update.reportId);
    return update.type === 'result' ? inTurn(() => updateResult(update)) : updateGalleryPost(update);
  });

  return {
    async redraw(requestId, locale): Promise<void> {
      const request = await records.request(requestId);
      const update = request && resultUpdate(request);
      if (update) await moderation.postUpdates.takeOver(update, () => inTurn(() => updateResult(update, locale)));
    },
  };
}

/** A post credits each of its images in a numbered line. */
function withoutCredits(content: string, stays: readonly boolean[]): string {
  let number = 0;
  return content.replace(/\n(\d+)\. (.*)/g, (_, old, credit) => (stays[old - 1] ? `\n${++number}. ${credit}` : ''));
}
