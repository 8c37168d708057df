import type { Actor } from '../../base/access/actor.js';
import { textOf, withoutUndefined } from '../../base/common/loose.js';
import type { Enhance, Enhanced } from '../../curation/authoring/enhancer.js';
import { randomSeed } from '../../planning/prompt/random.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Order } from '../../rendering/generation/generation.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { PersonalPresets } from '../preferences/personal-presets.js';
import type { Preferences } from '../preferences/preferences.js';
import { selectionOf } from '../studio/picks-selection.js';

export interface MemberOrder extends Order {
  /** Has the LLM word the prompt for the model first. `preferred` leaves that to the member's defaults. */
  enhance?: boolean | 'preferred';
}

/** Completes what a member ordered. */
export interface MemberOrders {
  isPrivate(actor: Actor, order: Order): Promise<boolean>;
  /** Fills in the member's preferences, and then enhances or translates the prompt, which can be slow. */
  prepare(actor: Actor, order: MemberOrder): Promise<Order & Enhanced>;
}

export interface MemberOrdersOptions {
  preferences: Preferences;
  planner: Planner;
  presets: PersonalPresets;
  enhance: Enhance;
}

export function createMemberOrders(options: MemberOrdersOptions): MemberOrders {
  const { preferences, planner, presets, enhance: enhancePrompt } = options;

  /** A mix that the member saved in the studio stands behind what they typed, as a preset of the library would. */
  async function withPersonalPreset(
    actor: Actor,
    { preset = '', ...typed }: Selection,
  ): Promise<Selection | undefined> {
    const context = planner.contextFor(actor);
    const saved = preset && !context.catalogue.find('preset', preset) && (await presets.find(actor, preset));
    if (!saved) return undefined;
    const base = selectionOf(saved.draft, randomSeed(), context);
    const joined = (['prompt', 'negative', 'lora'] as const).map((key) => [
      key,
      textOf([base[key], typed[key]]) || undefined,
    ]);
    return { ...base, ...withoutUndefined({ ...typed, ...Object.fromEntries(joined) }) };
  }

  async function withPreferences(actor: Actor, order: Order): Promise<Order> {
    // What is made from another result keeps that result's settings.
    // A step has chosen its model, and a style would spoil its instruction.
    if (order.parentId || order.added?.step) return order;
    const asked = (await withPersonalPreset(actor, order.selection)) ?? order.selection;
    const selection = await preferences.applyTo(actor, asked);
    // A picture keeps its own shape, unless another is asked for along with it.
    return { ...order, selection: order.source ? { ...selection, aspect: order.selection.aspect } : selection };
  }

  return {
    isPrivate: async (actor, order) => order.isPrivate ?? (await preferences.get(actor)).private ?? false,
    async prepare(actor, { enhance, ...asked }): Promise<Order & Enhanced> {
      const order = await withPreferences(actor, asked);
      const isPreferred = enhance === 'preferred' && !order.added?.step && (await preferences.get(actor)).enhance;
      const { selection, note } = await enhancePrompt(
        actor,
        order,
        enhance === true || isPreferred ? 'enhance' : 'translate',
      );
      // A default must not remark on every order that it cannot apply to.
      const isIdle = enhance !== true && (note === 'enhance.off' || note === 'enhance.noWords');
      return { ...order, selection, note: isIdle ? undefined : note };
    },
  };
}
