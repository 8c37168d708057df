import { PermissionFlagsBits, PermissionsBitField } from 'discord.js';

export const NEEDED_PERMISSIONS = new PermissionsBitField([
  PermissionFlagsBits.ViewChannel,
  PermissionFlagsBits.SendMessages,
  PermissionFlagsBits.SendMessagesInThreads,
  PermissionFlagsBits.EmbedLinks,
  PermissionFlagsBits.AttachFiles,
  PermissionFlagsBits.ReadMessageHistory,
]).freeze();

export function inviteLink(applicationId: string): string {
  // Only contests open threads, so `doctor` does not ask for that.
  const permissions = NEEDED_PERMISSIONS.bitfield | PermissionFlagsBits.CreatePublicThreads;
  const query = `client_id=${applicationId}&scope=bot+applications.commands&permissions=${permissions}`;
  return `https://discord.com/oauth2/authorize?${query}`;
}
