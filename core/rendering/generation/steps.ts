import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Purpose } from '../../comfy/workflows/workflow.js';
import { findControlNet } from '../../planning/graph/control-net.js';
import { namesCheckpoint } from '../../planning/prompt/checkpoint.js';
import { checkpointFamily } from '../../planning/prompt/model-facts.js';
import { type PlanPicture, type RenderPlan, STEPS, type Step } from '../../planning/prompt/plan.js';
import { randomSeed } from '../../planning/prompt/random.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Size } from '../../planning/prompt/size.js';
import { workflowFor } from '../../planning/workflows/by-purpose.js';
import type { Fleet } from '../queue/fleet.js';
import { canVary } from './derive.js';
import { expressionsIn } from './expressions.js';
import { type Order, planWithWords } from './generation.js';
import { marginsFor } from './margins.js';
import type { Planner } from './planner.js';
import { childOf, type Picked, type Results } from './results.js';

const USUAL_MOTION = 'The scene comes to life with gentle, natural motion. The camera is still.';
/** Enough to move a face, and little enough to keep it. */
const EXPRESSION_STRENGTH = 0.55;
/** What goes with one model, and would be wrong for another. */
const OF_THE_MODEL: Selection = Object.fromEntries(
  ['checkpoint', 'workflow', 'lora', 'steps', 'cfg', 'sampler', 'scheduler', 'clip_skip', 'width', 'height'].map(
    (key) => [key, undefined],
  ),
);

/** The picture that a step starts from. `result` is set when Troupe made it. */
export interface Origin {
  picture: PlanPicture & Size;
  result?: Picked;
}

/** `redraw` is plain img2img, at the picture's `strength`. */
export const USES = ['redraw', ...STEPS] as const;
export type Use = (typeof USES)[number];

export interface StepAsked {
  /** `prompt` is the instruction, the motion or the list of expressions, and `aspect` says where to extend. */
  selection: Selection;
  second?: PlanPicture | undefined;
}

/** Makes the orders that get on from a picture. Each asks for a workflow by its purpose, and never for a model. */
export class Steps {
  readonly #planner: Planner;
  readonly #results: Results;
  readonly #fleet: Fleet;

  constructor(options: { planner: Planner; results: Results; fleet: Fleet }) {
    this.#planner = options.planner;
    this.#results = options.results;
    this.#fleet = options.fleet;
  }

  originOf(actor: Actor, result: Picked): Origin {
    const { plan, image } = result.job;
    const { file, width, height } = image;
    if (width === 0) throw new UserError('invalid_request', phrase('step.notStill'));
    const uploaded = plan.pictures.some((picture) => picture.uploaded);
    const signs = this.#planner.signsOf(actor, plan);
    return { result, picture: { role: 'start', file, width, height, strength: 1, uploaded, signs } };
  }

  /** Those that some server can do here: from a result with this plan, or else from any picture. */
  offered(actor: Actor, plan?: RenderPlan): Step[] {
    const has = (purpose: Purpose): boolean => this.#workflow(actor, purpose) !== undefined;
    const canEdit = has('edit');
    const people = plan?.entries.filter(({ kind }) => kind === 'character').length ?? 1;
    const isAble: Record<Step, boolean> = {
      change: canEdit,
      extend: !plan || !canVary(plan) || canRedraw(plan) || has('extend'),
      animate: has('animate'),
      cutout: has('cutout') && plan?.step !== 'cutout',
      pose: has('control') || this.#hasControlNet(actor, plan),
      expressions: canEdit ? people <= 1 : people === 1 && (!plan || canVary(plan)),
    };
    return STEPS.filter((step) => isAble[step]);
  }

