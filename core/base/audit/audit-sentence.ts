import type { Sentence } from '../i18n/phrases.js';
import { isPhraseKey } from '../i18n/phrases.js';
import type { AuditEntry } from './audit-log.js';
/** How a surface shows a person, and text that somebody typed. */
export interface Showing {
  person(id: string): string;
  text(typed: string): string;
}

export function memberOf({ action, detail, reportedId }: AuditEntry): string | undefined {
  if (action.startsWith('report.')) return reportedId ?? undefined;
  if (/^(?:member|job)\./.test(action)) return detail.split(' ')[0];
  return /^(?:gallery|character)\./.test(action) ? detail.split(' ').at(-1) : undefined;
}

/** The entry as a sentence. */
export function sentenceOf(entry: AuditEntry, { person, text }: Showing): Sentence {
  const { action, actorId } = entry;
  const key = `audit.${action.replace(/^refused\..*/, 'refused')}`;
  const values = { actor: person(actorId), member: person(memberOf(entry) ?? 'troupe'), detail: text(detailOf(entry)) };
  if (isPhraseKey(key)) return { key, values };
  // Only the operator reads the rest, such as `library.renamed`, and their second word is a verb.
  const [thing = '', verb = ''] = action.split('.');
  const done =
    { on: 'switched on', off: 'switched off', link: 'linked', download: 'downloaded', batch: 'edited' }[verb] ?? verb;
  const object = { library: '', civitai: 'from Civitai', queue: 'the queue' }[thing] ?? `the ${thing}`;
  return `${[values.actor, done, object, values.detail].filter(Boolean).join(' ')}.`;
}

function detailOf({ action, detail, reportReason }: AuditEntry): string {
  if (action.startsWith('report.')) return reportReason ?? '';
  if (action.startsWith('member.')) return detail.replace(/^\S+ ?/, '');
  if (action !== 'settings.changed') return detail;
  return detail
    .replace(/"(\w+)":/g, (_, key) => `${key.replaceAll('_', ' ')} `)
    .replace(/[{}"]/g, '')
    .replaceAll(',', ', ');
}
