import { type Actor, guildOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { type CharacterStore, isOwnCharacterId } from '../../library/own/character-store.js';
import type { Reachable } from '../../library/own/own-catalogue.js';
import type { RenderPlan } from '../prompt/plan.js';
import type { GuildSettings } from './settings-schema.js';

/** A member's own, unless taken down here, and those shared with this server. The admin key reaches any by its id. */
export function reachableFor(actor: Actor, settings: GuildSettings, store: CharacterStore): Reachable | undefined {
  if (!settings.own_characters) return undefined;
  const guildId = guildOf(actor);
  const mine = store.ownedBy(actor.id).filter(({ id }) => store.statusOf(id, guildId) !== 'taken_down');
  return {
    mine,
    shared: store.sharedIn(guildId),
    byId(id): Entry | undefined {
      const isOpen = store.statusOf(id, guildId) === 'shared' || (actor.isOperator && actor.place.surface === 'admin');
      return isOpen ? store.get(id) : mine.find((character) => character.id === id);
    },
  };
}

/** A stored plan must not be a way to use a character who is private, taken down or deleted. */
export function assertReachable({ entries }: RenderPlan, catalogue: Catalogue): void {
  const missing = entries.find(({ kind, id }) => isOwnCharacterId(id) && !catalogue.find(kind, id));
  if (missing) throw new UserError('forbidden', phrase('character.outOfReach', { name: missing.name }));
}
