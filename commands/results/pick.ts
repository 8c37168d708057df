import type { ControlCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, whichImage } from '../../bot/views/controls.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Picked, Results } from '../../core/rendering/generation/results.js';
import type { RequestRecord } from '../../core/rendering/queue/records.js';

/** In place of a job's id: every image of the request. */
export const ALL = 'all';

export function imagesOf(request: RequestRecord): Picked[] {
  return request.jobs.flatMap((job) => (job.image ? { request, job: { ...job, image: job.image } } : []));
}

/**
 * The image that a control is for. With several to choose from, this asks the member and gives undefined:
 * the answer comes back to `action` as a new press, with the image named and `extra` after it.
 */
export async function pickImage(
  call: ControlCall,
  results: Results,
  action: string,
  ...extra: string[]
): Promise<Picked | undefined> {
  const [requestId = '', jobId] = call.args;
  const images = imagesOf(await results.open(call.actor, requestId)).filter(({ job }) => !jobId || job.id === jobId);
  if (images.length === 0) throw new UserError('not_found', phrase('result.gone'));
  if (images.length === 1) return images[0];
  await askWhich(call, images, action, extra);
  return undefined;
}

export async function askWhich(
  { interaction, voice, args: [requestId = ''] }: ControlCall,
  images: Picked[],
  action: string,
  extra: string[],
  offersAll = false,
): Promise<void> {
  const buttons = images.map(({ job }, index) =>
    button(customId(action, requestId, job.id, ...extra), String(index + 1)),
  );
  if (offersAll) buttons.push(button(customId(action, requestId, ALL), voice.say('control.all')));
  await replyPrivately(interaction, whichImage(buttons, voice));
}
