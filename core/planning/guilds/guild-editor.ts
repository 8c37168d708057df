import { type Actor, assertAdminOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { parseInput } from '../../base/common/parse-input.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import { isNone } from '../prompt/slots.js';
import { assertNewNamesKnown, type Known } from './check-names.js';
import type { Guilds } from './guilds.js';
import { type GuildSettings, guildSettingsSchema } from './settings-schema.js';

type Changes = Partial<GuildSettings>;

/** How every surface changes a server's settings, so that all refuse the same things. */
export interface GuildEditor {
  /** As `Guilds.update`, but `change` is called more than once. */
  update: Guilds['update'];
}

export interface GuildEditorOptions {
  guilds: Guilds;
  planner: { contextFor(actor: Actor): Known };
  schedules: { checkChannel(channelId: string, guildId: string): Promise<{ isForum: boolean } | undefined> };
}

export function createGuildEditor({ guilds, planner, schedules }: GuildEditorOptions): GuildEditor {
  async function assertPostable(guildId: string, changes: Changes): Promise<void> {
    for (const key of ['report_channel_id', 'showcase_channel_id'] as const) {
      const channelId = changes[key];
      if (!channelId) continue;
      const refusal = (reason: Sentence): UserError =>
        new UserError('invalid_request', phrase('admin.badChannel', { setting: phrase(`setting.${key}`), reason }));
      const target = await schedules.checkChannel(channelId, guildId).catch((error: unknown) => {
        throw error instanceof UserError ? refusal(error.phrase) : error;
      });
      if (key === 'report_channel_id' && target?.isForum) throw refusal(phrase('admin.reportForum'));
    }
  }

  return {
    async update(actor, guildId, change): Promise<GuildSettings> {
      assertAdminOf(actor, guildId);
      // Before its turn, because a slow answer from Discord would hold up every server's changes.
      await assertPostable(guildId, change(guilds.settingsOf(guildId)));
      return guilds.update(actor, guildId, (current) => {
        const changes = tidied(change(current), current);
        const next = parseInput(guildSettingsSchema, { ...current, ...changes });
        assertNewNamesKnown(current, next, planner.contextFor(actor));
        return changes;
      });
    },
  };
}

/** Commas separate new blocked terms, and `none` clears a default. */
function tidied(given: Changes, current: GuildSettings): Changes {
  const changes = { ...given };
  if (given.blocked_terms) {
    const terms = given.blocked_terms.flatMap((line) =>
      current.blocked_terms.includes(line) ? line : line.split(','),
    );
    changes.blocked_terms = [...new Set(terms.flatMap((term) => term.trim() || []))];
  }
  for (const key of ['default_checkpoint', 'default_preset'] as const) {
    if (isNone(given[key]?.trim())) changes[key] = null;
  }
  return changes;
}
