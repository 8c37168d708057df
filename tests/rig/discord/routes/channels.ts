import { checkList, checkRange, checkText } from '../limits/checks.js';
import { checkAgainstSpec } from '../limits/spec.js';
import { Message, stateAfter } from '../message.js';
import { channelPayload, messagePayload } from '../payloads.js';
import { botCan, requirePermission, sendPermission } from '../permissions.js';
import { Channel, Flag, isForum, isThread } from '../protocol.js';
import { invalid, Refusal } from '../refusals.js';
import { MEBIBYTE } from '../settings.js';
import { reopenIfArchived, requireEditable, requireMediaPermissions, requireUnlocked } from './posting.js';

const REQUEST_LIMIT = 25 * MEBIBYTE;

function findChannel(world, channelId) {
  const channel = world.channels.get(channelId);
  if (!channel) throw new Refusal('unknownChannel');
  const hasLeft = channel.guild && !world.guilds.has(channel.guild.id);
  const isShutOut = channel.type === Channel.privateThread && !channel.botJoined && !botCan(channel, 'ManageThreads');
  if (hasLeft || isShutOut || !botCan(channel, 'ViewChannel')) throw new Refusal('missingAccess');
  return channel;
}

/** The bot's own token never reaches an ephemeral message. */
function visibleMessage(world, channel, messageId) {
  const message = world.messages.get(messageId);
  return message?.channel === channel && !message.ephemeral ? message : undefined;
}

function findMessage(world, { channelId, messageId }) {
  const message = visibleMessage(world, findChannel(world, channelId), messageId);
  if (!message) throw new Refusal('unknownMessage');
  return message;
}

function findRepliedTo(world, channel, reference) {
  if (!reference) return undefined;
  requirePermission(channel, 'ReadMessageHistory');
  const message = visibleMessage(world, channel, reference.message_id);
  if (!message && reference.fail_if_not_exists !== false) invalid('message_reference', 'names an unknown message');
  return message;
}

function newState(world, channel, { body, files, size }, replyTo = undefined) {
  if (size > REQUEST_LIMIT) throw new Refusal('tooLarge', { detail: 'the whole request is over 25 MiB' });
  if (body.flags & Flag.ephemeral) invalid('flags', 'can be ephemeral only in answer to an interaction');
  requirePermission(channel, sendPermission(channel));
  requireMediaPermissions(channel, { body, files });
  return stateAfter(world, channel, { body, files, replyTo, uploadLimit: world.settings.uploadLimit });
}

function createMessage(world, request, { channelId }) {
  const { body } = request;
  const channel = findChannel(world, channelId);
  if (isForum(channel)) throw new Refusal('messageToForum');
  if (channel.recipient && !channel.recipient.acceptsDms) throw new Refusal('dmRefused');
  if (channel.recipient && !world.guilds.has(channel.recipient.guild.id)) throw new Refusal('noSharedGuild');
  requireUnlocked(channel);
  if (!Number.isInteger(body.nonce)) checkText('nonce', body.nonce, 0, 25);
  const replyTo = findRepliedTo(world, channel, body.message_reference);
  const state = newState(world, channel, request, replyTo);
  checkAgainstSpec(world.settings, 'MessageCreateRequest', body);
  const earlier = body.enforce_nonce && world.nonces.get(String(body.nonce));
  if (earlier && Date.now() - earlier.createdAt < world.settings.nonceLifetimeMs) return messagePayload(world, earlier);
  reopenIfArchived(world, channel);
  const message = new Message(world, { channel, replyTo, nonce: body.nonce }, state);
  if (body.nonce != null) world.nonces.set(String(body.nonce), message);
  return messagePayload(world, message);
}

function editMessage(world, { body, files }, params) {
  const message = findMessage(world, params);
  if (message.author !== world.bot) throw new Refusal('notTheAuthor');
  const write = { body, files, uploadLimit: world.settings.uploadLimit };
  requireEditable(message.channel, write);
  const state = stateAfter(world, message.channel, write, message);
  checkAgainstSpec(world.settings, 'MessageEditRequestPartial', body);
  message.become(state);
  return messagePayload(world, message);
}

function deleteMessage(world, _request, params) {
  const message = findMessage(world, params);
  if (message.author !== world.bot) requirePermission(message.channel, 'ManageMessages');
  message.remove();
}

function getMessage(world, _request, params) {
  const message = findMessage(world, params);
  if (!botCan(message.channel, 'ReadMessageHistory')) throw new Refusal('missingAccess');
  return messagePayload(world, message);
}

