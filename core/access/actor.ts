import type { Place } from '../policy/place.js';

/** Who asks, and where. Every service takes one first, so that all surfaces share the rules. */
export interface Actor {
  id: string;
  name: string;
  place: Place;
  roleIds: string[];
  /** May cancel and delete what others made in this Discord server. */
  isModerator: boolean;
  /** May change what all servers share: the queue and the library. */
  isOperator: boolean;
}

/** Whoever holds the admin key or the machine. */
export const OPERATOR: Actor = {
  id: 'operator',
  name: 'Operator',
  place: { surface: 'admin' },
  roleIds: [],
  isModerator: false,
  isOperator: true,
};

export function guildOf({ place }: Actor): string | null {
  return place.surface === 'discord' ? place.guildId : null;
}

export function channelOf({ place }: Actor): string | null {
  return place.surface === 'discord' ? place.channelId : null;
}

/** Whether `actor` may cancel or delete what `owner` asked for. */
export function mayManage(actor: Actor, owner: Actor): boolean {
  if (actor.id === owner.id || actor.isOperator) return true;
  return actor.isModerator && guildOf(actor) !== null && guildOf(actor) === guildOf(owner);
}
