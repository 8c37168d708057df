import { type Actor, assertOperator, mayManage } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { objectOf, textOf } from '../../base/common/loose.js';
import { matchModelName } from '../../base/common/model-names.js';
import { parseInput } from '../../base/common/parse-input.js';
import { createSerial } from '../../base/common/serial.js';
import { inEnglish, phrase } from '../../base/i18n/phrases.js';
import type { ItemOutcome, Task } from '../../base/tasks/task.js';
import type { Tasks } from '../../base/tasks/tasks.js';
import type { Entry } from '../../library/entries/entry.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import type { Order } from '../../rendering/generation/generation.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { asOnlyItem, type Rendering, renderForTask } from '../../rendering/generation/task-render.js';
import type { Editor } from '../editing/editor.js';
import { drawSheet } from './contact-sheet.js';
import { planSweep, SHEET_SIZE, type SweepAsked, sweepSchema, weightSchema } from './plan-sweep.js';
import { type Sweep, stemOf, sweepOf } from './sweep.js';

/** One LoRA at several weights, or several checkpoints, on one seed. */
export interface Sweeps {
  /** To be submitted like any other order. `most` is how many cells the surface allows. */
  order(actor: Actor, asked: SweepAsked, most: number): Promise<Order>;
  start(actor: Actor, asked: SweepAsked): Promise<Task>;
  /** By its request's id, for whoever may manage that. */
  get(actor: Actor, id: string): Promise<Sweep>;
  /** A PNG. It is drawn afresh and never stored, so a deleted image is gone from it too. */
  sheet(sweep: Sweep): Promise<Buffer | undefined>;
  /** One weight, or the two ends of a range. With `triedLora`, only while the entry still has that file. */
  saveWeight(actor: Actor, entry: Entry, weights: readonly number[], triedLora?: string): Promise<Entry>;
}

export interface SweepsOptions extends Rendering {
  tasks: Tasks;
  planner: Planner;
  images: ImageStore;
  editor: Editor;
}

export function createSweeps(options: SweepsOptions): Sweeps {
  const { tasks, planner, queue, records, images, editor } = options;
  // A sheet holds tens of megabytes of pixels.
  const oneAtATime = createSerial();

  const startTask = tasks.define<Order>({
    name: 'sweep',
    items: () => ['sheet'],
    async run(_, context): Promise<ItemOutcome> {
      const { requestId } = await renderForTask(options, context, () => context.params);
      const url = `/api/v1/sweeps/${requestId}`;
      return { result: { sweep_id: requestId, sweep_url: url, sheet_url: `${url}/sheet` } };
    },
    finish: asOnlyItem,
  });

  async function order(actor: Actor, given: SweepAsked, most: number): Promise<Order> {
    const asked = parseInput(sweepSchema, given);
    try {
      return planSweep(planner, actor, asked, most);
    } catch (error) {
      // A LoRA is often tried straight after it was downloaded.
      if (!(error instanceof UserError && error.code === 'unknown_model')) throw error;
      await queue.fleet.refresh();
      return planSweep(planner, actor, asked, most);
    }
  }

  return {
    order,

    async start(actor, asked): Promise<Task> {
      const made = await order(actor, asked, SHEET_SIZE.most);
      // What would be refused is refused now, and not inside the task.
      planner.plan(actor, made.selection, made);
      return startTask(actor, made);
    },

    async get(actor, id): Promise<Sweep> {
      const request = await records.request(id);
      const isShown = request && mayManage(actor, request.actor) && (!request.isAdult || planner.allowsAdult(actor));
      const sweep = isShown && sweepOf(request);
      if (!sweep) throw new UserError('not_found', phrase('sweep.gone'));
      return sweep;
    },

    async sheet({ lora, seed, cells }): Promise<Buffer | undefined> {
      const shape = cells.find(({ job }) => job.image?.width)?.job.image;
      if (!shape) return undefined;
      const title = [lora && stemOf(lora), inEnglish(phrase('result.seed', { seed }))].filter(Boolean).join(' · ');
      const labelled = cells.map(({ job: { image }, value }, index) => ({
        label: typeof value === 'number' ? value.toFixed(2) : `${index + 1}: ${stemOf(value)}`,
        read: async () => (image ? images.read(image.file) : undefined),
      }));
      return oneAtATime(() => drawSheet(title, labelled, shape));
    },

    async saveWeight(actor, { kind, id, name }, given, triedLora): Promise<Entry> {
      assertOperator(actor);
      const weights = parseInput(weightSchema.array().min(1).max(2), given);
      const [min, max] = [Math.min(...weights), Math.max(...weights)];
      return editor.change(actor, kind, id, (data) => {
        const lora = objectOf(data.lora);
        const file = textOf(lora.lora_name);
        if (!file) throw new UserError('invalid_request', phrase('sweep.noLora', { kind, name }));
        if (triedLora && matchModelName(file, [triedLora]).length === 0) {
          throw new UserError('conflict', phrase('sweep.otherLora', { kind, name }));
        }
        if (min < max) return { ...data, lora: { ...lora, lora_weight_min: min, lora_weight_max: max } };
        // A range would outrank the weight.
        const { lora_weight_min: _, lora_weight_max: __, ...rest } = lora;
        return { ...data, lora: { ...rest, lora_weight: min } };
      });
    },
  };
}
