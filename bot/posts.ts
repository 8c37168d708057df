import { channelOf } from '../core/access/actor.js';
import type { Services } from '../core/services/services.js';
import { isRefusal } from './discord-errors.js';
import { botRoute, type Messenger } from './messenger.js';
import type { ResultComposer } from './result-composer.js';

/** Results that have already been posted. */
export interface Posts {
  /** After a deletion: redraws the request's message, or removes it if no image is left. False if it is out of reach. */
  redraw(requestId: string, locale: string): Promise<boolean>;
}

export interface PostsOptions extends Pick<Services, 'records' | 'phrasebook'> {
  messenger: Messenger;
  compose: ResultComposer;
}

export function createPosts({ records, phrasebook, messenger, compose }: PostsOptions): Posts {
  return {
    async redraw(requestId, locale): Promise<boolean> {
      const request = await records.request(requestId);
      const channelId = request && channelOf(request.actor);
      if (!request?.messageId || !channelId || request.isPrivate) return false;
      const route = botRoute(channelId, request.messageId);
      try {
        if (!request.jobs.some(({ image }) => image)) await messenger.remove(route);
        else await messenger.edit(route, await compose(request, phrasebook.voiceFor(locale), route.uploadLimit));
        return true;
      } catch (error) {
        if (isRefusal(error)) return false;
        throw error;
      }
    },
  };
}
