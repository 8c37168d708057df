import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Standing } from '../../core/rendering/queue/standings.js';
import type { QueueStatus } from '../../core/rendering/queue/status.js';
import { plain } from '../plain-text.js';
import { duration } from './caption.js';

const MAX_SERVERS_LISTED = 10;

/** Servers go by number, and only the member's own jobs are named. */
export function queueText(
  status: QueueStatus,
  own: (Standing & { label: string })[],
  unlisted: number,
  voice: Voice,
): string {
  const { paused, running, waiting, waitMs, servers } = status;
  const wait = (ms: number | undefined): string =>
    ms === undefined ? '' : ` · ${voice.say('progress.wait', { time: duration(ms, voice) })}`;
  const more = (count: number): string[] => (count > 0 ? [voice.say('queue.more', { count })] : []);
  const place = (position: number): string =>
    position === 0 ? voice.say('progress.rendering') : voice.say('progress.queued', { position });

  return [
    running + waiting === 0 ? voice.say('queue.idle') : voice.say('queue.summary', { running, waiting }) + wait(waitMs),
    ...(paused ? [voice.say('queue.isPaused')] : []),
    ...servers
      .slice(0, MAX_SERVERS_LISTED)
      .map(
        ({ state }, index) =>
          `${voice.say('queue.server', { number: index + 1 })}: ${voice.say(`queue.server.${state}`)}`,
      ),
    ...more(servers.length - MAX_SERVERS_LISTED),
    ...(own.length > 0 ? [`**${voice.say('queue.yours')}**`] : []),
    ...own.map(({ label, position, waitMs }) => `- ${plain(label, 60)}: ${place(position)}${wait(waitMs)}`),
    ...more(unlisted),
  ].join('\n');
}
