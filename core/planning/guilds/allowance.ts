import { type Allowance, DEFAULT_GUILD_SETTINGS, type GuildSettings } from './settings-schema.js';

type RoleValues = Partial<Allowance>[];

/** A role's value replaces the server's, and among a member's roles the most generous wins. */
export function allowanceOf(settings: GuildSettings, roleIds: readonly string[]): Omit<Allowance, 'weight'> {
  const held = heldRoles(settings, roleIds);
  const valuesOf = <Key extends keyof Allowance>(key: Key): Allowance[Key][] => {
    const given = held.map((role) => role[key]).filter((value) => value !== undefined);
    return (given.length > 0 ? given : [settings[key]]) as Allowance[Key][];
  };
  const mostOf = (limits: (number | null)[]): number | null =>
    limits.includes(null) ? null : Math.max(...limits.map(Number));
  return {
    max_waiting: Math.max(...valuesOf('max_waiting')),
    daily_images: mostOf(valuesOf('daily_images')),
    daily_gpu_minutes: mostOf(valuesOf('daily_gpu_minutes')),
    cooldown_seconds: Math.min(...valuesOf('cooldown_seconds')),
  };
}

/**
 * The higher of the server's weight and the instance's. A server that has set none has no say,
 * and none counts for more than `ceiling`, because the queue is shared with other servers.
 */
export function weightOf(
  settings: GuildSettings,
  roleIds: readonly string[],
  instanceWeights: readonly { roleId: string; weight: number }[],
  ceiling: number,
): number {
  const byRole = heldRoles(settings, roleIds).flatMap(({ weight }) => weight ?? []);
  const isBaseSet = byRole.length === 0 && settings.weight !== DEFAULT_GUILD_SETTINGS.weight;
  const weights = [
    ...(isBaseSet ? [settings.weight] : byRole).map((weight) => Math.min(weight, ceiling)),
    ...instanceWeights.flatMap(({ roleId, weight }) => (roleIds.includes(roleId) ? weight : [])),
  ];
  return weights.length > 0 ? Math.max(...weights) : DEFAULT_GUILD_SETTINGS.weight;
}

function heldRoles({ roles }: GuildSettings, roleIds: readonly string[]): RoleValues {
  return roleIds.flatMap((id) => roles[id] ?? []);
}
