import { subtext } from 'discord.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import { expressionSheet, expressionZip } from '../core/curation/sweeps/expression-set.js';
import { type Sweep, stemOf, sweepOf } from '../core/curation/sweeps/sweep.js';
import type { Sweeps } from '../core/curation/sweeps/sweeps.js';
import { isSet } from '../core/planning/prompt/plan.js';
import { fitInto } from '../core/rendering/gallery/fit.js';
import type { ImageStore } from '../core/rendering/gallery/image-store.js';
import { mediaTypeOf } from '../core/rendering/gallery/media-types.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import { customId } from './custom-id.js';
import type { Row, View } from './messenger.js';
import { plain } from './plain-text.js';
import { fileName } from './views/caption.js';
import { button, row, select } from './views/controls.js';
import { resultText } from './views/result.js';

const MAX_LEGEND_LENGTH = 500;
/** The sheet is only for looking at, and has to leave the zip room in one message. */
const SET_SHEET_BYTES = 3 * 2 ** 20;

/** The message of a sweep that has ended: one contact sheet in place of its images. Undefined for other requests. */
export async function composeSheet(
  sweeps: Sweeps,
  request: RequestRecord,
  voice: Voice,
  uploadLimit: number,
): Promise<View | undefined> {
  const sweep = sweepOf(request);
  if (!sweep) return undefined;
  const extras = { legend: legend(sweep), rows: saveSelect(sweep, voice) };
  return sheetView(request, await sweeps.sheet(sweep), extras, voice, uploadLimit);
}

/** The same for a set of expressions, with its zip. */
export async function composeSet(
  images: ImageStore,
  request: RequestRecord,
  voice: Voice,
  uploadLimit: number,
): Promise<View | undefined> {
  if (!isSet(request.jobs.map(({ plan }) => plan))) return undefined;
  const names = request.jobs.map(({ plan }) => plan.expression).join(' · ');
  const extras = { legend: subtext(plain(names, MAX_LEGEND_LENGTH)), rows: [] };
  const view = await sheetView(
    request,
    await expressionSheet(request, images),
    extras,
    voice,
    Math.min(uploadLimit, SET_SHEET_BYTES),
  );
  if (!view.files?.length) return view;
  const data = await expressionZip(request, images);
  if (data.length > uploadLimit) return { ...view, content: `${view.content}\n${voice.say('step.zipTooLarge')}` };
  const zip = { name: fileName('expressions', 'zip', request.isAdult), data, contentType: 'application/zip' };
  return { ...view, files: [...view.files, zip] };
}

async function sheetView(
  request: RequestRecord,
  bytes: Buffer | undefined,
  { legend, rows }: { legend: string; rows: Row[] },
  voice: Voice,
  uploadLimit: number,
): Promise<View> {
  const first = request.jobs.find(({ image }) => image);
  // The cells share a seed, so the first speaks for all. Those that failed are still counted.
  const jobs = request.jobs.map((job) => (job === first ? job : { ...job, image: null }));
  const text = resultText({ ...request, jobs }, voice, undefined);
  if (!first) return { content: text, components: [], files: [] };

  const sheet = bytes && (await fitInto({ bytes, extension: 'png' }, uploadLimit));
  // Named like an image of the request, which is how a message menu finds it.
  const name = fileName(first.id, sheet?.extension ?? '', request.isAdult);
  return {
    content: [text, legend, !sheet && voice.say('result.notPosted')].filter(Boolean).join('\n'),
    components: [...rows, row(button(customId('askDelete', request.id), voice.say('control.delete')))],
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
