import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { RequestRecord } from '../../core/rendering/queue/records.js';
import type { Standing } from '../../core/rendering/queue/standings.js';
import { customId } from '../custom-id.js';
import type { View } from '../messenger.js';
import { duration, headline } from './caption.js';
import { button, row } from './controls.js';

const BAR_CELLS = 10;

/** What a progress message needs of its request. Thousands may be held at once, so it leaves out the plans. */
export type ProgressSubject = Pick<RequestRecord, 'id' | 'label' | 'actor'> & { count: number };

/** Why nothing moves. */
export type Holdup = 'paused' | 'noServer' | undefined;

/** `standings` are those of the request's unfinished jobs, the foremost first. */
export function progressView(
  subject: ProgressSubject,
  standings: readonly Standing[],
  holdup: Holdup,
  voice: Voice,
): View {
  const { count } = subject;
  const position = standings[0]?.position ?? 0;
  const ended = count - standings.length;
  const fraction = standings.reduce((sum, standing) => sum + standing.fraction, ended) / count;
  const waitMs = standings.at(-1)?.waitMs;
  const parts = [
    position === 0 ? voice.say('progress.rendering') : voice.say('progress.queued', { position }),
    (position === 0 || ended > 0) && progressBar(fraction),
    count > 1 && voice.say('progress.ofMany', { number: Math.min(ended + 1, count), count }),
    holdup && position > 0
      ? voice.say(`progress.${holdup}`)
      : waitMs !== undefined && voice.say('progress.wait', { time: duration(waitMs, voice) }),
  ];
  return {
    content: `${headline(subject)}\n${parts.filter(Boolean).join(' · ')}`,
    components: [row(button(customId('cancel', subject.id), voice.say('progress.cancel')))],
  };
}

function progressBar(fraction: number): string {
  const filled = Math.min(BAR_CELLS, Math.floor(fraction * BAR_CELLS));
  return `${'▰'.repeat(filled)}${'▱'.repeat(BAR_CELLS - filled)} ${Math.round(fraction * 100)}%`;
}
