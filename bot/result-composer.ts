import { messageLink } from 'discord.js';
import { fitInto } from '../core/gallery/fit.js';
import { extensionOf, mediaTypeOf } from '../core/gallery/media-types.js';
import type { Voice } from '../core/phrases/phrasebook.js';
import type { RequestRecord } from '../core/queue/records.js';
import type { Services } from '../core/services/services.js';
import type { Row, View } from './messenger.js';
import { fileName } from './views/caption.js';
import { resultText } from './views/result.js';
import { resultButtons, retryButton, type Target } from './views/result-buttons.js';
import { swapSelects } from './views/swap-selects.js';

/** Discord's cap on a whole request, less room for the rest of it. */
const REQUEST_LIMIT = 24 * 1024 * 1024;

/** Builds the message for an ended request, with its images fitted under `uploadLimit` each. */
export type ResultComposer = (request: RequestRecord, voice: Voice, uploadLimit: number) => Promise<View>;

export function createResultComposer({
  images,
  planner,
  records,
}: Pick<Services, 'images' | 'planner' | 'records'>): ResultComposer {
  function controlsFor({ id, actor, jobs }: RequestRecord, voice: Voice): Row[] {
    const [first, second] = jobs.filter(({ image }) => image);
    if (!first) return jobs.some(({ status }) => status === 'failed') ? [retryButton(id, voice)] : [];
    const target: Target = [id, second ? '' : first.id];
    return [...resultButtons(target, voice), ...swapSelects(target, first.plan, planner.contextFor(actor), voice)];
  }

  async function linkToParent({ parentId }: RequestRecord): Promise<string | undefined> {
    const parent = parentId ? await records.request(parentId) : undefined;
    const place = parent?.actor.place;
    if (!parent?.messageId || parent.isPrivate || place?.surface !== 'discord') return undefined;
    return messageLink(place.channelId, parent.messageId, place.guildId ?? '@me');
  }

  return async (request, voice, uploadLimit) => {
    const stored = request.jobs.flatMap(({ id, image }) => (image ? { id, ...image } : []));
    const maxBytes = Math.min(uploadLimit, REQUEST_LIMIT / stored.length);
    const files: NonNullable<View['files']> = [];
    for (const { id, file } of stored) {
      const bytes = await images.read(file);
      const fitted = bytes && (await fitInto({ bytes, extension: extensionOf(file) }, maxBytes));
      if (!fitted) continue;
      const name = fileName(id, fitted.extension, request.isAdult);
      files.push({ name, data: fitted.bytes, contentType: mediaTypeOf(name) });
    }
    const notice = files.length < stored.length ? `\n${voice.say('result.notPosted')}` : '';
    const content = resultText(request, voice, await linkToParent(request)) + notice;
    return { content, components: controlsFor(request, voice), files };
  };
}
