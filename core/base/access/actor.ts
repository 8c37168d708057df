import { UserError } from '../common/errors.js';
import { phrase } from '../i18n/phrases.js';
import type { Place } from './place.js';

/** Who asks, and where. Every service takes one first, so that all surfaces share the rules. */
export interface Actor {
  id: string;
  name: string;
  place: Place;
  roleIds: string[];
  /** May cancel and delete what others made in this Discord server. */
  isModerator: boolean;
  /** May change this Discord server's settings and schedules. */
  isAdmin: boolean;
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
  isAdmin: false,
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

export function assertOperator(actor: Actor): void {
  if (!actor.isOperator) throw new UserError('forbidden', phrase('access.operatorsOnly'));
}

/** The admin key manages every server. In Discord even an operator needs Manage Server, and manages only that one. */
export function assertAdminOf(actor: Actor, guildId: string | null): void {
  const manages =
    actor.place.surface === 'admin'
      ? actor.isOperator
      : actor.isAdmin && guildId !== null && guildId === guildOf(actor);
  if (!manages) throw new UserError('forbidden', phrase('access.adminsOnly'));
}
