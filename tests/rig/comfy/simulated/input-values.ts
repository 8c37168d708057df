const LONGEST_QUOTED_LIST = 20;

export const inputError = (type, message, name, extra = {}, details = name) => ({
  type,
  message,
  details,
  extra_info: { input_name: name, ...extra },
});

/** Whether an input names a file in the input folder. */
export function isUpload([type, limits = {}]) {
  const isList = Array.isArray(type) || type === 'COMBO';
  return isList && Boolean(limits.image_upload || limits.video_upload || limits.audio_upload);
}

function toInteger(value) {
  if (typeof value === 'number' || typeof value === 'boolean') return Math.trunc(Number(value));
  if (typeof value !== 'string' || !/^\s*[+-]?\d+\s*$/.test(value)) return undefined;
  return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value);
}

function toFloat(value) {
  if (typeof value === 'object' || String(value).trim() === '') return undefined;
  return Number.isNaN(Number(value)) ? undefined : Number(value);
}

/** Python's conversions: "12" is an INT, 1.9 becomes 1, and "false" is true. Undefined means it raised. */
const CONVERSIONS = new Map([
  ['INT', toInteger],
  ['FLOAT', toFloat],
  ['STRING', (value) => (value === null ? 'None' : String(value))],
  ['BOOLEAN', Boolean],
]);

/** Converts and checks one input that is not a link. Returns `{value}` or `{error}`. */
export function checkLiteral(name, given, [type, limits = {}]) {
  const unwrapped = given?.__value__ ?? given;
  const value = CONVERSIONS.has(type) ? CONVERSIONS.get(type)(unwrapped) : unwrapped;
  const refuse = (errorType, message, details, config = [type, limits]) => ({
    error: inputError(errorType, message, name, { input_config: config, received_value: value ?? unwrapped }, details),
  });

  if (value === undefined) return refuse('invalid_input_type', `Not a ${type} value`, `${name}, ${unwrapped}`);
  if (value < limits.min) return refuse('value_smaller_than_min', `${value} is below the minimum of ${limits.min}`);
  if (value > limits.max) return refuse('value_bigger_than_max', `${value} is above the maximum of ${limits.max}`);

  const choices = type === 'COMBO' ? (limits.options ?? []) : type;
  // An uploaded file is checked against the disk instead, because its list leaves out subfolders.
  if (!Array.isArray(choices) || isUpload([type, limits]) || choices.includes(value)) return { value };
  const isLong = choices.length > LONGEST_QUOTED_LIST;
  const listed = isLong ? `(list of length ${choices.length})` : `[${choices.map((item) => `'${item}'`).join(', ')}]`;
  const details = `${name}: '${value}' not in ${listed}`;
  return refuse('value_not_in_list', 'Not one of the choices', details, isLong ? null : undefined);
}
