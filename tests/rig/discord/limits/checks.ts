import { invalid } from '../refusals.js';

/** Discord counts code points, not UTF-16 units. */
export const lengthOf = (text) => [...String(text ?? '')].length;
export const totalLength = (texts) => texts.reduce((sum, text) => sum + lengthOf(text), 0);

/** With a minimum of 0 the text may be absent. */
export function checkText(path, text, min, max) {
  if (text != null && typeof text !== 'string') invalid(path, 'must be a string');
  const length = lengthOf(text);
  if (length < min || length > max) invalid(path, `must be ${min} to ${max} characters long, not ${length}`);
  if (min > 0 && !text.trim()) invalid(path, 'must not be blank');
}

export function checkList(path, list, min, max, checkItem = undefined) {
  const items = list ?? [];
  if (!Array.isArray(items)) invalid(path, 'must be a list');
  if (items.length < min || items.length > max) invalid(path, `must have ${min} to ${max} items, not ${items.length}`);
  for (const [index, item] of items.entries()) {
    if (item == null) invalid(`${path}.${index}`, 'must not be null');
    checkItem?.(`${path}.${index}`, item);
  }
}

export function checkRange(path, value, min, max) {
  if (value != null && !(Number.isInteger(value) && value >= min && value <= max)) {
    invalid(path, `must be a whole number from ${min} to ${max}`);
  }
}

export function checkUnique(path, what, values) {
  const seen = new Set();
  for (const value of values.filter((candidate) => candidate != null)) {
    if (seen.has(value)) invalid(path, `has the ${what} "${value}" twice`);
    seen.add(value);
  }
}

export function checkUrl(path, url, max, schemes = ['http:', 'https:']) {
  checkText(path, url, 1, max);
  if (!URL.canParse(url) || !schemes.includes(new URL(url).protocol)) invalid(path, 'is not a well formed URL');
}

export const checkMediaUrl = (path, url) => checkUrl(path, url, 2048, ['http:', 'https:', 'attachment:']);
