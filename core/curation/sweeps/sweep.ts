import type { EntryKey } from '../../library/entries/entry.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { JobRecord, RequestRecord } from '../../rendering/queue/records.js';

/** What a sweep varies: this LoRA's weight or, without one, the checkpoint. */
export interface SweepSubject {
  lora?: string;
  entry?: EntryKey;
}

/** A sweep is an ordinary request. Its plans say what it is, so it is stored in the same write as its jobs. */
export type SweepPlan = RenderPlan & { sweep?: SweepSubject };

export interface Sweep extends SweepSubject {
  request: RequestRecord;
  seed: string;
  /** `value` is the weight or the checkpoint's file. */
  cells: { job: JobRecord; value: number | string }[];
}

/** Undefined for any other request, including one that was made from a cell and so inherited its plan. */
export function sweepOf(request: RequestRecord): Sweep | undefined {
  const first: SweepPlan | undefined = request.jobs[0]?.plan;
  if (!first?.sweep || request.parentId) return undefined;
  const { sweep, seed } = first;
  const cells = request.jobs.map((job) => ({ job, value: valueIn(job.plan, sweep) ?? '' }));
  return { ...sweep, request, seed, cells };
}

export function valueIn({ loras, checkpoint }: RenderPlan, { lora }: SweepSubject): number | string | undefined {
  return lora ? loras.find(({ name }) => name === lora)?.weight : (checkpoint ?? undefined);
}

/** A model's file name without its folder and extension. */
export function stemOf(file: string): string {
  return file.replace(/^.*\/|\.\w+$/g, '');
}
