import { type Actor, guildOf } from '../access/actor.js';
import type { Background } from '../common/background.js';
import type { Log } from '../common/log.js';
import type { Guilds } from '../community/guilds.js';
import type { ContentRules } from '../policy/content-rules.js';
import { allowsAdult } from '../policy/place.js';
import type { Settings } from '../settings/schema.js';
import { openTagIndex, type TagLookup } from './tag-index.js';

export interface Tags {
  isAvailable(): boolean;
  /** The index, offering only the tags that this actor may see in this place. */
  lookupFor(actor: Actor): TagLookup;
}

export interface TagsOptions {
  settings: Pick<Settings, 'TROUPE_HOME' | 'DANBOORU_TAGS_DB' | 'TROUPE_ALLOW_ADULT'>;
  rules: ContentRules;
  guilds: Pick<Guilds, 'settingsOf'>;
  background: Background;
  log: Log;
}

export async function openTags({ settings, rules, guilds, background, log }: TagsOptions): Promise<Tags> {
  const index = openTagIndex(settings);
  background.add({
    // Another program's database takes seconds to index the first time, which no member should wait for.
    start(): void {
      if (settings.DANBOORU_TAGS_DB && !index.isAvailable())
        log.warn('DANBOORU_TAGS_DB names no readable tag database.');
    },
    close: index.close,
  });
  return {
    isAvailable: index.isAvailable,
    lookupFor(actor): TagLookup {
      const { allow_adult: guildAllows, blocked_terms: blockedTerms } = guilds.settingsOf(guildOf(actor));
      const adultAllowed = allowsAdult(actor.place, { instanceAllows: settings.TROUPE_ALLOW_ADULT, guildAllows });
      return index.offering((name) => rules.permitsText(name, { adultAllowed, blockedTerms }));
    },
  };
}
