import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Move, Named, Subject } from '../../library/renames/move.js';
import { type GuildSettings, guildSettingsSchema } from './settings-schema.js';
import { isListed, isShown, listsKind } from './visibility.js';

const DEFAULTS = { default_checkpoint: 'checkpoint', default_preset: 'preset' } as const;

/** The settings that name `subject`, or take it in by a pattern. */
export function settingsNaming(settings: GuildSettings, subject: Subject): string[] {
  const lists = (['hidden', 'visible'] as const).filter((key) => isListed(settings[key], subject));
  return [...defaultsNaming(settings, subject), ...lists];
}

/**
 * What was hidden stays hidden, and what `visible` listed stays listed. No line is taken out: earlier results still
 * hold the old name, and the line may match other things too.
 */
export function followInSettings(guildId: string, settings: GuildSettings, { from, to }: Move): GuildSettings {
  if (to.kind === 'embedding') return settings;
  const next = { ...settings };
  for (const key of defaultsNaming(settings, from)) next[key] = to.id;
  // The first line of a kind would hide all the rest of that kind.
  if (isShown(settings, from) && isListed(settings.visible, from) && listsKind(settings.visible, to.kind)) {
    if (!isListed(settings.visible, to)) next.visible = [...settings.visible, lineFor(to)];
  }
  const staysHidden = isListed(settings.hidden, from) ? isListed(settings.hidden, to) : !isShown(settings, to);
  if (!isShown(settings, from) && !staysHidden) next.hidden = [...settings.hidden, lineFor(to)];
  const [issue] = guildSettingsSchema.safeParse(next).error?.issues ?? [];
  if (!issue) return next;
  throw new UserError('conflict', phrase('editing.settingsFull', { server: guildId, setting: String(issue.path[0]) }));
}

function defaultsNaming(settings: GuildSettings, { kind, isNamedBy }: Subject): (keyof typeof DEFAULTS)[] {
  return (Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]).filter((key) => {
    const name = settings[key];
    return DEFAULTS[key] === kind && name !== null && isNamedBy(name);
  });
}

/** A star in an id would be read as any text. */
function lineFor({ kind, id, spellings }: Named): string {
  return `${kind}:${[id, ...spellings].find((name) => name && !name.includes('*')) ?? id}`;
}
