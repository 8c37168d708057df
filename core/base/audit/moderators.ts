import { type Actor, guildOf } from '../access/actor.js';
import { UserError } from '../common/errors.js';
import { phrase } from '../i18n/phrases.js';

/** The admin key moderates every server, and alone sees across them. In Discord a moderator has only their own. */
export function assertModeratorOf(actor: Actor, guildId: string | null): void {
  const moderates =
    actor.place.surface === 'admin'
      ? actor.isOperator
      : (actor.isModerator || actor.isAdmin) && guildId !== null && guildId === guildOf(actor);
  if (!moderates) throw new UserError('forbidden', phrase('moderate.moderatorsOnly'));
}
