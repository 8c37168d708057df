import { fitInto } from '../core/gallery/fit.js';
import { extensionOf, mediaTypeOf } from '../core/gallery/media-types.js';
import type { Voice } from '../core/phrases/phrasebook.js';
import type { RequestRecord } from '../core/queue/records.js';
import type { Services } from '../core/services/services.js';
import type { View } from './messenger.js';
import { fileName } from './views/caption.js';
import { resultText } from './views/result.js';

/** Discord's cap on a whole request, less room for the rest of it. */
const REQUEST_LIMIT = 24 * 1024 * 1024;

/** Builds the message for an ended request, with its images fitted under `uploadLimit` each. */
export type ResultComposer = (request: RequestRecord, voice: Voice, uploadLimit: number) => Promise<View>;

export function createResultComposer({ images }: Pick<Services, 'images'>): ResultComposer {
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
    return { content: resultText(request, voice) + notice, components: [], files };
  };
}
