import { readFileSync } from 'node:fs';
import { createProgram } from '../../cli/program.js';
import { describeSettings } from '../../core/base/settings/reference.js';

export const SURFACE_FILE = new URL('surface.txt', import.meta.url);

const MAX_DEPTH = 8;
const BOUNDS = { min: ['minimum', 'minLength', 'minItems'], max: ['maximum', 'maxLength', 'maxItems'] };

/**
 * Everything that outside programs can rely on, as a map from a name to what is promised of it:
 * `types`, `values`, `min`, `max`, `required` and `default`. Names under `returns` are outputs, and the rest inputs.
 */
export function surfaceOf({ openapi, slashCommands, mcpTools }) {
  return new Map([
    ...Object.entries(openapi.paths).flatMap(([path, methods]) =>
      Object.entries(methods).flatMap(([method, route]) => routeParts(`${method.toUpperCase()} ${path}`, route)),
    ),
    ...slashCommands.flatMap((command) => slashParts('slash', command)),
    ...commandParts('troupe', createProgram()),
    ...describeSettings().map(({ name, byDefault }) => [`setting > ${name}`, { default: byDefault }]),
    ...mcpTools.flatMap(({ name, inputSchema }) => schemaParts(`mcp > ${name}`, inputSchema)),
  ]);
}

export function serialise(surface) {
  return [...surface]
    .map(([name, promise]) => `${name}\t${JSON.stringify(promise)}\n`)
    .sort()
    .join('');
}

export function readReleasedSurface() {
  const lines = readFileSync(SURFACE_FILE, 'utf8').trimEnd().split(/\r?\n/);
  return new Map(lines.map((line) => line.split('\t')).map(([name, promise]) => [name, JSON.parse(promise)]));
}

/** What would stop a program written against `before` from working with `after`. Additions break nothing. */
export function breakingChanges(before, after) {
  const changed = [...before].flatMap(([name, was]) =>
    (after.has(name) ? faultsOf(name, was, after.get(name)) : ['is gone']).map((fault) => `${name} ${fault}`),
  );
  const demanded = [...after].filter(
    ([name, { required }]) => required && !isOutput(name) && !before.has(name) && before.has(parentOf(name)),
  );
  return [...changed, ...demanded.map(([name]) => `${name} is new and required`)];
}

const isOutput = (name) => name.includes(' > returns ');
const parentOf = (name) => name.slice(0, name.lastIndexOf(' > '));
/** Undefined stands for anything at all. */
const covers = (wide, narrow) => !wide || Boolean(narrow?.every((item) => wide.includes(item)));

function faultsOf(name, was, now) {
  const faults = isOutput(name)
    ? { 'has another type': !covers(was.types, now.types), 'may be absent': was.required && !now.required }
    : {
        'has another type': !covers(now.types, was.types),
        'takes fewer values': !covers(now.values, was.values),
        'has a narrower range': now.min > (was.min ?? -Infinity) || now.max < (was.max ?? Infinity),
        'is now required': now.required && !was.required,
        'has another default': was.default !== undefined && was.default !== now.default,
      };
  return Object.keys(faults).filter((fault) => faults[fault]);
}

function routeParts(name, { parameters = [], requestBody, responses = {} }) {
  const json = (holder) => holder?.content?.['application/json']?.schema;
  const successes = Object.entries(responses).filter(([status]) => status.startsWith('2'));
  return [
    [name, {}],
    ...parameters.flatMap((parameter) =>
      schemaParts(`${name} > ${parameter.in} ${parameter.name}`, parameter.schema, parameter.required),
    ),
    ...(json(requestBody) ? schemaParts(`${name} > body`, json(requestBody)) : []),
    ...successes.flatMap(([status, response]) => schemaParts(`${name} > returns ${status}`, json(response) ?? {})),
  ];
}

function schemaParts(name, schema, required = false, depth = 0) {
  const forms = formsOf(schema);
  const allOf = (read) => (forms.every(read) ? [...new Set(forms.flatMap(read))].sort() : undefined);
  const bound = (side) => forms.flatMap((form) => BOUNDS[side].flatMap((key) => form[key] ?? []))[0];
  const input = { values: allOf((form) => form.enum), min: bound('min'), max: bound('max') };
  const promise = { types: allOf(({ type }) => type), ...(!isOutput(name) && input), required: required || undefined };
  const children = forms.flatMap(({ properties = {}, required: keys = [], items }) => [
    ...Object.entries(properties).map(([key, child]) => [key, child, keys.includes(key)]),
    ...(items ? [['[]', items, false]] : []),
  ]);
  const below = depth < MAX_DEPTH ? children : [];
  return [
    [name, promise],
    ...below.flatMap(([key, child, isRequired]) => schemaParts(`${name} > ${key}`, child, isRequired, depth + 1)),
  ];
}

function formsOf(schema) {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(formsOf) ?? [schema];
}

function slashParts(parent, { name, type, required, choices, min_value, max_value, max_length, options = [] }) {
  const values = choices?.map(({ value }) => value);
  const promise = {
    types: [type],
    values,
    min: min_value,
    max: max_value ?? max_length,
    required: required || undefined,
  };
  return [[`${parent} > ${name}`, promise], ...options.flatMap((option) => slashParts(`${parent} > ${name}`, option))];
}

function commandParts(name, { options, registeredArguments, commands }) {
  const flags = options.flatMap(({ short, long, mandatory, argChoices, required: takesValue }) =>
    [short, long]
      .filter(Boolean)
      .map((flag) => [
        `${name} > ${flag}`,
        { types: [takesValue ? 'value' : 'switch'], values: argChoices, required: mandatory || undefined },
      ]),
  );
  return [
    [name, {}],
    ...flags,
    ...registeredArguments.map(({ required }, index) => [
      `${name} > argument ${index + 1}`,
      { required: required || undefined },
    ]),
    ...commands.flatMap((command) => commandParts(`${name} > ${command.name()}`, command)),
  ];
}
