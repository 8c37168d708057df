import { type Actor, guildOf } from '../access/actor.js';
import { UserError } from '../common/errors.js';
import type { Guilds } from '../community/guilds.js';
import type { Data } from '../editing/stored.js';
import { knownModels } from '../generation/known-models.js';
import type { Planner } from '../generation/planner.js';
import { createEntry } from '../library/entry.js';
import type { Kind } from '../library/kinds.js';
import type { Models } from '../models/models.js';
import { phrase } from '../phrases/phrases.js';
import type { ContentContext, ContentRules } from '../policy/content-rules.js';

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
