import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decide, inTurnOrder } from '../../../../core/rendering/queue/scheduler.js';
import { WaitingLine } from '../../../../core/rendering/queue/waiting-line.js';
import { enqueue } from './line.js';

const RUNS = { seed: 3, numRuns: 150 };
const CHECKPOINTS = ['alpha', 'beta', 'gamma'];

function seatOf({ id = 'gpu', has = CHECKPOINTS, ...rest } = {}) {
  return { id, load: 0, speed: 1, isCrowded: false, canRun: (job) => has.includes(job.checkpoint), ...rest };
}

/** One assignment, kept as the dispatcher keeps it. */
function assign(line, seats, maxPasses) {
  const decision = decide(line.jobs, seats, maxPasses);
  if (!decision) return undefined;
  const { job, due, serverId } = decision;
  const seat = seats.find(({ id }) => id === serverId);
  Object.assign(seat, { load: seat.load + 1, checkpoint: job.checkpoint, loraChain: job.loraChain });
  line.remove([job]);
  line.advanceTo(due);
  if (due !== job) due.passedOver++;
  return { job, seat };
}

/** The next jobs that one server runs. */
function serve(line, { seat = seatOf(), maxPasses = 12, limit = Infinity } = {}) {
  const served = [];
  while (served.length < limit) {
    const next = assign(line, [Object.assign(seat, { load: 0 })], maxPasses);
    if (!next) break;
    served.push(next.job);
  }
  return served;
}

const owners = (jobs) => jobs.map(({ ownerId }) => ownerId).join('');
const countOf = (jobs, id) => jobs.filter(({ ownerId }) => ownerId === id).length;
const upTo = (max) => fc.integer({ min: 1, max });

describe('turns', () => {
  it('serve nobody twice while a newcomer waits, however long the backlog and whenever the newcomer comes', () => {
    const property = fc.property(fc.array(upTo(40), { minLength: 1, maxLength: 5 }), fc.nat(60), (backlogs, before) => {
      const line = new WaitingLine();
      for (const [index, count] of backlogs.entries()) enqueue(line, { ownerId: String(index), count });
      serve(line, { limit: before });
      enqueue(line, { ownerId: 'N', count: 3 });
      const [ahead, ...between] = owners(serve(line)).split('N').slice(0, -1);
      // The round under way is finished first.
      expect(ahead.length).toBeLessThanOrEqual(2 * backlogs.length);
      expect(between).toHaveLength(2);
      for (const gap of between) expect(new Set(gap).size).toBe(gap.length);
    });
    fc.assert(property, RUNS);
  });

  it('are shared by weight at every moment', () => {
    const weight = fc.constantFrom(0.5, 1, 1.5, 2, 3, 7);
    const property = fc.property(weight, weight, upTo(60), (a, b, limit) => {
      const line = new WaitingLine();
      enqueue(line, { ownerId: 'A', count: 60, weight: a });
      enqueue(line, { ownerId: 'B', count: 60, weight: b });
      const served = serve(line, { limit });
      expect(Math.abs(countOf(served, 'A') - (limit * a) / (a + b))).toBeLessThanOrEqual(1);
    });
    fc.assert(property, RUNS);
  });

  it('are the same for jobs asked for one by one as for jobs asked for together', () => {
    const line = new WaitingLine();
    for (let count = 0; count < 4; count++) enqueue(line, { ownerId: 'A' });
    enqueue(line, { ownerId: 'B', count: 3 });
    expect(owners(serve(line))).toBe('ABABABA');
  });

  it('are not saved up by a backlog whose only server was away', () => {
    const property = fc.property(upTo(50), (meanwhile) => {
      const line = new WaitingLine();
      enqueue(line, { ownerId: 'A', count: 32, checkpoint: 'beta' });
      enqueue(line, { ownerId: 'B', count: meanwhile });
      serve(line, { seat: seatOf({ has: ['alpha'] }) });
      enqueue(line, { ownerId: 'N', count: 2, checkpoint: 'beta' });
      expect(owners(serve(line))).toMatch(/^A{1,3}NA{1,2}NA+$/);
    });
    fc.assert(property, RUNS);
  });

  it("come for a member's jobs that can run while their others cannot", () => {
    const line = new WaitingLine();
    enqueue(line, { ownerId: 'A', count: 3, checkpoint: 'beta' });
    enqueue(line, { ownerId: 'A', count: 2 });
    enqueue(line, { ownerId: 'B', count: 20 });
    expect(owners(serve(line, { seat: seatOf({ has: ['alpha'] }), limit: 7 }))).toBe('BBBABAB');
  });

  it('carry on from the earliest one owed after a restart', () => {
    const before = new WaitingLine();
    enqueue(before, { ownerId: 'A', count: 14 });
    serve(before, { limit: 10 });
    const line = new WaitingLine();
    line.restore(before.jobs.toReversed());
    enqueue(line, { ownerId: 'B', count: 2 });
    expect(owners(serve(line))).toBe('AABABA');
  });
});

