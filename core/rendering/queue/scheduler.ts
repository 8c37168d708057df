/** What the scheduler knows of a waiting job. */
export interface Candidate {
  id: string;
  ownerId: string;
  /** Lower goes first. Each further job of a member is a step later, which is what makes members take turns. */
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

export function inTurnOrder(a: Candidate, b: Candidate): number {
  return Number(a.background) - Number(b.background) || a.turn - b.turn || (a.id < b.id ? -1 : 1);
}

/** The next assignment, if any server has room for any job. `line` must be in turn order. */
export function decide<Job extends Candidate>(
  line: readonly Job[],
  seats: readonly Seat<Job>[],
  maxPasses: number,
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
    if (!due) continue;
    const cheaper = due.passedOver < maxPasses ? findCheaper(line, index, seat) : undefined;
    return { serverId: seat.id, job: cheaper ?? due, due };
  }
  return undefined;
}

/** The first job that spares the server a checkpoint load; or, where that is fair, its LoRA chain too. */
function findCheaper<Job extends Candidate>(line: readonly Job[], from: number, seat: Seat<Job>): Job | undefined {
  const { background, ownerId } = line[from] as Job;
  let best: Job | undefined;
  let hasRival = false;
  for (let index = from; index < line.length; index++) {
    const job = line[index] as Job;
    hasRival ||= job.ownerId !== ownerId;
    // A LoRA is quick to load, and not worth letting one member go twice before another.
    if (job.background !== background || (best && hasRival && job.turn - best.turn >= ROUND)) break;
    if (job.checkpoint !== seat.checkpoint || !seat.canRun(job)) continue;
    if (job.loraChain === seat.loraChain) return job;
    best ??= job;
  }
  return best;
}
