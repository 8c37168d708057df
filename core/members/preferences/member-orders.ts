import type { Actor } from '../../base/access/actor.js';
import type { Enhance, Enhanced } from '../../curation/authoring/enhancer.js';
import type { Order } from '../../rendering/generation/generation.js';
import type { Preferences } from './preferences.js';

export interface MemberOrder extends Order {
  /** Has the LLM turn the prompt into tags first. */
  enhance?: boolean;
}

/** Completes what a member ordered. */
export interface MemberOrders {
  isPrivate(actor: Actor, order: Order): Promise<boolean>;
  /** Fills in the member's preferences, and then enhances the prompt, which can be slow. */
  prepare(actor: Actor, order: MemberOrder): Promise<Order & Enhanced>;
}

export function createMemberOrders(preferences: Preferences, enhancePrompt: Enhance): MemberOrders {
  async function withPreferences(actor: Actor, order: Order): Promise<Order> {
    // What is made from another result keeps that result's settings.
    if (order.parentId) return order;
    const selection = await preferences.applyTo(actor, order.selection);
    // A picture keeps its own shape, unless another is asked for along with it.
    return { ...order, selection: order.source ? { ...selection, aspect: order.selection.aspect } : selection };
  }

  return {
    isPrivate: async (actor, order) => order.isPrivate ?? (await preferences.get(actor)).private ?? false,
    async prepare(actor, { enhance, ...asked }): Promise<Order & Enhanced> {
      const order = await withPreferences(actor, asked);
      return enhance ? { ...order, ...(await enhancePrompt(actor, order)) } : order;
    },
  };
}