describe('among equally loaded servers', () => {
  const chosen = (...seats) => {
    const line = new WaitingLine();
    enqueue(line, { ownerId: 'A' });
    return decide(line.jobs, seats.map(seatOf), 12).serverId;
  };

  it('an uncrowded one goes before a warm one, and a warm one before a fast one', () => {
    expect(chosen({ id: 'slow' }, { id: 'fast', speed: 2 })).toBe('fast');
    expect(chosen({ id: 'fast', speed: 2 }, { id: 'warm', checkpoint: 'alpha' })).toBe('warm');
    expect(chosen({ id: 'warm', checkpoint: 'alpha', isCrowded: true }, { id: 'free' })).toBe('free');
  });
});

describe('the LoRA chain', () => {
  const warm = () => ({ seat: seatOf({ checkpoint: 'alpha', loraChain: 'ink' }) });

  it('decides within a round, and never lets a member go twice before another', () => {
    const line = new WaitingLine();
    enqueue(line, { ownerId: 'A', count: 2, loraChain: 'glow' });
    enqueue(line, { ownerId: 'B', count: 3, loraChain: 'ink' });
    expect(owners(serve(line, warm()))).toBe('BAABB');
  });

  it('groups the jobs of a member who waits alone', () => {
    const line = new WaitingLine();
    for (const loraChain of ['glow', 'ink', 'glow', 'ink']) enqueue(line, { ownerId: 'A', loraChain });
    expect(serve(line, warm()).map(({ loraChain }) => loraChain)).toEqual(['ink', 'ink', 'glow', 'glow']);
  });
});

describe('under any mix of arrivals, cancellations and servers', () => {
  const arrival = fc.record({
    ownerId: fc.constantFrom('A', 'B', 'C'),
    count: upTo(8),
    weight: fc.constantFrom(1, 1, 3),
    background: fc.constantFrom(false, false, true),
    checkpoint: fc.constantFrom(...CHECKPOINTS),
    loraChain: fc.constantFrom('', 'ink'),
  });
  const event = fc.oneof(fc.record({ arrival }), fc.record({ finish: fc.nat() }), fc.record({ cancel: fc.nat() }));
  const servers = fc.array(fc.subarray(CHECKPOINTS, { minLength: 1 }), { minLength: 1, maxLength: 3 });
  const events = fc.array(event, { minLength: 10, maxLength: 40 });

  /** Plays the events and then works off the line. `check` sees each assignment, with things as they were before it. */
  function always(check) {
    const property = fc.property(servers, events, fc.nat(4), (models, happenings, maxPasses) => {
      const line = new WaitingLine();
      const seats = models.map((has, index) => seatOf({ id: String(index), has, speed: index }));
      const passes = new Map();
      const dispatch = () => {
        for (let next = true; next; ) {
          const before = { waiting: [...line.jobs], seats: seats.map((seat) => ({ ...seat })), maxPasses, passes };
          before.isOrdered = line.jobs.every((job, at) => at === 0 || inTurnOrder(line.jobs[at - 1], job) < 0);
          next = assign(line, seats, maxPasses);
          const due = next && before.waiting.find(next.seat.canRun);
          if (due !== next?.job) passes.set(due, (passes.get(due) ?? 0) + 1);
          check({ ...before, job: next?.job, seat: before.seats.find(({ id }) => id === next?.seat.id) });
        }
      };
      for (const { arrival, finish, cancel } of happenings) {
        if (arrival) enqueue(line, arrival);
        if (cancel !== undefined) line.remove(line.jobs.filter((_, index) => index === cancel % line.jobs.length));
        const seat = seats[finish % seats.length];
        if (seat?.load > 0) seat.load--;
        dispatch();
      }
      while (seats.some(({ load }) => load > 0)) {
        seats.findLast(({ load }) => load > 0).load--;
        dispatch();
      }
    });
    fc.assert(property, RUNS);
  }

  it('the line stays in turn order', () => {
    always(({ isOrdered }) => expect(isOrdered).toBe(true));
  });

  it('a job goes only to a server that has its models and fewer than two prompts', () => {
    always(({ job, seat }) => job && expect(seat.canRun(job) && seat.load < 2).toBe(true));
  });

  it('no server has room, or less to do than the one chosen, while a job waits that it could run', () => {
    always(({ seat, seats, waiting }) => {
      const neglected = seats.filter(({ load, canRun }) => load < (seat?.load ?? 2) && waiting.some(canRun));
      expect(neglected).toEqual([]);
    });
  });

  it("background work goes only to a server that can run no member's job", () => {
    always(({ job, seat, waiting }) => {
      if (job?.background) expect(waiting.filter((other) => !other.background && seat.canRun(other))).toEqual([]);
    });
  });

  it('a job is passed over at most the set number of times, and only for the loaded checkpoint', () => {
    always(({ job, seat, waiting, maxPasses, passes }) => {
      const due = seat && waiting.find(seat.canRun);
      if (due === job) return;
      expect(passes.get(due)).toBeLessThanOrEqual(maxPasses);
      expect(job.checkpoint).toBe(seat.checkpoint);
    });
  });

  it('a checkpoint is loaded only when nothing waits for the loaded one, or a job has run out of passes', () => {
    always(({ job, seat, waiting, maxPasses, passes }) => {
      if (!job || job.checkpoint === seat.checkpoint || passes.get(job) === maxPasses || maxPasses === 0) return;
      const rivals = waiting.filter(({ background }) => background === job.background);
      expect(rivals.map(({ checkpoint }) => checkpoint)).not.toContain(seat.checkpoint);
    });
  });
});
