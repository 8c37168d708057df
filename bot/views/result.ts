import { hideLinkEmbed, hyperlink, subtext } from 'discord.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { distinctSentences, phrase } from '../../core/base/i18n/phrases.js';
import type { JobRecord, RequestRecord } from '../../core/rendering/queue/records.js';
import { plain } from '../plain-text.js';
import { headline } from './caption.js';

const MAX_NOTES = 3;
const MAX_NOTE_LENGTH = 180;

/** The text of a request's message once all its jobs have ended. */
export function resultText(request: RequestRecord, voice: Voice, parentUrl: string | undefined): string {
  const { jobs } = request;
  const done = jobs.filter(({ image }) => image);
  const notes = [...new Set(done.flatMap(({ plan }) => plan.warnings))].slice(0, MAX_NOTES);
  const parent = parentUrl && hyperlink(voice.say('result.parent'), hideLinkEmbed(parentUrl));
  const small = [
    [facts(done, voice), parent].filter(Boolean).join(' · '),
    ...notes.map((note) => plain(voice.translate(note), MAX_NOTE_LENGTH)),
  ];
  const lines = [headline(request), ...mishaps(jobs, voice), ...small.filter(Boolean).map((line) => subtext(line))];
  return lines.join('\n');
}

function facts(done: readonly JobRecord[], voice: Voice): string {
  const [first] = done;
  if (!first?.image) return '';
  const seeds = done.map(({ plan }) => plan.seed).join(', ');
  const checkpoint = first.plan.checkpoint?.replace(/^.*\/|\.\w+$/g, '');
  return [
    done.length > 1 ? voice.say('result.seeds', { seeds }) : voice.say('result.seed', { seed: seeds }),
    first.image.width > 0 && `${first.image.width}×${first.image.height}`,
    checkpoint && plain(checkpoint, 80),
  ]
    .filter(Boolean)
    .join(' · ');
}

function mishaps(jobs: readonly JobRecord[], voice: Voice): string[] {
  const total = jobs.length;
  const failed = jobs.filter(({ status }) => status === 'failed');
  const cancelled = jobs.filter(({ status }) => status === 'cancelled').length;
  const reason = plain(voice.translate(failed[0]?.error ?? ''), 400);
  const lines: string[] = [];
  if (failed.length > 0) {
    lines.push(
      voice.say(failed.length === total ? 'result.failed' : 'result.someFailed', {
        count: failed.length,
        total,
        reason,
      }),
    );
  }
  if (cancelled > 0) {
    lines.push(
      voice.say(cancelled === total ? 'result.cancelled' : 'result.someCancelled', { count: cancelled, total }),
    );
  }
  const flagged = jobs.filter(({ pixelFlag }) => pixelFlag).map(({ error }) => error ?? phrase('pixels.doubtful'));
  return [...lines, ...distinctSentences(flagged).map((sentence) => voice.translate(sentence))];
}
