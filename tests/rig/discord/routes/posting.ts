import { botCan, requirePermission } from '../permissions.js';
import { Refusal } from '../refusals.js';

export function requireMediaPermissions(channel, { body, files }) {
  if (files.length) requirePermission(channel, 'AttachFiles');
  if (body.embeds?.length) requirePermission(channel, 'EmbedLinks');
}

export function requireEditable(channel, write) {
  if (channel.archived) throw new Refusal('threadArchived');
  requireMediaPermissions(channel, write);
}

export function requireUnlocked(channel) {
  if (channel.locked && !botCan(channel, 'ManageThreads')) throw new Refusal('threadLocked');
}

export function reopenIfArchived(world, channel) {
  if (channel.archived) world.updateChannel(channel, { archived: false });
}
