import { newId } from '../../../../core/base/common/ids.js';
import { keyOf } from '../../../../core/rendering/queue/active-job.js';

/** Adds a member's jobs to a WaitingLine as the queue does, and returns them. */
export function enqueue(
  line,
  { ownerId, count = 1, weight = 1, background = false, checkpoint = 'alpha', loraChain = '' },
) {
  return line.nextTurns(ownerId, background, weight, Array(count).fill(1)).map((turn) => {
    const needs = [`checkpoint:${checkpoint}`, `LoRA:${loraChain}`];
    const demands = { checkpoint, loraChain, needs, needsKey: keyOf(needs) };
    const job = { id: newId(), ownerId, turn, cost: 1, background, passedOver: 0, failedOn: [], ...demands };
    line.add(job);
    return job;
  });
}
