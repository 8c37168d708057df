import { type Actor, guildOf } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { type ErrorCode, UserError } from '../../base/common/errors.js';

/** Refusals by a rule. Other errors are slips of the hand, and their sentences may quote whatever was typed. */
const RECORDED: readonly ErrorCode[] = ['content_refused', 'forbidden', 'queue_full'];
const WINDOW_MS = 60_000;
const MAX_PER_WINDOW = 5;

export type RefusalLog = (actor: Actor, error: unknown) => Promise<void>;

/** Records a refusal's sentence, once, and never the prompt. The always-refused rules' sentences quote nothing. */
export function createRefusalLog(audit: AuditLog): RefusalLog {
  const seen = new WeakSet<UserError>();
  const counts = new Map<string, number>();
  let windowStart = 0;

  return async (actor, error) => {
    if (!(error instanceof UserError) || !RECORDED.includes(error.code) || seen.has(error)) return;
    seen.add(error);
    if (Date.now() - windowStart >= WINDOW_MS) {
      windowStart = Date.now();
      counts.clear();
    }
    // Counted by code, so that running into a cooldown does not hide a refusal of content.
    const key = [guildOf(actor), actor.id, error.code].join();
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    if (count <= MAX_PER_WINDOW) await audit.record(actor, `refused.${error.code}`, error.message);
  };
}
