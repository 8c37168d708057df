import { userMention } from 'discord.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { RequestRecord } from '../../core/rendering/queue/records.js';
import { plain } from '../plain-text.js';

/** The first line of a request's message, in every state. */
export function headline({ label, actor }: Pick<RequestRecord, 'label' | 'actor'>): string {
  return `${label ? `**${plain(label, 400)}** — ` : ''}${userMention(actor.id)}`;
}

export function duration(ms: number, voice: Voice): string {
  const seconds = Math.max(1, Math.round(ms / 1000));
  if (seconds < 90) return voice.say('time.seconds', { count: seconds });
  if (seconds < 90 * 60) return voice.say('time.minutes', { count: Math.round(seconds / 60) });
  return voice.say('time.hours', { count: Math.round(seconds / 360) / 10 });
}

/** Discord hides a file behind a spoiler by its name. */
export function fileName(stem: string, extension: string, isSpoiler: boolean): string {
  return `${isSpoiler ? 'SPOILER_' : ''}${stem}.${extension}`;
}
