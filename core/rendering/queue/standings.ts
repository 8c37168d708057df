import type { Preview } from '../../comfy/client/frames.js';
import type { ActiveJob, Assignment } from './active-job.js';
import type { Costs } from './costs.js';
import type { Gpu } from './gpu.js';

/** Where an unfinished job stands. */
export interface Standing {
  job: ActiveJob;
  /** 0 while it renders, 1 when it is next. Preferring a loaded checkpoint can move a job by a few places. */
  position: number;
  /** Until its image exists, from measured speeds. Undefined before any render, and while no server can run it. */
  waitMs: number | undefined;
  fraction: number;
  preview: Preview | undefined;
}

/** Every unfinished job, in the order expected: those rendering, those next on a server, then the line. */
export function computeStandings(
  { gpus, costs }: { gpus: readonly Gpu[]; costs: Costs },
  line: readonly ActiveJob[],
  paused: boolean,
): Standing[] {
  const speeds = gpus.flatMap(({ timings }) => timings.speed ?? []);
  const usualSpeed = speeds.reduce((sum, speed) => sum + speed, 0) / speeds.length;
  const speedOf = (gpu: Gpu): number => gpu.timings.speed ?? usualSpeed;
  const known = (ms: number): number | undefined => (Number.isFinite(ms) ? Math.round(ms) : undefined);

  const rendering: Standing[] = [];
  const waiting: Standing[] = [];
  let costAhead = 0;
  for (const gpu of gpus) {
    let costHere = 0;
    for (const [index, assignment] of gpu.assignments.entries()) {
      const { job, fraction, preview } = assignment;
      costHere += costs.msOf(job) * (1 - fraction);
      const standing = { job, position: 0, waitMs: known(costHere / speedOf(gpu)), fraction, preview };
      (isRendering(assignment, index) ? rendering : waiting).push(standing);
    }
    costAhead += costHere;
  }

  const serving = paused ? [] : gpus.filter(({ isInService }) => isInService);
  const totalSpeed = serving.reduce((sum, gpu) => sum + speedOf(gpu), 0);
  for (const job of line) {
    const canRun = serving.some((gpu) => gpu.isEquippedFor(job));
    // The work ahead is shared by all servers; the job itself runs on one.
    const waitMs = canRun ? known((costAhead + costs.msOf(job) * serving.length) / totalSpeed) : undefined;
    waiting.push({ job, position: 0, waitMs, fraction: 0, preview: undefined });
    if (canRun) costAhead += costs.msOf(job);
  }
  for (const [index, standing] of waiting.entries()) standing.position = index + 1;
  return [...rendering, ...waiting];
}

function isRendering({ stage }: Assignment, index: number): boolean {
  // A first prompt that is merely on its way would otherwise show as queued for a few milliseconds.
  return stage === 'started' || stage === 'rendered' || (stage === 'offered' && index === 0);
}
