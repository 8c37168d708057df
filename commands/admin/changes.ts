import type { SlashCall } from '../../bot/command.js';
import { UserError } from '../../core/base/common/errors.js';
import { withoutUndefined } from '../../core/base/common/loose.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import {
  allowanceSchema,
  DEFAULT_GUILD_SETTINGS,
  type GuildSettings,
} from '../../core/planning/guilds/settings-schema.js';
import { isNone, isRandom } from '../../core/planning/prompt/slots.js';
import type { Services } from '../../core/services.js';
import { readSelection } from '../options/selection-options.js';
import { SETTING_KEYS } from './definition.js';

type Changes = Partial<GuildSettings>;

/** What a subcommand outside the lists asks for. The service checks the values. */
export function changeSettings(call: SlashCall, current: GuildSettings, services: Pick<Services, 'planner'>): Changes {
  const { options } = call.interaction;
  const verb = options.getSubcommand();
  const roleId = options.getRole('role')?.id;
  if (verb === 'reset') return reset(options.getString('setting', true), roleId, current);

  const given = verb === 'defaults' ? readDefaults(call, services) : readOptions(call);
  const changes = withoutUndefined(given);
  if (Object.keys(changes).length === 0) throw new UserError('invalid_request', phrase('admin.nothingGiven'));
  return roleId ? { roles: { ...current.roles, [roleId]: { ...current.roles[roleId], ...changes } } } : changes;
}

/** Most options are named after their setting. */
function readOptions({ interaction: { options } }: SlashCall): Changes {
  const side = options.getInteger('max_size');
  return {
    ...Object.fromEntries(SETTING_KEYS.map((key) => [key, options.get(key)?.value])),
    ...(options.getInteger('daily_images') === -1 && { daily_images: null }),
    ...(options.getInteger('daily_gpu_minutes') === -1 && { daily_gpu_minutes: null }),
    max_pixels: side === null ? undefined : side ** 2,
    report_channel_id: options.getChannel('report_channel')?.id,
    showcase_channel_id: options.getChannel('showcase_channel')?.id,
  };
}

/** Planning them refuses what this channel forbids, and finds their exact names. */
function readDefaults(call: SlashCall, { planner }: Pick<Services, 'planner'>): Changes {
  const given = readSelection(call, planner);
  // A plan would put one draw in the place of a keyword, so those go to the service as they are.
  const [checkpoint, preset] = [given.checkpoint, given.preset].map((name) =>
    isRandom(name) || isNone(name) ? undefined : name,
  );
  const [plan] =
    checkpoint || preset ? planner.plan(call.actor, { checkpoint, preset: preset ?? 'none', count: 1 }).plans : [];
  const isWorkflow = planner.contextFor(call.actor).workflows?.chosenBy(checkpoint ?? '') !== undefined;
  return {
    default_checkpoint: (checkpoint && !isWorkflow && plan?.checkpoint) || given.checkpoint,
    default_preset: (preset && plan?.entries.find(({ kind }) => kind === 'preset')?.id) ?? given.preset,
  };
}

function reset(typed: string, roleId: string | undefined, { roles }: GuildSettings): Changes {
  const key = SETTING_KEYS.find((known) => known === typed.trim());
  if (!key) throw new UserError('invalid_request', phrase('admin.unknownSetting'));
  if (!roleId) return { [key]: DEFAULT_GUILD_SETTINGS[key] };
  if (key !== 'roles' && !(key in allowanceSchema.shape))
    throw new UserError('invalid_request', phrase('admin.notByRole'));
  const { [roleId]: own = {}, ...others } = roles;
  const kept = Object.entries(own).filter(([name]) => key !== 'roles' && name !== key);
  return { roles: kept.length > 0 ? { ...others, [roleId]: Object.fromEntries(kept) } : others };
}
