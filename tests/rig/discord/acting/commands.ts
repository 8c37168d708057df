import { lengthOf } from '../limits/checks.js';
import { messagePayload } from '../payloads.js';
import { holds, memberPermissionsIn } from '../permissions.js';
import { Command, Kind, Option } from '../protocol.js';

const isChannel = (value) => Array.isArray(value.messages);
const within = (value, min, max) => value >= (min ?? -Infinity) && value <= (max ?? Infinity);

const FITS = {
  [Option.string]: (value, option) =>
    typeof value === 'string' && within(lengthOf(value), option.min_length || 1, option.max_length ?? 6000),
  [Option.integer]: (value, option) => Number.isSafeInteger(value) && within(value, option.min_value, option.max_value),
  [Option.number]: (value, option) => Number.isFinite(value) && within(value, option.min_value, option.max_value),
  [Option.boolean]: (value) => typeof value === 'boolean',
  [Option.user]: (value) => value.isMember,
  [Option.role]: (value) => value.isRole,
  [Option.mentionable]: (value) => value.isMember || value.isRole,
  [Option.channel]: (value, option) => isChannel(value) && (option.channel_types?.includes(value.type) ?? true),
  [Option.attachment]: (value) => Buffer.isBuffer(value.bytes ?? value),
};

function findNamed(list, name, what) {
  const found = list.find((item) => item.name === name);
  if (!found) throw new Error(`There is no ${what} "${name}". Registered: ${list.map((item) => item.name).join(', ')}`);
  return found;
}

function findCommand(action, name, type) {
  const { world, guild, member, channel } = action;
  const available = [guild?.id, 'global'].flatMap((scope) => world.commands.get(scope) ?? []);
  const ofType = available.filter((command) => command.type === type);
  const command = findNamed(ofType, name, 'command');
  const contexts = command.contexts ?? (command.dm_permission === false ? [0] : [0, 1]);
  action.require(contexts.includes(guild ? 0 : 1), `${name} is not offered in ${guild ? 'guilds' : 'DMs'}`);
  action.require(!channel.archived, 'the thread is archived');
  action.require(!command.nsfw || !guild || (channel.parent ?? channel).nsfw, `${name} is age-restricted`);
  const needed = command.default_member_permissions;
  if (guild && needed !== null) {
    const isAllowed = holds(memberPermissionsIn(member, guild), needed === '0' ? 'Administrator' : needed);
    action.require(isAllowed, `${name} is hidden from ${member.name}; force it to act as if the guild overrode that`);
  }
  return command;
}

const identify = ({ id, name, type, guild_id }) => ({ id, name, type, guild_id });

/** Follows `queue pause` to its options, and gives the function that nests their values as Discord does. */
function findLeaf(action, line) {
  const [name, ...path] = line.replace(/^\//, '').split(' ');
  const command = findCommand(action, name, Command.slash);
  const branchesOf = (node) => (node.options ?? []).filter((option) => option.type <= Option.group);
  const steps = [];
  for (const step of path) steps.push(findNamed(branchesOf(steps.at(-1) ?? command), step, 'subcommand'));
  const leaf = steps.at(-1) ?? command;
  if (branchesOf(leaf).length) throw new Error(`/${line} needs a subcommand.`);
  const dataWith = (values) => ({
    ...identify(command),
    options: steps.reduceRight((options, step) => [{ name: step.name, type: step.type, options }], values),
  });
  return { definitions: leaf.options ?? [], dataWith };
}

function wireValue(action, option, given) {
  const { choices, name } = option;
  const choice = choices?.find(({ value }) => value === given) ?? choices?.find((item) => item.name === given);
  action.require(!choices || choice, `${given} is not a choice of ${name}`);
  const value = choice?.value ?? given;
  action.require(FITS[option.type](value, option), `the value of ${name} does not fit ${JSON.stringify(option)}`);
  if (option.type === Option.attachment) return action.upload(value);
  return typeof value === 'object' ? action.mention(value) : value;
}

function wireOptions(action, definitions, values) {
  return Object.entries(values)
    .filter(([, value]) => value != null)
    .map(([name, value]) => {
      const option = findNamed(definitions, name, 'option');
      return { name, type: option.type, value: wireValue(action, option, value) };
    });
}

export function slash(action, line, values) {
  const { definitions, dataWith } = findLeaf(action, line);
  for (const { name, required } of definitions)
    action.require(!required || values[name] != null, `${name} is required`);
  return action.send(Kind.command, dataWith(wireOptions(action, definitions, values)));
}

export function autocomplete(action, line, values, focused) {
  const { definitions, dataWith } = findLeaf(action, line);
  const { type, autocomplete: isOffered } = findNamed(definitions, focused, 'option');
  action.require(isOffered, `${focused} has no autocomplete`);
  const others = wireOptions(action, definitions, { ...values, [focused]: undefined });
  // What is being typed arrives as text, even in a numeric option.
  const typed = { name: focused, type, value: String(values[focused] ?? ''), focused: true };
  return action.send(Kind.autocomplete, dataWith([...others, typed]), { focusedType: type });
}

export function messageMenu(action, name, message) {
  const command = findCommand(action, name, Command.message);
  action.require(!message.deleted, 'the message is deleted');
  const target = action.resolve('messages', messagePayload(action.world, message));
  return action.send(Kind.command, { ...identify(command), target_id: target });
}
