import { UserError } from '../common/errors.js';
import { createSerial, type Serial } from '../common/serial.js';
import type { RenderQueue } from '../queue/render-queue.js';
import type { Generation } from './generation.js';

const MAX_UNFINISHED = 40;

/** `submit` for the API, where a named key must not be able to fill the queue for everybody. */
export function withKeyLimit({
  generation,
  queue,
}: {
  generation: Generation;
  queue: RenderQueue;
}): Generation['submit'] {
  const turns = new Map<string, Serial>();
  return (actor, order) => {
    if (actor.isOperator) return generation.submit(actor, order);
    const inTurn = turns.get(actor.id) ?? createSerial();
    turns.set(actor.id, inTurn);
    return inTurn(async () => {
      const count = queue.standings().filter(({ job }) => job.ownerId === actor.id).length;
      if (count < MAX_UNFINISHED) return generation.submit(actor, order);
      throw new UserError(
        'queue_full',
        `This key has ${count} unfinished jobs, and may add more when it has fewer than ${MAX_UNFINISHED}. Wait, or cancel some.`,
      );
    });
  };
}