function listMessages(world, { query: { before, after, limit = 50 } }, { channelId }) {
  const channel = findChannel(world, channelId);
  checkRange('limit', Number(limit), 1, 100);
  if (!botCan(channel, 'ReadMessageHistory')) return [];
  const isInRange = (id) => (!before || id < BigInt(before)) && (!after || id > BigInt(after));
  const messages = channel.messages.filter((message) => !message.ephemeral && isInRange(BigInt(message.id)));
  const page = after ? messages.slice(0, Number(limit)) : messages.slice(-Number(limit));
  return page.reverse().map((message) => messagePayload(world, message));
}

function createForumPost(world, request, forum) {
  const { name, message: body, applied_tags: tags } = request.body;
  if (!body) invalid('message', 'is required');
  if (body.flags & Flag.componentsV2) invalid('message.flags', 'cannot ask for components V2 in a forum post');
  checkList('applied_tags', tags, 0, 5, (path, id) => {
    if (!forum.tags.some((tag) => tag.id === id)) invalid(path, 'is not a tag of this forum');
  });
  if (forum.requiresTag && !tags?.length) throw new Refusal('tagRequired');
  const state = newState(world, forum, { ...request, body });
  checkAgainstSpec(world.settings, 'CreateForumThreadRequest', request.body);
  const channel = world.addThread(forum, { name, tags: tags ?? [], owner: world.bot });
  const message = new Message(world, { channel, id: channel.id }, state);
  return { ...channelPayload(world, channel), message: messagePayload(world, message) };
}

function createThread(world, request, params) {
  const { body } = request;
  const parent = findChannel(world, params.channelId);
  if (!parent.guild || isThread(parent)) throw new Refusal('wrongChannelType');
  checkText('name', body.name, 1, 100);
  if (isForum(parent)) return createForumPost(world, request, parent);
  const starter = params.messageId && findMessage(world, params);
  if (starter && world.channels.has(starter.id)) throw new Refusal('threadExists');
  const type = starter ? Channel.thread : (body.type ?? Channel.privateThread);
  requirePermission(parent, type === Channel.privateThread ? 'CreatePrivateThreads' : 'CreatePublicThreads');
  checkAgainstSpec(world.settings, `CreateTextThread${starter ? 'With' : 'Without'}MessageRequest`, body);
  const fields = { name: body.name, type, botJoined: true, ...(starter && { id: starter.id }) };
  return channelPayload(world, world.addThread(parent, fields));
}

function editThread(world, { body }, { channelId }) {
  const thread = findChannel(world, channelId);
  if (!isThread(thread)) throw new Refusal('unknownRoute', { detail: 'the stand-in edits only threads' });
  requireUnlocked(thread);
  if (thread.archived && body.archived !== false) throw new Refusal('threadArchived');
  checkAgainstSpec(world.settings, 'UpdateThreadRequestPartial', body);
  const { name = thread.name, archived = thread.archived, locked = thread.locked } = body;
  if (locked !== thread.locked) requirePermission(thread, 'ManageThreads');
  world.updateChannel(thread, { name, archived, locked });
  return channelPayload(world, thread);
}

function listThreads(world, channels, archived) {
  const listed = channels.filter((channel) => isThread(channel) && channel.archived === archived);
  const visible = listed.filter((thread) => botCan(thread, 'ViewChannel')).reverse();
  return { threads: visible.map((thread) => channelPayload(world, thread)), members: [] };
}

function listActiveThreads(world, _request, { guildId }) {
  if (!world.guilds.has(guildId)) throw new Refusal('unknownGuild');
  return listThreads(world, world.guilds.get(guildId).channels, false);
}

function listArchivedThreads(world, _request, { channelId }) {
  const parent = findChannel(world, channelId);
  requirePermission(parent, 'ReadMessageHistory');
  return { ...listThreads(world, parent.threads, true), has_more: false };
}

export const channelRoutes = {
  'GET /guilds/:guildId/threads/active': listActiveThreads,
  'GET /channels/:channelId/threads/archived/public': listArchivedThreads,
  'GET /channels/:channelId': (world, _request, { channelId }) => channelPayload(world, findChannel(world, channelId)),
  'PATCH /channels/:channelId': editThread,
  'GET /channels/:channelId/messages': listMessages,
  'POST /channels/:channelId/messages': createMessage,
  'GET /channels/:channelId/messages/:messageId': getMessage,
  'PATCH /channels/:channelId/messages/:messageId': editMessage,
  'DELETE /channels/:channelId/messages/:messageId': deleteMessage,
  'POST /channels/:channelId/threads': createThread,
  'POST /channels/:channelId/messages/:messageId/threads': createThread,
};
