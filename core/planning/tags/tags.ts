import { type Actor, guildOf } from '../../base/access/actor.js';
import { allowsAdult } from '../../base/access/place.js';
import type { Background } from '../../base/common/background.js';
import type { Log } from '../../base/common/log.js';
import type { Settings } from '../../base/settings/schema.js';
import type { Guilds } from '../guilds/guilds.js';
import type { ContentRules } from '../policy/content-rules.js';
import { lintPrompt } from './lint.js';
import { forPrompt } from './spelling.js';
import { openTagIndex, type TagLookup } from './tag-index.js';

/** Keeps Info quick for the longest prompt. */
const MAX_HINTED_TAGS = 75;

export interface Tags {
  isAvailable(): boolean;
  /** The index, offering only the tags that this actor may see in this place. */
  lookupFor(actor: Actor): TagLookup;
  /** Better spellings for the tags of a prompt. Without an index there are none. */
  hintsFor(actor: Actor, prompt: string): { written: string; meant: string }[];
}

export interface TagsOptions {
  settings: Pick<Settings, 'TROUPE_HOME' | 'DANBOORU_TAGS_DB' | 'TROUPE_ALLOW_ADULT'>;
  rules: ContentRules;
  guilds: Pick<Guilds, 'settingsOf'>;
  background: Background;
  log: Log;
}

export function createTags({ settings, rules, guilds, background, log }: TagsOptions): Tags {
  const index = openTagIndex(settings);
  background.add({
    // Another program's database takes seconds to index the first time, which no member should wait for.
    start(): void {
      if (settings.DANBOORU_TAGS_DB && !index.isAvailable())
        log.warn('DANBOORU_TAGS_DB names no readable tag database.');
    },
    close: index.close,
  });

  function lookupFor(actor: Actor): TagLookup {
    const { allow_adult: guildAllows, blocked_terms: blockedTerms } = guilds.settingsOf(guildOf(actor));
    const adultAllowed = allowsAdult(actor.place, { instanceAllows: settings.TROUPE_ALLOW_ADULT, guildAllows });
    return index.offering((name) => rules.permitsText(name, { adultAllowed, blockedTerms }));
  }

  return {
    lookupFor,
    isAvailable: index.isAvailable,
    hintsFor: (actor, prompt) =>
      (index.isAvailable() ? lintPrompt(lookupFor(actor), prompt, MAX_HINTED_TAGS) : []).flatMap(
        ({ tag, replacement }) => (replacement ? { written: tag, meant: forPrompt(replacement) } : []),
      ),
  };
}
