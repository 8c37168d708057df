import { OverwriteType, PermissionFlagsBits, type NonThreadGuildBasedChannel as Room } from 'discord.js';

const { Administrator, ViewChannel } = PermissionFlagsBits;

interface Viewer {
  id?: string;
  roleIds: readonly string[];
}

/** Discord's own rule. discord.js has it too, but only for members that it has cached, and Troupe caches none. */
export function canView({ guild, permissionOverwrites }: Room, { id = '', roleIds }: Viewer): boolean {
  const roles = [guild.id, ...roleIds].flatMap((roleId) => guild.roles.cache.get(roleId) ?? []);
  if (id === guild.ownerId || roles.some(({ permissions }) => permissions.has(Administrator))) return true;
  let isAllowed = roles.some(({ permissions }) => permissions.has(ViewChannel));
  // Each layer overrides the one before, and within a layer an allow beats a deny.
  for (const layer of [[guild.id], roleIds.filter((roleId) => roleId !== guild.id), [id]]) {
    const overwrites = layer.flatMap((each) => permissionOverwrites.cache.get(each) ?? []);
    if (overwrites.some(({ deny }) => deny.has(ViewChannel, false))) isAllowed = false;
    if (overwrites.some(({ allow }) => allow.has(ViewChannel, false))) isAllowed = true;
  }
  return isAllowed;
}

/**
 * Whether everybody who can view `room` can view `other`, whichever roles they hold. It takes at most two roles to
 * show otherwise: one that opens the first, and one that closes the second.
 */
export function isSubsetOf(room: Room, other: Room): boolean {
  const { guild, client } = room;
  const overwrites = [...room.permissionOverwrites.cache.values(), ...other.permissionOverwrites.cache.values()];
  const members = overwrites.filter(({ type, id }) => type === OverwriteType.Member && id !== client.user.id);
  const opening = guild.roles.cache.filter(({ tags }) => !tags?.botId).map(({ id }) => id);
  const closing = other.permissionOverwrites.cache
    .filter(({ type, deny }) => type === OverwriteType.Role && deny.has(ViewChannel, false))
    .map(({ id }) => id);
  return [undefined, ...members.map(({ id }) => id)].every((id) =>
    opening.every((first) =>
      [first, ...closing].every((second) => {
        const viewer = { id, roleIds: [first, second] };
        return !canView(room, viewer) || canView(other, viewer);
      }),
    ),
  );
}
