import { subtext } from 'discord.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import { type Sweep, stemOf, sweepOf } from '../core/curation/sweeps/sweep.js';
import type { Sweeps } from '../core/curation/sweeps/sweeps.js';
import { fitInto } from '../core/rendering/gallery/fit.js';
import { mediaTypeOf } from '../core/rendering/gallery/media-types.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import { customId } from './custom-id.js';
import type { Row, View } from './messenger.js';
import { plain } from './plain-text.js';
import { fileName } from './views/caption.js';
import { button, row, select } from './views/controls.js';
import { resultText } from './views/result.js';

const MAX_LEGEND_LENGTH = 500;

/** The message of a sweep that has ended: one contact sheet in place of its images. Undefined for other requests. */
export async function composeSheet(
  sweeps: Sweeps,
  request: RequestRecord,
  voice: Voice,
  uploadLimit: number,
): Promise<View | undefined> {
  const sweep = sweepOf(request);
  if (!sweep) return undefined;
  const first = request.jobs.find(({ image }) => image);
  // The cells share a seed, so the first speaks for all. Those that failed are still counted.
  const jobs = request.jobs.map((job) => (job === first ? job : { ...job, image: null }));
  const text = resultText({ ...request, jobs }, voice, undefined);
  if (!first) return { content: text, components: [], files: [] };

  const bytes = await sweeps.sheet(sweep);
  const sheet = bytes && (await fitInto({ bytes, extension: 'png' }, uploadLimit));
  // Named like an image of the request, which is how a message menu finds it.
  const name = fileName(first.id, sheet?.extension ?? '', request.isAdult);
  return {
    content: [text, legend(sweep), !sheet && voice.say('result.notPosted')].filter(Boolean).join('\n'),
    components: [...saveSelect(sweep, voice), row(button(customId('delete', request.id), voice.say('control.delete')))],
    files: sheet ? [{ name, data: sheet.bytes, contentType: mediaTypeOf(name) }] : [],
  };
}

/** The labels as text, for screen readers and for names that the sheet cannot spell. */
function legend({ cells }: Sweep): string {
  const labels = cells.map(({ value }, at) => (typeof value === 'number' ? value : `${at + 1}: ${stemOf(value)}`));
  return subtext(plain(labels.join(' · '), MAX_LEGEND_LENGTH));
}

function saveSelect({ entry, request, cells }: Sweep, voice: Voice): Row[] {
  if (!entry) return [];
  const options = cells.map(({ value }) => ({ label: Number(value).toFixed(2), value: String(value) }));
  return [select(customId('saveWeight', request.id), voice.say('sweep.save'), options, [1, 2])];
}
