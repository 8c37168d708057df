import { Command, Option } from '../protocol.js';
import { invalid, Refusal } from '../refusals.js';
import { checkList, checkRange, checkText, checkUnique, lengthOf } from './checks.js';

const SLASH_NAME = /^[-_'\p{L}\p{N}\p{sc=Deva}\p{sc=Thai}]{1,32}$/u;
const MOST_OF_TYPE = { [Command.slash]: 100, [Command.user]: 15, [Command.message]: 15, [Command.entryPoint]: 1 };
const VALUE_FITS = {
  [Option.string]: (value) => typeof value === 'string',
  [Option.integer]: Number.isSafeInteger,
  [Option.number]: Number.isFinite,
};

const wordings = (item, field) => [item[field], ...Object.values(item[`${field}_localizations`] ?? {})];
const isBranch = (option) => option.type === Option.subcommand || option.type === Option.group;

/** Used for autocomplete answers too. */
export function checkChoices(path, choices, optionType) {
  checkList(path, choices, 0, 25, (at, choice) => {
    for (const name of wordings(choice, 'name')) checkText(`${at}.name`, name, 1, 100);
    if (!VALUE_FITS[optionType]?.(choice.value)) invalid(`${at}.value`, 'does not fit the type of the option');
    if (optionType === Option.string) checkText(`${at}.value`, choice.value, 0, 100);
  });
}

function checkWording(path, item) {
  for (const name of wordings(item, 'name')) {
    if (typeof name !== 'string' || !SLASH_NAME.test(name) || name !== name.toLowerCase()) {
      invalid(`${path}.name`, `"${name}" must be 1 to 32 lower-case letters, digits, - or _`);
    }
  }
  for (const text of wordings(item, 'description')) checkText(`${path}.description`, text, 1, 100);
}

function checkValueOption(path, option) {
  checkRange(`${path}.type`, option.type ?? 0, Option.string, Option.attachment);
  checkList(`${path}.options`, option.options, 0, 0);
  checkChoices(`${path}.choices`, option.choices, option.type);
  if (option.autocomplete && (option.choices?.length || !VALUE_FITS[option.type])) {
    invalid(`${path}.autocomplete`, 'needs a string or numeric option without choices');
  }
  checkRange(`${path}.max_length`, option.max_length, 1, 6000);
  checkRange(`${path}.min_length`, option.min_length, 0, option.max_length ?? 6000);
  checkList(`${path}.file_types`, option.file_types, 0, 10);
  for (const bound of ['min_value', 'max_value']) {
    if (option[bound] != null && !VALUE_FITS[option.type]?.(option[bound])) {
      invalid(`${path}.${bound}`, 'does not fit the type of the option');
    }
  }
}

function checkOptions(path, list, parentType = undefined) {
  checkList(path, list, 0, 25, (at, option) => {
    checkWording(at, option);
    if (parentType === Option.group && option.type !== Option.subcommand) invalid(at, 'must be a subcommand');
    if (parentType === Option.subcommand && isBranch(option)) invalid(at, 'is nested too deeply');
    if (isBranch(option)) checkOptions(`${at}.options`, option.options, option.type);
    else checkValueOption(at, option);
  });
  const options = list ?? [];
  const names = options.map((option) => option.name);
  checkUnique(path, 'name', names);
  if (options.some(isBranch) && !options.every(isBranch)) invalid(path, 'mixes subcommands with other options');
  if (options.some((option, index) => index > 0 && option.required && !options[index - 1].required)) {
    invalid(path, 'must list the required ones first');
  }
}

function sizeOf(item) {
  const longest = (field) => Math.max(...wordings(item, field).map(lengthOf));
  const children = [...(item.options ?? []), ...(item.choices ?? [])];
  const own = longest('name') + longest('description') + lengthOf(item.value);
  return children.reduce((sum, child) => sum + sizeOf(child), own);
}

function checkCommand(path, command) {
  checkRange(`${path}.type`, command.type, Command.slash, Command.entryPoint);
  if ([Command.slash, Command.entryPoint].includes(command.type ?? Command.slash)) {
    checkWording(path, command);
    checkOptions(`${path}.options`, command.options);
  } else {
    for (const name of wordings(command, 'name')) checkText(`${path}.name`, name, 1, 32);
    if (command.description || command.options?.length) invalid(path, 'is a menu and takes no description or options');
  }
  if (!/^\d+$/.test(command.default_member_permissions ?? '0')) {
    invalid(`${path}.default_member_permissions`, 'must be a bit set in decimal');
  }
  if (sizeOf(command) > 8000) invalid(path, `holds ${sizeOf(command)} characters, over the limit of 8000`);
}

export function checkCommands(commands) {
  if (!Array.isArray(commands)) invalid('', 'must be a list');
  checkList('', commands, 0, Number.POSITIVE_INFINITY, checkCommand);
  for (const [type, most] of Object.entries(MOST_OF_TYPE)) {
    const names = commands
      .filter((command) => (command.type ?? Command.slash) === Number(type))
      .map(({ name }) => name);
    checkUnique('', 'command', names);
    if (names.length > most) throw new Refusal('tooManyCommands');
  }
}
