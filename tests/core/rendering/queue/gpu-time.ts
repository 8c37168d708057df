import { Costs } from '../../../../core/rendering/queue/costs.js';
import { decide } from '../../../../core/rendering/queue/scheduler.js';
import { WaitingLine } from '../../../../core/rendering/queue/waiting-line.js';
import { seeded } from '../../../soak/plan.js';

const PICTURE = { costKind: 'picture', work: 1, isClip: false, ms: 2000 };
const CLIP = { costKind: 'clip', work: 1, isClip: true, ms: 60_000 };

/**
 * An hour of one GPU, in simulated time, with the real scheduler. Two members keep clips queued, and three order a few
 * pictures whenever they have looked at their last ones. `byJob` prices every job alike.
 */
export function simulateHour(seed, { byJob = false } = {}) {
  const random = seeded(seed, 'members');
  let now = 0;
  const costs = new Costs({ elapsed: () => now });
  const line = new WaitingLine();
  const [held, done] = [[], []];
  const members = [
    ...['a', 'b'].map((id) => ({ id, kind: CLIP, count: 2, thinkMs: 0 })),
    ...['c', 'd', 'e'].map((id) => ({ id, kind: PICTURE, count: 4, thinkMs: 40_000 })),
  ].map((member) => ({ ...member, nextAt: random() * 10_000, open: 0 }));
  let made = 0;

  function order(member) {
    const cost = byJob ? 1 : costs.priceOf(member.kind).cost;
    for (const turn of line.nextTurns(member.id, false, 1, Array(member.count).fill(cost))) {
      const place = {
        id: String(made++).padStart(6, '0'),
        ownerId: member.id,
        turn,
        cost,
        background: false,
        passedOver: 0,
      };
      line.add({ ...member.kind, ...place, member, orderedAt: now, checkpoint: '', loraChain: '', needsKey: '' });
    }
    costs.noteOrdered(cost);
    Object.assign(member, { nextAt: Infinity, open: member.count });
  }

  function dispatch() {
    const seats = () => [{ id: 'gpu', load: held.length, isCrowded: false, speed: 1, canRun: () => true }];
    for (
      let next = decide(line.jobs, seats(), 0, costs.shortestLately);
      next;
      next = decide(line.jobs, seats(), 0, costs.shortestLately)
    ) {
      line.remove([next.job]);
      line.advanceTo(next.due);
      held.push(Object.assign(next.job, { startedAt: held.length > 0 ? held[0].startedAt + held[0].ms : now }));
    }
  }

  while (now < 3_600_000) {
    const endsAt = held.length > 0 ? held[0].startedAt + held[0].ms : Infinity;
    now = Math.min(endsAt, ...members.map(({ nextAt }) => nextAt));
    if (now === endsAt) {
      const job = held.shift();
      costs.learn(job, job.ms);
      done.push(job);
      if (--job.member.open === 0) job.member.nextAt = now + job.member.thinkMs * 2 * random();
    }
    members.filter(({ nextAt }) => nextAt <= now).forEach(order);
    dispatch();
  }
  const waits = done.filter(({ isClip }) => !isClip).map(({ startedAt, orderedAt }) => startedAt - orderedAt);
  return {
    meanWaitMs: waits.reduce((sum, ms) => sum + ms, 0) / waits.length,
    busyShare: done.reduce((sum, { ms }) => sum + ms, 0) / now,
    jobs: done.length,
    clips: done.length - waits.length,
  };
}
