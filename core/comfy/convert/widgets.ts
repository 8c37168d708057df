import { isObject, ownValue } from '../../base/common/loose.js';
import { DYNAMIC_COMBO, type NodeClass, type NodeInput } from '../client/node-definitions.js';
import type { EditorNode } from './editor-file.js';

export interface Widget {
  input: NodeInput;
  value: unknown;
  /** The file has no value for it. */
  isDefault?: boolean;
}

export interface Widgets {
  /** By the name that the input has in a graph. */
  byName: Map<string, Widget>;
  /** Saved values that no declared input accounts for. */
  surplus: unknown[];
}

const CONTROL_MODES = new Set<unknown>(['fixed', 'increment', 'decrement', 'randomize', 'increment-wrap']);
const EMPTY_VALUES: Record<string, unknown> = {
  INT: 0,
  FLOAT: 0,
  BOOLEAN: false,
  COLOR: '#000000',
  COLORS: [],
  BOUNDING_BOXES: [],
};
/** A number as text, or a placeholder that Troupe will fill with one. */
const NUMBER_TEXT = /^(?:-?\d+(?:\.\d+)?|\{\{ ?\w+ ?\}\}|%\w+%)$/;

/** Hands out a bare list of saved values in the order in which the editor makes a node's widgets. */
export class ValueList {
  readonly #values: unknown[];
  #next = 0;

  constructor(values: unknown[]) {
    this.#values = values;
  }

  take({ hasControl, widget }: Pick<NodeInput, 'hasControl' | 'widget'>): unknown {
    const value = this.#values[this.#next++];
    // A file from before the input had its control has no value for it. A combo's control comes with a filter.
    if (hasControl && isControlValue(this.#values[this.#next])) this.#next += widget === 'COMBO' ? 2 : 1;
    return value;
  }

  get rest(): unknown[] {
    return this.#values.slice(this.#next);
  }
}

/** The first editors saved the control as true or false. */
function isControlValue(value: unknown): boolean {
  return CONTROL_MODES.has(value) || value === null || value === '' || typeof value === 'boolean';
}

/** Gives each of the class's widgets its saved value, or its default when the class has gained it since. */
export function readWidgets(node: EditorNode, nodeClass: NodeClass): Widgets {
  const { values, namedValues } = node;
  const byNames = (named: Record<string, unknown>): Widgets => ({
    byName: fill(node, nodeClass, (name) => ownValue(named, name)),
    surplus: [],
  });
  if (!Array.isArray(values)) return byNames(values);

  const list = new ValueList(withoutForcedValues(values, nodeClass));
  const byName = fill(node, nodeClass, (_, input) => list.take(input));
  if (namedValues && ![...byName.values()].every(fits)) return byNames(namedValues);
  return { byName, surplus: list.rest };
}

function fill(
  node: EditorNode,
  nodeClass: NodeClass,
  savedValue: (name: string, input: NodeInput) => unknown,
): Map<string, Widget> {
  // A custom node's script can make a widget for a type of its own, which only the saved node shows.
  const savedAsWidgets = new Set(node.inputs.filter(({ isWidget }) => isWidget).map(({ name }) => name));
  const widgets = new Map<string, Widget>();
  function add(inputs: NodeInput[], prefix: string): void {
    for (const input of inputs) {
      const name = prefix + input.name;
      const isScripted = nodeClass.isCustom && !input.isForced && savedAsWidgets.has(name);
      if (!input.widget && !isScripted) continue;
      const saved = savedValue(name, input);
      const value = saved ?? defaultOf(input);
      widgets.set(name, { input, value, isDefault: saved === undefined });
      add(input.branches?.find(({ key }) => key === value)?.inputs ?? [], `${name}.`);
    }
  }
  add(nodeClass.inputs, '');
  return widgets;
}

function defaultOf(input: NodeInput): unknown {
  return input.default ?? input.options?.[0] ?? ownValue(EMPTY_VALUES, input.widget ?? '') ?? '';
}

/** Old editors kept a hidden widget for an input that takes only a link. The length of the list gives them away. */
function withoutForcedValues(values: unknown[], { inputs }: NodeClass): unknown[] {
  const isForced = inputs
    .filter((input) => input.widget || input.isForced)
    .flatMap((input) => Array<boolean>(input.hasControl ? 2 : 1).fill(input.isForced === true));
  return isForced.length === values.length ? values.filter((_, index) => !isForced[index]) : values;
}

/** False for a value of the wrong kind, which is how a list shows that it was saved for other widgets. */
export function fits({ input, value }: Widget): boolean {
  switch (input.widget) {
    case 'INT':
    case 'FLOAT':
      return typeof value === 'number' || (typeof value === 'string' && NUMBER_TEXT.test(value));
    case 'BOOLEAN':
      return typeof value === 'boolean' || value === 0 || value === 1;
    case 'STRING':
      return typeof value === 'string';
    case 'COMBO':
      return fitsCombo(input.options ?? [], value);
    case DYNAMIC_COMBO:
      return typeof value === 'string' && (input.options ?? []).includes(value);
    default:
      return true;
  }
}

/** Text need not be among the choices: it may name a file that this server lacks, which is not a fault of the list. */
function fitsCombo(options: string[], value: unknown): boolean {
  if (isObject(value)) return false;
  if (Array.isArray(value) || (typeof value === 'string' && !CONTROL_MODES.has(value))) return true;
  return (
    options.includes(String(value)) || (typeof value === 'number' && options.some((text) => NUMBER_TEXT.test(text)))
  );
}
