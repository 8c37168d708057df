import { flatten, Part, SELECTS } from '../protocol.js';
import { invalid } from '../refusals.js';
import { checkList, checkMediaUrl, checkRange, checkText, checkUnique, checkUrl, totalLength } from './checks.js';

const LINK_STYLE = 5;
const PICTOGRAPH = /\p{Extended_Pictographic}|\p{Regional_Indicator}|\u20e3/u;
const IN_CONTAINER = [Part.row, Part.text, Part.section, Part.gallery, Part.separator, Part.file];

function checkEmoji(path, emoji) {
  if (emoji && !emoji.id && !PICTOGRAPH.test(emoji.name ?? '')) invalid(`${path}.emoji`, 'is not an emoji');
}

function checkButton(path, button) {
  checkRange(`${path}.style`, button.style ?? 0, 1, LINK_STYLE);
  checkText(`${path}.label`, button.label, button.emoji ? 0 : 1, 80);
  checkEmoji(path, button.emoji);
  if (button.url != null && button.custom_id != null) invalid(path, 'cannot have both a url and a custom_id');
  if (button.style === LINK_STYLE) checkUrl(`${path}.url`, button.url, 512, ['http:', 'https:', 'discord:']);
  else checkText(`${path}.custom_id`, button.custom_id, 1, 100);
}

export function checkOptions(path, options, min, max) {
  checkList(path, options, min, max, (at, option) => {
    checkText(`${at}.label`, option.label, 1, 100);
    checkText(`${at}.value`, option.value, 1, 100);
    checkText(`${at}.description`, option.description, 0, 100);
    checkEmoji(at, option.emoji);
  });
  const values = options.map((option) => option.value);
  checkUnique(path, 'value', values);
}

export function checkSelect(path, select) {
  const most = select.max_values ?? 1;
  checkText(`${path}.custom_id`, select.custom_id, 1, 100);
  checkText(`${path}.placeholder`, select.placeholder, 0, 150);
  checkRange(`${path}.max_values`, most, 1, 25);
  checkRange(`${path}.min_values`, select.min_values, 0, most);
  if (select.type !== Part.stringSelect) return;
  checkOptions(`${path}.options`, select.options, most, 25);
  const preselected = select.options.filter((option) => option.default);
  if (preselected.length > most) invalid(`${path}.options`, 'has more defaults than max_values');
}

function checkRow(path, row) {
  checkList(`${path}.components`, row.components, 1, 5, oneOf([Part.button, ...SELECTS]));
  if (row.components.length > 1 && row.components.some((part) => part.type !== Part.button)) {
    invalid(`${path}.components`, 'must hold a select alone');
  }
}

function checkSection(path, section) {
  checkList(`${path}.components`, section.components, 1, 3, oneOf([Part.text]));
  oneOf([Part.button, Part.thumbnail])(`${path}.accessory`, section.accessory);
}

function checkPicture(path, picture) {
  checkMediaUrl(`${path}.media.url`, picture.media?.url);
  checkText(`${path}.description`, picture.description, 0, 1024);
}

function checkContainer(path, container) {
  checkRange(`${path}.accent_color`, container.accent_color, 0, 0xffffff);
  checkList(`${path}.components`, container.components, 1, 40, oneOf(IN_CONTAINER));
}

const CHECKS = {
  ...Object.fromEntries(SELECTS.map((type) => [type, checkSelect])),
  [Part.row]: checkRow,
  [Part.button]: checkButton,
  [Part.section]: checkSection,
  [Part.thumbnail]: checkPicture,
  [Part.container]: checkContainer,
  [Part.text]: (path, part) => checkText(`${path}.content`, part.content, 1, 4000),
  [Part.gallery]: (path, part) => checkList(`${path}.items`, part.items, 1, 10, checkPicture),
  [Part.file]: (path, part) => checkUrl(`${path}.file.url`, part.file?.url, 2048, ['attachment:']),
  [Part.separator]: (path, part) => checkRange(`${path}.spacing`, part.spacing, 1, 2),
};

function oneOf(types) {
  return (path, part) => {
    if (!types.includes(part?.type)) invalid(`${path}.type`, `must be one of ${types.join(', ')}`);
    CHECKS[part.type](path, part);
  };
}

export function checkUniqueIds(components) {
  const parts = flatten(components);
  const customIds = parts.map((part) => part.custom_id);
  const numbers = parts.map((part) => part.id || undefined);
  checkUnique('components', 'custom_id', customIds);
  checkUnique('components', 'id', numbers);
}

export function checkComponents(components, isV2) {
  if (isV2) checkList('components', components, 0, 40, oneOf([...IN_CONTAINER, Part.container]));
  else checkList('components', components, 0, 5, oneOf([Part.row]));
  checkUniqueIds(components);
  const parts = flatten(components);
  if (parts.length > 40) invalid('components', `must number at most 40 in all, not ${parts.length}`);
  if (totalLength(parts.map((part) => part.content)) > 4000) invalid('components', 'show over 4000 characters of text');
}
