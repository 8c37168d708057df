const REASONS = {
  unauthorized: [401, 0, '401: Unauthorized'],
  unknownRoute: [404, 0, '404: Not Found'],
  unknownApplication: [404, 10002, 'Unknown Application'],
  unknownChannel: [404, 10003, 'Unknown Channel'],
  unknownGuild: [404, 10004, 'Unknown Guild'],
  unknownMember: [404, 10007, 'Unknown Member'],
  unknownMessage: [404, 10008, 'Unknown Message'],
  unknownUser: [404, 10013, 'Unknown User'],
  unknownWebhook: [404, 10015, 'Unknown Webhook'],
  unknownInteraction: [404, 10062, 'Unknown interaction'],
  tooManyAttachments: [400, 30015, 'Maximum number of attachments in a message reached (10)'],
  tooManyCommands: [400, 30032, 'Maximum number of application commands reached'],
  dmsTooFast: [400, 40003, 'You are opening direct messages too fast'],
  tooLarge: [413, 40005, 'Request entity too large'],
  messageToForum: [400, 40058, 'Cannot send a message in a forum channel'],
  alreadyAcknowledged: [400, 40060, 'Interaction has already been acknowledged.'],
  tagRequired: [400, 40067, 'A tag is required to create a forum post in this channel'],
  missingAccess: [403, 50001, 'Missing Access'],
  notTheAuthor: [403, 50005, 'Cannot edit a message authored by another user'],
  emptyMessage: [400, 50006, 'Cannot send an empty message'],
  dmRefused: [403, 50007, 'Cannot send messages to this user'],
  missingPermissions: [403, 50013, 'Missing Permissions'],
  wrongChannelType: [400, 50024, 'Cannot execute action on this channel type'],
  expiredToken: [401, 50027, 'Invalid Webhook Token'],
  invalidBody: [400, 50035, 'Invalid Form Body'],
  threadArchived: [400, 50083, 'Thread is archived'],
  threadExists: [400, 160004, 'A thread has already been created for this message'],
  invalidJson: [400, 50109, 'The request body contains invalid JSON.'],
  entryPointLeftOut: [400, 50240, "You cannot remove this app's Entry Point command in a bulk update operation."],
  noSharedGuild: [403, 50278, 'Cannot send messages to this user due to having no mutual guilds'],
  threadLocked: [403, 160005, 'Thread is locked'],
};

// The bot could have avoided these by itself. The others follow from what happened in the world.
const VIOLATIONS = new Set([
  'unknownRoute',
  'unknownApplication',
  'unknownWebhook',
  'unknownInteraction',
  'tooManyAttachments',
  'tooManyCommands',
  'tooLarge',
  'messageToForum',
  'alreadyAcknowledged',
  'emptyMessage',
  'wrongChannelType',
  'invalidBody',
  'invalidJson',
  'entryPointLeftOut',
]);

/** An error answer of the REST API. */
export class Refusal extends Error {
  constructor(reason, { detail = '', errors = undefined, isViolation = VIOLATIONS.has(reason) } = {}) {
    const [status, code, message] = REASONS[reason];
    super(detail ? `${message}: ${detail}` : message);
    Object.assign(this, { status, code, isViolation, body: { code, message, errors } });
  }
}

export function knownError(code) {
  const [status, , message] = Object.values(REASONS).find((reason) => code && reason[1] === code) ?? [];
  return { status, message };
}

/** Refuses a body, with the tree of errors that Discord builds from the dotted path of the field. */
export function invalid(path, problem) {
  const leaf = { _errors: [{ code: 'INVALID', message: problem }] };
  const keys = path.split('.').filter(Boolean);
  const errors = keys.reduceRight((tree, key) => ({ [key]: tree }), leaf);
  throw new Refusal('invalidBody', { detail: `${keys.join('.')} ${problem}`.trim(), errors });
}
