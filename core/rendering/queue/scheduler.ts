/** What the scheduler knows of a waiting job. */
export interface Candidate {
  id: string;
  requestId: string;
  ownerId: string;
  /** Its GPU time, in turns. */
  cost: number;
  /** Lower goes first. Each job of a member is later than their last by its cost, which is what makes members take turns. */
  turn: number;
  /** Runs only when no member's job can. */
  background: boolean;
  checkpoint: string;
  loraChain: string;
  passedOver: number;
}

export interface Seat<Job> {
  id: string;
  /** How many of our prompts the server holds. */
  load: number;
  /** Of the last job that it was given, and so of what it will have loaded. */
  checkpoint: string | undefined;
  loraChain: string | undefined;
  requestId?: string | undefined;
  /** Somebody else's prompts kept ours waiting there a moment ago. */
  isCrowded: boolean;
  /** Higher is faster. */
  speed: number;
  canRun(job: Job): boolean;
}

export interface Decision<Job> {
  serverId: string;
  job: Job;
  /** The job whose turn it was. When it is not `job`, it has been passed over. */
  due: Job;
}

/** One prompt running and one behind it: the GPU never waits, and a late arrival waits for two at most. */
export const PROMPTS_PER_SERVER = 2;

/** A member of weight 1 has one turn in each round. A hair under 1, because turns are sums of fractions. */
const ROUND = 1 - 1e-6;
/** A job that takes this many times as long as another is not to hold that one up. */
const FAR_LONGER = 10;

export function inTurnOrder(a: Candidate, b: Candidate): number {
  return Number(a.background) - Number(b.background) || a.turn - b.turn || (a.id < b.id ? -1 : 1);
}

/**
 * The next assignment, if any server has room for any job. `line` must be in turn order. `shortest` is the cost of the
 * shortest job that is likely to come.
 */
export function decide<Job extends Candidate>(
  line: readonly Job[],
  seats: readonly Seat<Job>[],
  maxPasses: number,
  shortest = Number.POSITIVE_INFINITY,
): Decision<Job> | undefined {
  const isWarm = (seat: Seat<Job>): number => Number(seat.checkpoint === line[0]?.checkpoint);
  const open = seats
    .filter(({ load }) => load < PROMPTS_PER_SERVER)
    .sort(
      (a, b) =>
        a.load - b.load || Number(a.isCrowded) - Number(b.isCrowded) || isWarm(b) - isWarm(a) || b.speed - a.speed,
    );
  for (const seat of open) {
    const index = line.findIndex((job) => seat.canRun(job));
    const due = line[index];
    // A long job waits until the server is free. Nothing else goes in its place, or the server would never be free.
    if (!due || (seat.load > 0 && due.cost > shortest * FAR_LONGER)) continue;
    const cheaper = due.passedOver < maxPasses ? findCheaper(line, index, seat) : undefined;
    return { serverId: seat.id, job: cheaper ?? due, due };
  }
  return undefined;
}

/** The first job that spares the server a checkpoint load; or, where that is fair, its LoRA chain and its prompt too. */
function findCheaper<Job extends Candidate>(line: readonly Job[], from: number, seat: Seat<Job>): Job | undefined {
  const { background, ownerId, cost } = line[from] as Job;
  let warm: Job | undefined;
  let warmer: Job | undefined;
  let hasRival = false;
  for (let index = from; index < line.length; index++) {
    const job = line[index] as Job;
    hasRival ||= job.ownerId !== ownerId;
    // A LoRA is quick to load, and not worth letting one member go twice before another.
    if (job.background !== background || (warm && hasRival && job.turn - warm.turn >= ROUND * warm.cost)) break;
    if (job.checkpoint !== seat.checkpoint || job.cost > cost * FAR_LONGER || !seat.canRun(job)) continue;
    warm ??= job;
    if (job.loraChain !== seat.loraChain) continue;
    if (job.requestId === seat.requestId || seat.requestId === undefined) return job;
    warmer ??= job;
  }
  return warmer ?? warm;
}
