import { type Actor, guildOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { listOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import { assertReachable } from '../../planning/guilds/own-characters.js';
import { givenPictures, type RenderPlan } from '../../planning/prompt/plan.js';
import { offsetSeed, randomSeed } from '../../planning/prompt/random.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isRandom } from '../../planning/prompt/slots.js';
import { isAnimation } from '../gallery/animation.js';
import type { ImageStore, StoredImage } from '../gallery/image-store.js';
import type { JobRecord, Records, RequestRecord } from '../queue/records.js';
import { upscaleOf, variationOf } from './derive.js';
import type { Order } from './generation.js';
import { pinnedSelection } from './pinned-selection.js';
import type { Planner } from './planner.js';
import { type Repeat, repeatOf } from './repeat.js';

/** One image of a request. */
export interface Picked {
  request: RequestRecord;
  job: JobRecord & { image: StoredImage };
}

/** Makes new orders from stored results. They are submitted like any other, by whoever asks and where they ask. */
export interface Results {
  /** Anyone in its server may open a public result; a private one is its owner's. */
  open(actor: Actor, requestId: string): Promise<RequestRecord>;
  selectionOf(actor: Actor, picked: Picked): Selection;
  repeat(actor: Actor, picked: Picked): Repeat;
  reroll(actor: Actor, request: RequestRecord): Order;
  vary(actor: Actor, picked: Picked, degree: 'subtle' | 'strong'): Order;
  upscale(actor: Actor, picked: Picked): Promise<Order>;
  /** The same seed and choices, but for `changes`. */
  revise(actor: Actor, picked: Picked, changes: Selection): Order;
}

interface ResultsOptions {
  records: Records;
  planner: Planner;
  images: ImageStore;
}

export function createResults({ records, planner, images }: ResultsOptions): Results {
  function selectionOf(actor: Actor, { request, job }: Picked): Selection {
    const context = planner.contextFor(actor, request.entries);
    assertReachable(job.plan, context.catalogue);
    return pinnedSelection(request.selection, job.plan, context);
  }

  return {
    selectionOf,
    repeat: (actor, picked) => repeatOf(planner, actor, selectionOf(actor, picked), picked.job.plan),

    async open(actor, requestId): Promise<RequestRecord> {
      const request = await records.request(requestId);
      if (!request || !mayOpen(actor, request)) throw new UserError('not_found', phrase('result.gone'));
      return request;
    },

    reroll(actor, request): Order {
      const seed = randomSeed();
      const selection = { ...request.selection, ...sameCharacters(request), seed, count: request.jobs.length };
      const order = { ...childOf(request), selection };
      const seedOf = ({ expression }: RenderPlan, index: number): string => offsetSeed(seed, expression ? 0 : index);
      const plans = request.jobs.map(({ plan }, index) => ({ ...plan, seed: seedOf(plan, index), warnings: [] }));
      // A stored plan repeats its random draws, so it serves only when the selection does not say it all.
      const isFromSelection =
        plans.every((plan) => givenPictures(plan).length === 0 && !plan.step) &&
        resolves(() => planner.plan(actor, selection, order));
      return isFromSelection ? order : { ...order, plans, label: request.label };
    },

    vary(actor, picked, degree): Order {
      const { request, job } = picked;
      const plans = [variationOf(job.plan, job.image, degree, randomSeed())];
      return { ...childOf(request), selection: selectionOf(actor, picked), plans };
    },

    async upscale(actor, picked): Promise<Order> {
      const { request, job } = picked;
      const bytes = job.image.width > 0 ? await images.read(job.image.file) : undefined;
      if (bytes && (await isAnimation(bytes))) throw new UserError('invalid_request', phrase('upscale.notStill'));
      return { ...childOf(request), selection: selectionOf(actor, picked), plans: [upscaleOf(job.plan, job.image)] };
    },

    revise(actor, picked, changes): Order {
      const { request, job } = picked;
      const { width, height, cycled: heldSteps, step, controlNet, entries } = job.plan;
      const [source, ...otherPictures] = givenPictures(job.plan);
      // An upload, or a step's picture, stays the starting point. Starting from an earlier result would hide the change.
      const keepsSource = source && (source.uploaded || step) && !source.upscale;
      const selection = { ...selectionOf(actor, picked), ...changes, count: 1 };
      return {
        ...childOf(request),
        selection,
        heldSteps,
        source: keepsSource ? { ...source, width, height } : undefined,
        otherPictures,
        ...(keepsSource &&
          step && { added: { step, controlNet }, inherited: entries.filter(({ isInherited }) => isInherited) }),
      };
    },
  };
}

function mayOpen(actor: Actor, { actor: owner, isPrivate }: RequestRecord): boolean {
  if (actor.id === owner.id || (actor.isOperator && actor.place.surface === 'admin')) return true;
  // What the operator made for no server in particular is shown in all of them, as by a scheduled post.
  return (
    !isPrivate && (owner.place.surface === 'admin' || (guildOf(owner) !== null && guildOf(owner) === guildOf(actor)))
  );
}

/** A name may mean another member's character to whoever presses the button. */
function sameCharacters({ selection, jobs }: RequestRecord): Selection {
  const characters = jobs[0]?.plan.entries.filter(({ kind }) => kind === 'character') ?? [];
  const names = listOf(selection.character).flatMap((text) => listOf(text.split(',')));
  if (characters.length === 0 || names.length !== characters.length) return {};
  const same = characters.map(({ id }, at) => (isRandom(names[at]) ? 'random' : id));
  return { character: same.length > 1 ? same : same[0] };
}

export function childOf({ id, entries, isPrivate }: RequestRecord): Omit<Order, 'selection'> {
  return { parentId: id, remembered: entries, isPrivate: isPrivate || undefined };
}

/** A refusal by the content rules is an answer, and must not be got round with the stored plan. */
function resolves(plan: () => unknown): boolean {
  try {
    plan();
    return true;
  } catch (error) {
    if (error instanceof UserError && error.code !== 'content_refused') return false;
    throw error;
  }
}
