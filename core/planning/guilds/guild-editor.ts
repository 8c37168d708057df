import { type Actor, assertAdminOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { matchModelName } from '../../base/common/model-names.js';
import { parseInput } from '../../base/common/parse-input.js';
import { truncate } from '../../base/common/text.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { PlanContext } from '../prompt/context.js';
import { findModel } from '../prompt/find-model.js';
import { isNone, isRandom } from '../prompt/slots.js';
import type { Guilds } from './guilds.js';
import { type GuildSettings, guildSettingsSchema, type HideableKind } from './settings-schema.js';
import { visibilityOf } from './visibility.js';

const MAX_QUOTED = 100;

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
      // Ask Discord before `guilds.update` takes its lock, which all servers share, since the answer can be slow.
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

type Known = Pick<PlanContext, 'catalogue' | 'models'>;

/** Only names that are new in `next` are checked, so that one which has gone stale never blocks saving. */
function assertNewNamesKnown(current: GuildSettings, next: GuildSettings, known: Known): void {
  for (const key of ['hidden', 'visible'] as const) {
    for (const line of next[key]) if (!current[key].includes(line)) assertLineKnown(line, known);
  }
  for (const kind of ['checkpoint', 'preset'] as const) {
    const name = next[`default_${kind}`];
    if (name === null || name === current[`default_${kind}`]) continue;
    if (isRandom(name)) throw new UserError('invalid_request', phrase('admin.randomDefault', { kind }));
    const isShown = kind === 'preset' ? showsPreset(name, next, known) : showsCheckpoint(name, next, known);
    if (!isShown) throw new UserError('invalid_request', phrase('admit.hidden', { name }));
  }
}

/** A slip of the hand would hide nothing, or in the visible list everything, so a plain name must exist. */
function assertLineKnown(line: string, { catalogue, models }: Known): void {
  const colon = line.indexOf(':');
  const [kind, name] = [line.slice(0, colon) as HideableKind, line.slice(colon + 1).trim()];
  if (name.includes('*')) return;
  const isModel = kind === 'lora' || kind === 'checkpoint';
  if (isModel && (!models || matchModelName(name, models[`${kind}s`]).length > 0)) return;
  if (kind !== 'lora' && catalogue.find(kind, name)) return;
  throw new UserError('invalid_request', phrase('admin.unknownName', { kind, name: truncate(name, MAX_QUOTED) }));
}

function showsPreset(name: string, settings: GuildSettings, { catalogue, models }: Known): boolean {
  const preset = catalogue.find('preset', name);
  if (!preset) throw new UserError('invalid_request', phrase('admin.unknownPreset', { name }));
  return visibilityOf(settings, catalogue, models).showsEntry(preset);
}

function showsCheckpoint(name: string, settings: GuildSettings, { catalogue, models }: Known): boolean {
  const { showsCheckpoint: permits } = visibilityOf(settings, catalogue, models);
  const path = catalogue.find('checkpoint', name)?.id ?? name;
  return permits(findModel(path, { noun: 'checkpoint', names: models?.checkpoints, permits }));
}
