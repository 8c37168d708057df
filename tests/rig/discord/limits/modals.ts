import { Part, SELECTS } from '../protocol.js';
import { invalid } from '../refusals.js';
import { checkList, checkRange, checkText } from './checks.js';
import { checkOptions, checkSelect, checkUniqueIds } from './components.js';

function checkTextInput(path, input) {
  const most = input.max_length ?? 4000;
  checkRange(`${path}.style`, input.style ?? 0, 1, 2);
  checkRange(`${path}.max_length`, most, 1, 4000);
  checkRange(`${path}.min_length`, input.min_length, 0, most);
  checkText(`${path}.value`, input.value, 0, most);
  checkText(`${path}.placeholder`, input.placeholder, 0, 100);
}

function checkFileUpload(path, upload) {
  checkRange(`${path}.max_values`, upload.max_values, 1, 10);
  checkRange(`${path}.min_values`, upload.min_values, 0, upload.max_values ?? 1);
  checkList(`${path}.file_types`, upload.file_types, 0, 10);
}

function checkField(path, field) {
  checkText(`${path}.custom_id`, field?.custom_id, 1, 100);
  if (field.disabled) invalid(`${path}.disabled`, 'is not allowed in a modal');
  if (field.min_values === 0 && field.required !== false) invalid(`${path}.min_values`, 'of 0 needs required: false');
  if (field.type === Part.textInput) checkTextInput(path, field);
  else if (SELECTS.includes(field.type)) checkSelect(path, field);
  else if (field.type === Part.fileUpload) checkFileUpload(path, field);
  else if (field.type === Part.radioGroup) checkOptions(`${path}.options`, field.options, 2, 10);
  else if (field.type === Part.checkboxGroup) checkOptions(`${path}.options`, field.options, 1, 10);
  else if (field.type !== Part.checkbox) invalid(`${path}.type`, 'is not allowed in a modal');
}

function checkLabel(path, label) {
  checkText(`${path}.label`, label.label, 1, 45);
  checkText(`${path}.description`, label.description, 0, 100);
  checkField(`${path}.component`, label.component);
  if (label.component.label != null) invalid(`${path}.component.label`, 'is not allowed inside a label');
}

function checkLegacyInput(path, input) {
  if (input.type !== Part.textInput) invalid(`${path}.type`, 'must be a text input');
  checkText(`${path}.label`, input.label, 1, 45);
  checkField(path, input);
}

export function checkModal(modal) {
  checkText('data.title', modal.title, 1, 45);
  checkText('data.custom_id', modal.custom_id, 1, 100);
  checkList('data.components', modal.components, 1, 5, (path, part) => {
    if (part.type === Part.label) checkLabel(path, part);
    else if (part.type === Part.text) checkText(`${path}.content`, part.content, 1, 4000);
    else if (part.type === Part.row) checkList(`${path}.components`, part.components, 1, 1, checkLegacyInput);
    else invalid(`${path}.type`, 'must be a label, a text display or a row');
  });
  checkUniqueIds(modal.components);
}
