import { isThread } from './protocol.js';
import { Refusal } from './refusals.js';

const POSITIONS = {
  KickMembers: 1,
  BanMembers: 2,
  Administrator: 3,
  ManageChannels: 4,
  ManageGuild: 5,
  AddReactions: 6,
  ViewChannel: 10,
  SendMessages: 11,
  ManageMessages: 13,
  EmbedLinks: 14,
  AttachFiles: 15,
  ReadMessageHistory: 16,
  MentionEveryone: 17,
  ManageRoles: 28,
  UseApplicationCommands: 31,
  ManageThreads: 34,
  CreatePublicThreads: 35,
  CreatePrivateThreads: 36,
  SendMessagesInThreads: 38,
  ModerateMembers: 40,
};

/** Takes a bit set, or a list of bit sets and of names as discord.js spells them. */
export function toBits(permissions) {
  return [permissions].flat().reduce((bits, item) => {
    if (item in POSITIONS) return bits | (1n << BigInt(POSITIONS[item]));
    if (/^\d+$/.test(item)) return bits | BigInt(item);
    throw new Error(`Unknown permission ${item}. Use one of: ${Object.keys(POSITIONS).join(', ')}`);
  }, 0n);
}

export const ALL_PERMISSIONS = (1n << 51n) - 1n;
export const BOT_PERMISSIONS = [
  'ViewChannel',
  'SendMessages',
  'EmbedLinks',
  'AttachFiles',
  'ReadMessageHistory',
  'SendMessagesInThreads',
];

/** The bot's usual permissions, less the named ones. */
export const without = (...names) => toBits(BOT_PERMISSIONS) & ~toBits(names);
export const holds = (bits, wanted) => (bits & toBits(wanted)) === toBits(wanted);
export const sendPermission = (channel) => (isThread(channel) ? 'SendMessagesInThreads' : 'SendMessages');

export function botPermissionsIn(channel) {
  const granted = (channel.parent ?? channel).botPermissions;
  if (holds(granted, 'Administrator')) return ALL_PERMISSIONS;
  if (!holds(granted, 'ViewChannel')) return 0n;
  return holds(granted, sendPermission(channel)) ? granted : granted & ~toBits(['AttachFiles', 'EmbedLinks']);
}

export const botCan = (channel, wanted) => holds(botPermissionsIn(channel), wanted);

export function requirePermission(channel, wanted) {
  if (!botCan(channel, wanted)) throw new Refusal('missingPermissions', { detail: wanted });
}

/** What a member was given counts only in their own guild. Elsewhere they are ordinary. */
export function memberPermissionsIn(member, guild) {
  const own = member.guild === guild ? [member.permissions, ...member.roles.map((role) => role.permissions)] : [];
  const bits = toBits([guild.everyone.permissions, ...own]);
  return holds(bits, 'Administrator') ? ALL_PERMISSIONS : bits;
}

/** With the channel's overwrites: those of @everyone, then of the member's roles, then their own. */
export function memberCanView(member, channel) {
  const { guild, overwrites = [] } = channel.parent ?? channel;
  if (!guild || overwrites.length === 0) return true;
  let bits = memberPermissionsIn(member, guild);
  if (holds(bits, 'Administrator')) return true;
  for (const targets of [[guild.everyone], member.roles, [member]]) {
    const layer = overwrites.filter(({ target }) => targets.includes(target));
    bits = (bits & ~toBits(layer.flatMap(({ deny = [] }) => deny))) | toBits(layer.flatMap(({ allow = [] }) => allow));
  }
  return holds(bits, 'ViewChannel');
}
