import type { ActiveJob } from './active-job.js';
import { inTurnOrder } from './scheduler.js';

/** The jobs that no server has yet, in turn order. */
export class WaitingLine {
  #jobs: ActiveJob[] = [];
  /** The turn being served. A newcomer starts from here, however long others' backlogs are. */
  readonly #now = { members: 0, background: 0 };

  get jobs(): readonly ActiveJob[] {
    return this.#jobs;
  }

  /** The turns of a member's next jobs, each later by its cost. With weight 2 they lie half as far apart, so twice as many run. */
  nextTurns(ownerId: string, background: boolean, weight: number, costs: readonly number[]): number[] {
    const last = this.#jobs.findLast((job) => job.ownerId === ownerId && job.background === background);
    let turn = Math.max(this.#now[laneOf(background)], last?.turn ?? 0);
    return costs.map((cost) => {
      turn += cost / weight;
      return turn;
    });
  }

  advanceTo({ background, turn }: ActiveJob): void {
    const lane = laneOf(background);
    if (turn <= this.#now[lane]) return;
    this.#now[lane] = turn;
    this.#carryAlong(background, turn);
  }

  /** After a restart: carries on from the earliest turn that is still owed. */
  restore(jobs: ActiveJob[]): void {
    this.#jobs = jobs.sort(inTurnOrder);
    for (const first of [jobs[0], jobs.find(({ background }) => background)]) if (first) this.advanceTo(first);
  }

  add(job: ActiveJob): void {
    this.#jobs.splice(this.#jobs.findLastIndex((other) => inTurnOrder(other, job) < 0) + 1, 0, job);
  }

  remove(jobs: readonly ActiveJob[]): void {
    const gone = new Set(jobs);
    this.#jobs = this.#jobs.filter((job) => !gone.has(job));
  }

  /**
   * A backlog whose only server is slow or away falls behind the turn being served, and all of it would then go before
   * any newcomer. So its first job keeps its turn and the rest move up to `now`. Backlogs are told apart by their
   * needs, or jobs that cannot run would keep pushing back the same member's jobs that can.
   */
  #carryAlong(background: boolean, now: number): void {
    const backlogOf = ({ ownerId, needsKey }: ActiveJob): string => `${ownerId}\n${needsKey}`;
    const heads = new Set<string>();
    const shifts = new Map<string, number>();
    const owners = new Set<string>();
    for (const job of this.#jobs) {
      if (job.background !== background) continue;
      if (job.turn >= now && owners.size === 0) return;
      if (job.turn >= now && !owners.has(job.ownerId)) continue;
      const backlog = backlogOf(job);
      if (job.turn < now && heads.has(backlog) && !shifts.has(backlog)) {
        shifts.set(backlog, now - job.turn);
        owners.add(job.ownerId);
      }
      heads.add(backlog);
      job.turn += shifts.get(backlog) ?? 0;
    }
    if (shifts.size > 0) this.#jobs.sort(inTurnOrder);
  }
}

function laneOf(background: boolean): 'members' | 'background' {
  return background ? 'background' : 'members';
}