  /** Only a set of expressions can do without a picture. */
  order(actor: Actor, use: Use, origin: Origin | undefined, asked: StepAsked): Order {
    if (use === 'expressions') return this.#expressions(actor, origin, asked);
    if (!origin) throw new UserError('invalid_request', phrase('step.needsPicture'));
    const { prompt, aspect, seed, count } = asked.selection;
    switch (use) {
      case 'redraw':
        return this.#from(origin, { ...this.#described(actor, origin), ...asked.selection }, {});
      case 'change':
        if (!prompt?.trim()) throw new UserError('invalid_request', phrase('step.needsInstruction'));
        return this.#onWorkflow(actor, use, 'edit', origin, { ...asked, selection: { prompt, seed, count } });
      case 'animate':
        return this.#onWorkflow(actor, use, use, origin, {
          selection: { prompt: prompt?.trim() || USUAL_MOTION, seed },
        });
      case 'cutout':
        return this.#onWorkflow(actor, use, use, origin, { selection: {} });
      case 'extend':
        return this.#extend(actor, origin, asked.selection, aspect || 'out');
      case 'pose':
        return this.#pose(actor, origin, { ...this.#described(actor, origin), ...asked.selection });
    }
  }

  #workflow(actor: Actor, purpose: Purpose, pictures = 1, model?: string): string | undefined {
    return workflowFor({ purpose, pictures, model }, this.#planner.contextFor(actor))?.id;
  }

  #controlNet(actor: Actor, checkpoint: string): string | undefined {
    const files = this.#fleet.models?.everything.names('ControlNet') ?? [];
    return files.length > 0
      ? findControlNet(files, checkpointFamily(checkpoint, this.#planner.contextFor(actor)))
      : undefined;
  }

  #hasControlNet(actor: Actor, plan: RenderPlan | undefined): boolean {
    if (!plan) return (this.#fleet.models?.everything.names('ControlNet').length ?? 0) > 0;
    return !plan.customWorkflow && this.#controlNet(actor, plan.checkpoint ?? '') !== undefined;
  }

  /** The selection that drew a result. An instruction such as "make it red" describes nothing, and gives none. */
  #described(actor: Actor, { result }: Origin): Selection {
    if (!result || !canVary(result.job.plan)) return {};
    return { ...this.#results.selectionOf(actor, result), seed: undefined };
  }

  #from(
    { picture, result }: Origin,
    selection: Selection,
    added: Order['added'],
    changes: Partial<PlanPicture> = {},
  ): Order {
    const shown = result?.job.plan.entries.filter(({ kind }) => kind === 'character');
    return {
      ...(result && childOf(result.request)),
      selection,
      added,
      source: { ...picture, ...changes },
      // A pose lends only its shapes.
      inherited: added?.step === 'pose' ? undefined : shown,
    };
  }

  #onWorkflow(actor: Actor, step: Step, purpose: Purpose, origin: Origin, { selection, second }: StepAsked): Order {
    const workflow = this.#workflow(actor, purpose, second ? 2 : 1);
    if (!workflow)
      throw new UserError('unavailable', phrase(second ? 'step.takesOnePicture' : 'step.noWorkflow', { purpose }));
    const order = this.#from(origin, { ...selection, workflow }, { step }, { strength: 1, mask: undefined });
    // With `remembered` the server's default preset stays out, whose words would spoil an instruction.
    return { remembered: [], ...order, otherPictures: second && [{ ...second, strength: 1 }] };
  }

  #extend(actor: Actor, origin: Origin, typed: Selection, way: string): Order {
    const margins = marginsFor(origin.picture, way);
    const described = this.#described(actor, origin);
    const prompt = [described.prompt, typed.prompt].filter(Boolean).join(', ') || undefined;
    const workflow = typed.checkpoint ? undefined : this.#workflow(actor, 'extend');
    const selection = {
      ...described,
      ...typed,
      prompt,
      aspect: undefined,
      ...(workflow && { ...OF_THE_MODEL, workflow }),
    };
    return this.#from(origin, selection, { step: 'extend' }, { margins, strength: 1, mask: undefined });
  }

  #pose(actor: Actor, origin: Origin, selection: Selection): Order {
    const posed = (asked: Selection, controlNet?: string): Order =>
      this.#from(origin, asked, { step: 'pose', controlNet }, { role: 'control', strength: 1, mask: undefined });
    const { remembered } = posed(selection);
    const [usual] = planWithWords(this.#planner, actor, { selection, remembered, takesWords: true }).plans;
    if (!usual?.positive.trim()) throw new UserError('invalid_request', phrase('generation.nothingAsked'));
    const model = usual.checkpoint ?? '';
    const ofModel = this.#workflow(actor, 'control', 1, model);
    if (ofModel) return posed({ ...selection, checkpoint: model, workflow: ofModel });
    const controlNet = usual.customWorkflow ? undefined : this.#controlNet(actor, model);
    if (controlNet) return posed({ ...selection, checkpoint: model }, controlNet);
    // A result's model was not this member's choice.
    const workflow = origin.result || !namesCheckpoint({ selection }) ? this.#workflow(actor, 'control') : undefined;
    if (workflow) return posed({ ...selection, ...OF_THE_MODEL, workflow });
    throw new UserError('unavailable', phrase('step.noControl'));
  }

  #expressions(actor: Actor, origin: Origin | undefined, { selection: { prompt = '', ...typed } }: StepAsked): Order {
    const wanted = expressionsIn(prompt);
    const added = { step: 'expressions' } as const;
    const seed = typed.seed ?? randomSeed();
    const described = { ...(origin && this.#described(actor, origin)), ...typed };
    const edits = origin && this.#workflow(actor, 'edit');

    const orderFor = (words: string): Order => {
      if (origin && edits) {
        const instruction = `Change only the facial expression, to: ${words}. Keep everything else exactly as it is.`;
        return this.#onWorkflow(actor, 'expressions', 'edit', origin, { selection: { prompt: instruction, seed } });
      }
      const size = { aspect: 'square', width: undefined, height: undefined, action: 'none' };
      const selection = { ...described, ...size, seed, count: 1, prompt: `portrait, upper body, ${words} expression` };
      if (origin && !origin.result) return this.#from(origin, selection, added, { strength: EXPRESSION_STRENGTH });
      // Somebody who is only in the member's own words has to keep them.
      if (!described.character && described.prompt) selection.prompt = `${described.prompt}, ${selection.prompt}`;
      return { ...(origin?.result && childOf(origin.result.request)), selection, added };
    };
    const plans = wanted.flatMap(({ name, words }) =>
      planWithWords(this.#planner, actor, orderFor(words)).plans.map((plan) => ({ ...plan, expression: name })),
    );
    const people = plans[0]?.entries.filter(({ kind }) => kind === 'character') ?? [];
    if (people.length > 1 || (!origin && people.length === 0))
      throw new UserError('invalid_request', phrase('step.oneCharacter'));
    return { ...orderFor(wanted[0]?.words ?? ''), plans, label: people[0]?.name ?? '' };
  }
}

function canRedraw({ customWorkflow }: RenderPlan): boolean {
  return !customWorkflow || customWorkflow.bindings.canvas !== undefined;
}
