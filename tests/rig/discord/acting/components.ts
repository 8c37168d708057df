import { lengthOf } from '../limits/checks.js';
import { Callback, flatten, Kind, Part } from '../protocol.js';

function findControl(action, message, controls, wanted) {
  action.require(!message.deleted, 'the message is deleted');
  action.require(
    !message.ephemeral || message.interaction.member === action.member,
    'the message is not theirs to see',
  );
  const namesOf = (part) => [part.label, part.placeholder, part.emoji?.name, part.custom_id].filter(Boolean);
  const isWanted = (name) => (wanted instanceof RegExp ? name.search(wanted) >= 0 : name === wanted);
  const control = controls.find((part) => namesOf(part).some(isWanted));
  action.require(control, `there is no "${wanted}" on ${JSON.stringify(message)}`);
  action.require(!control?.disabled, `"${wanted}" is disabled`);
  action.require(!control?.url, `"${wanted}" is a link, which sends nothing to the bot`);
  return control;
}

function optionValue(action, options, wanted) {
  const isLabel = ({ label }) => (wanted instanceof RegExp ? label.search(wanted) >= 0 : label === wanted);
  const option = options.find(({ value }) => value === wanted) ?? options.find(isLabel);
  action.require(option, `"${wanted}" is not among ${options.map(({ label }) => label).join(', ')}`);
  return option?.value ?? wanted;
}

function pick(action, control, wanted) {
  const values = [wanted].flat().map((item) => {
    if (control.options) return optionValue(action, control.options, item);
    return control.type === Part.fileUpload ? action.upload(item) : action.mention(item);
  });
  const least = control.min_values ?? 1;
  const most = control.max_values ?? (control.type === Part.checkboxGroup ? control.options.length : 1);
  const isSkipped = control.required === false && values.length === 0;
  const fits = isSkipped || (values.length >= least && values.length <= most);
  action.require(fits, `${control.custom_id} takes ${least} to ${most} values`);
  return values;
}

export function press(action, source, wanted) {
  const button = findControl(action, source, source.buttons, wanted);
  const data = { component_type: Part.button, custom_id: button?.custom_id ?? wanted };
  return action.send(Kind.component, data, { source });
}

export function choose(action, source, wanted, picks) {
  const forged = { type: Part.stringSelect, custom_id: wanted, options: [] };
  const select = findControl(action, source, source.selects, wanted) ?? forged;
  const data = { component_type: select.type, custom_id: select.custom_id, values: pick(action, select, picks) };
  return action.send(Kind.component, data, { source });
}

function typedText(action, input, given) {
  const value = String(given ?? input.value ?? '');
  const [least, most] = [input.min_length || 1, input.max_length ?? 4000];
  const fits = value ? lengthOf(value) >= least && lengthOf(value) <= most : input.required === false;
  action.require(fits, `${input.custom_id} takes ${least} to ${most} characters`);
  return value;
}

function answerField(action, field, given) {
  const { type, custom_id } = field;
  if (type === Part.textInput) return { type, custom_id, value: typedText(action, field, given) };
  if (type === Part.checkbox) return { type, custom_id, value: given ?? field.default ?? false };
  if (given === undefined && field.default_values) {
    const { members, channels } = action.world;
    const byId = (id) => members.get(id) ?? channels.get(id) ?? action.guild.roles.find((role) => role.id === id);
    return { type, custom_id, values: field.default_values.map(({ id }) => action.mention(byId(id))) };
  }
  const prefilled = (field.options ?? []).filter((option) => option.default).map((option) => option.value);
  const values = pick(action, field, given ?? prefilled);
  return type === Part.radioGroup ? { type, custom_id, value: values[0] ?? null } : { type, custom_id, values };
}

export function submitModal(action, opener, values) {
  if (opener.callback?.type !== Callback.modal) throw new Error('No modal is open. Await modal() first.');
  const modal = opener.callback.data;
  const known = flatten(modal.components).flatMap((part) => [part.custom_id, part.label].filter(Boolean));
  const unknown = Object.keys(values).find((key) => !known.includes(key));
  if (unknown) throw new Error(`The modal has no field "${unknown}". It has: ${known.join(', ')}`);
  const answer = (field, label) => answerField(action, field, values[field.custom_id] ?? values[label]);
  const components = modal.components.map(({ type, label, component, components: [input] = [] }) => {
    if (type === Part.label) return { type, component: answer(component, label) };
    return type === Part.row ? { type, components: [answer(input, input.label)] } : { type };
  });
  const sent = flatten(modal.components);
  for (const [index, part] of flatten(components).entries()) part.id = sent[index].id || index + 1;
  return action.send(Kind.modalSubmit, { custom_id: modal.custom_id, components }, { source: opener.source });
}
