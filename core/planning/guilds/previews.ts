import { type Actor, guildOf } from '../../base/access/actor.js';
import type { Guilds } from './guilds.js';
import { MATURE_LEVELS } from './settings-schema.js';

export type MatureLevel = (typeof MATURE_LEVELS)[number];

/** Whether `hide_previews_from` hides a cover or a model's preview of this level. The admin API sees them all. */
export function hidesPreview(guilds: Pick<Guilds, 'settingsOf'>, actor: Actor, level: MatureLevel): boolean {
  if (actor.place.surface === 'admin') return false;
  return MATURE_LEVELS.indexOf(level) >= MATURE_LEVELS.indexOf(guilds.settingsOf(guildOf(actor)).hide_previews_from);
}
