import type { AuditLog } from '../../base/audit/audit-log.js';
import type { RenderQueue } from '../../rendering/queue/render-queue.js';

export type QueueControls = Pick<RenderQueue, 'setPaused' | 'setDrained' | 'clear'>;

/** The operator's switches, audited under no server: the queue is shared, and a ComfyUI's name is its address. */
export function queueControls({ queue, audit }: { queue: RenderQueue; audit: AuditLog }): QueueControls {
  return {
    async setPaused(actor, paused): Promise<void> {
      await queue.setPaused(actor, paused);
      await audit.record(actor, paused ? 'queue.paused' : 'queue.resumed', '', null);
    },
    async setDrained(actor, server, isDrained): Promise<void> {
      await queue.setDrained(actor, server, isDrained);
      await audit.record(actor, isDrained ? 'queue.drained' : 'queue.undrained', server, null);
    },
    async clear(actor): Promise<number> {
      const cancelled = await queue.clear(actor);
      await audit.record(actor, 'queue.cleared', `${cancelled} cancelled`, null);
      return cancelled;
    },
  };
}
