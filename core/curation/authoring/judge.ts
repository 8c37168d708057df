import { type Actor, guildOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { createEntry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Models } from '../../models/index/models.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import type { ContentContext, ContentRules } from '../../planning/policy/content-rules.js';
import { knownModels } from '../../rendering/generation/known-models.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Data } from '../editing/stored.js';

/** An entry that has no file yet. */
export interface NewEntry {
  kind: Kind;
  data: Data;
}

export interface JudgeOptions {
  rules: ContentRules;
  planner: Planner;
  guilds: Guilds;
  models: Models;
}

/** The content rules, for what is not in the library yet. */
export interface Judge {
  /** Entries are judged as one, because they will be drawn together. */
  permits(actor: Actor, entries: readonly NewEntry[]): boolean;
  assertPermits(actor: Actor, entries: readonly NewEntry[]): void;
}

export function createJudge({ rules, planner, guilds, models }: JudgeOptions): Judge {
  const modelFlags = knownModels(models).flagsOf;

  function permits(actor: Actor, given: readonly NewEntry[]): boolean {
    const entries = given.map(({ kind, data }) => createEntry(kind, '', data));
    const { blocked_terms: blockedTerms } = guilds.settingsOf(guildOf(actor));
    const context: ContentContext = { adultAllowed: planner.allowsAdult(actor), blockedTerms, modelFlags };
    const together = {
      id: '',
      name: '',
      adult: entries.some(({ adult }) => adult),
      minor: entries.some(({ minor }) => minor),
      data: entries.map(({ data }) => data),
    };
    return rules.permitsEntry(together, context);
  }

  return {
    permits,
    assertPermits(actor, entries): void {
      if (!permits(actor, entries)) throw new UserError('content_refused', phrase('draft.refused'));
    },
  };
}
