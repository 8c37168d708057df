import { checkChoices } from '../limits/commands.js';
import { checkModal } from '../limits/modals.js';
import { checkAgainstSpec } from '../limits/spec.js';
import { BLANK, Message, stateAfter } from '../message.js';
import { messagePayload } from '../payloads.js';
import { Callback, Flag, Kind } from '../protocol.js';
import { invalid, Refusal } from '../refusals.js';
import { reopenIfArchived, requireEditable, requireMediaPermissions, requireUnlocked } from './posting.js';

const SCHEMAS = {
  [Callback.message]: 'CreateMessageInteractionCallbackRequest',
  [Callback.defer]: 'CreateMessageInteractionCallbackRequest',
  [Callback.deferUpdate]: 'UpdateMessageInteractionCallbackRequest',
  [Callback.update]: 'UpdateMessageInteractionCallbackRequest',
  [Callback.choices]: 'ApplicationCommandAutocompleteCallbackRequest',
  [Callback.modal]: 'ModalInteractionCallbackRequest',
};

const writeOf = (interaction, body, files) => ({ body, files, interaction, uploadLimit: interaction.uploadLimit });

function callbackTypesFor({ type, source }) {
  if (type === Kind.autocomplete) return [Callback.choices];
  const updates = source ? [Callback.deferUpdate, Callback.update] : [];
  return [Callback.message, Callback.defer, ...updates, ...(type === Kind.modalSubmit ? [] : [Callback.modal])];
}

/** Checks a callback, and gives the state of the message that it makes or changes. */
function stateFor(world, interaction, { body, files }) {
  const { channel, source } = interaction;
  const data = body.data ?? {};
  const write = writeOf(interaction, data, files);
  const types = callbackTypesFor(interaction);
  if (!types.includes(body.type)) invalid('type', `must be one of ${types.join(', ')} for this interaction`);
  if (channel.deleted) throw new Refusal('unknownChannel');
  if (body.type === Callback.choices) checkChoices('data.choices', data.choices, interaction.focusedType);
  if (body.type === Callback.modal) checkModal(data);
  if (body.type === Callback.message) return stateAfter(world, channel, write);
  if (body.type === Callback.update) {
    if (source.deleted) throw new Refusal('unknownMessage');
    return stateAfter(world, channel, write, source);
  }
  if (body.type !== Callback.defer) return undefined;
  if (data.flags & ~Flag.ephemeral) invalid('data.flags', 'of a deferred reply can only be ephemeral');
  return { ...BLANK, flags: data.flags | Flag.loading };
}

function callbackResult(world, { id, type, message, callback }) {
  const showsMessage = callback.type === Callback.message || callback.type === Callback.update;
  return {
    interaction: {
      id,
      type,
      response_message_id: message?.id,
      response_message_loading: message?.loading,
      response_message_ephemeral: message?.ephemeral,
    },
    resource: { type: callback.type, message: showsMessage ? messagePayload(world, message) : undefined },
  };
}

function acknowledge(world, request, { interactionId, token }) {
  const interaction = world.interactions.get(token);
  if (interaction?.id !== interactionId) throw new Refusal('unknownInteraction');
  // A client that never heard the first answer is right to try again.
  const isViolation = !interaction.metFault;
  interaction.metFault ||= request.intercepted;
  if (interaction.callback) throw new Refusal('alreadyAcknowledged', { isViolation });
  if (interaction.isOverdue) throw new Refusal('unknownInteraction', { detail: 'acknowledged too late', isViolation });
  const arrivedAt = performance.now();
  const { body, query } = request;
  const state = stateFor(world, interaction, request);
  checkAgainstSpec(world.settings, SCHEMAS[body.type], body);
  const { channel, source } = interaction;
  const isUpdate = body.type === Callback.update || body.type === Callback.deferUpdate;
  if (isUpdate && state) source.become(state);
  const message = isUpdate ? source : state && new Message(world, { channel, interaction }, state);
  interaction.recordCallback(body, message, arrivedAt);
  return query.with_response === 'true' ? callbackResult(world, interaction) : undefined;
}

function findWebhook(world, { applicationId, token }) {
  const interaction = world.interactions.get(token);
  if (applicationId !== world.bot.id) throw new Refusal('unknownWebhook');
  if (!interaction || interaction.isExpired) throw new Refusal('expiredToken');
  // A bot that was killed before its acknowledgement arrived can find that out only by trying, even before it logs in.
  const isFirstLogin = world.gateway.identifies < 2 && world.gateway.hasClient;
  if (!interaction.callback) throw new Refusal('unknownWebhook', { isViolation: isFirstLogin });
  if (interaction.channel.deleted) throw new Refusal('unknownChannel');
  return interaction;
}

function findMessage({ message: original, followUps }, messageId) {
  const message = messageId === '@original' ? original : [original, ...followUps].find((own) => own?.id === messageId);
  if (!message || message.deleted) throw new Refusal('unknownMessage');
  return message;
}

function editMessage(world, { body, files }, params) {
  const interaction = findWebhook(world, params);
  const message = findMessage(interaction, params.messageId);
  const write = writeOf(interaction, body, files);
  requireEditable(message.channel, write);
  const state = stateAfter(world, message.channel, write, message);
  checkAgainstSpec(world.settings, 'IncomingWebhookUpdateRequestPartial', body);
  message.become(state);
  return messagePayload(world, message);
}

function followUp(world, request, params) {
  const interaction = findWebhook(world, params);
  const { channel, message: original } = interaction;
  // It fills the placeholder, whose visibility wins over the one asked for.
  if (original?.loading && !original.deleted) return editMessage(world, request, { ...params, messageId: '@original' });
  const write = writeOf(interaction, request.body, request.files);
  requireUnlocked(channel);
  requireMediaPermissions(channel, write);
  const state = stateAfter(world, channel, write);
  checkAgainstSpec(world.settings, 'IncomingWebhookRequestPartial', request.body);
  reopenIfArchived(world, channel);
  const message = new Message(world, { channel, interaction }, state);
  interaction.recordFollowUp(message);
  return messagePayload(world, message);
}

export const interactionRoutes = {
  'POST /interactions/:interactionId/:token/callback': acknowledge,
  'POST /webhooks/:applicationId/:token': followUp,
  'PATCH /webhooks/:applicationId/:token/messages/:messageId': editMessage,
  'GET /webhooks/:applicationId/:token/messages/:messageId': (world, _request, params) =>
    messagePayload(world, findMessage(findWebhook(world, params), params.messageId)),
  'DELETE /webhooks/:applicationId/:token/messages/:messageId': (world, _request, params) =>
    findMessage(findWebhook(world, params), params.messageId).remove(),
};
