import { z } from 'zod';
import { arrayOf, isObject, objectOf, ownValue } from '../../base/common/loose.js';

/** What one server's nodes take and give. Plain JSON, so that a worker can send it. */
export interface NodeDefinitions {
  classes: Record<string, NodeClass>;
  /** By the retired class. */
  replacements: Record<string, Replacement[]>;
}

export interface NodeClass {
  /** What the editor calls a node that has no title of its own. */
  title?: string;
  /** In the editor's order. */
  inputs: NodeInput[];
  outputs: string[];
  isOutput: boolean;
  /** A partner node, which spends the owner's credits. */
  isPaid: boolean;
  /** From a custom node pack, whose script may add widgets that the server does not declare. */
  isCustom?: true;
}

export interface NodeInput {
  name: string;
  /** `COMBO` for any plain list of choices. Several accepted types are separated by commas. */
  type: string;
  required: boolean;
  /** A combo's choices, which for a loader are the server's files. */
  options?: string[];
  /** The kind of widget that holds the value in the editor. Without one, the input takes only a link. */
  widget?: string;
  default?: unknown;
  /** Declared to take only a link. Old editors saved a value for it all the same. */
  isForced?: true;
  /** The editor follows it with its "control after generate" widget. */
  hasControl?: true;
  /** The editor gives the node an upload button for it. */
  hasUpload?: true;
  /** The editor resolves `{a|b}` and removes comments in it. */
  hasDynamicText?: true;
  /** The inputs that each choice of a dynamic combo adds, named `combo.input` in a graph. */
  branches?: { key: string; inputs: NodeInput[] }[];
  /** The inputs of a group that grows, named `group.name` or `group.prefix0` in a graph. */
  grows?: { item: NodeInput; names?: string[]; prefix?: string };
}

export type Replacement = z.infer<typeof replacementSchema>;

export const DYNAMIC_COMBO = 'COMFY_DYNAMICCOMBO_V3';
const AUTOGROW = 'COMFY_AUTOGROW_V3';
const MATCH_TYPE = 'COMFY_MATCHTYPE_V3';
const MAX_INPUT_NESTING = 8;
const UPLOAD_FLAGS = ['image_upload', 'animated_image_upload', 'video_upload', 'audio_upload'];

/** The types for which ComfyUI's editor has a widget of its own. */
const WIDGET_TYPES = new Set([
  ...['INT', 'FLOAT', 'BOOLEAN', 'STRING', 'COMBO', DYNAMIC_COMBO, 'MARKDOWN', 'TEXTAREA', 'COLOR', 'COLORS'],
  ...['BOUNDING_BOX', 'BOUNDING_BOXES', 'CURVE', 'RANGE', 'CHART', 'GALLERIA', 'PAINTER', 'COMPOSITOR'],
  ...['IMAGECOMPARE', 'VIDEO_EDIT', 'LOAD_3D'],
]);

const replacementSchema = z.object({
  new_node_id: z.string(),
  old_widget_ids: z.array(z.string()).nullish(),
  input_mapping: z
    .array(z.object({ new_id: z.string(), old_id: z.string().optional(), set_value: z.unknown().optional() }))
    .nullish(),
  output_mapping: z.array(z.object({ new_idx: z.number(), old_idx: z.number() })).nullish(),
});

/** Reads the answers of `/object_info` and, where the server has that route, `/node_replacements`. */
export function readNodeDefinitions(objectInfo: unknown, replacements?: unknown): NodeDefinitions {
  const classes = Object.entries(objectOf(objectInfo)).map(([name, raw]) => [name, readNodeClass(raw)]);
  const retired = Object.entries(objectOf(replacements)).map(([name, offers]) => [
    name,
    arrayOf(offers).flatMap((offer) => replacementSchema.safeParse(offer).data ?? []),
  ]);
  return { classes: Object.fromEntries(classes), replacements: Object.fromEntries(retired) };
}

/** One class of `/object_info`. Custom nodes declare all sorts of things, so nothing here is refused. */
export function readNodeClass(raw: unknown): NodeClass {
  const { input, input_order, output, output_node, api_node, display_name, name, python_module } = objectOf(raw);
  const nodeClass: NodeClass = {
    inputs: readInputs(input, objectOf(input_order), 0),
    outputs: arrayOf(output).map((type) => (type === MATCH_TYPE ? '*' : typeName(type))),
    isOutput: output_node === true,
    isPaid: Boolean(api_node),
  };
  if (typeof display_name === 'string' && display_name && display_name !== name) nodeClass.title = display_name;
  if (typeof python_module === 'string' && python_module.startsWith('custom_nodes')) nodeClass.isCustom = true;
  return nodeClass;
}

export function classNamed({ classes }: NodeDefinitions, name: string): NodeClass | undefined {
  return ownValue(classes, name);
}

/**
 * The declaration of an input as a graph names it, such as `seed`, `images.image0` or `format.codec`.
 * `values` are the node's inputs, which say what its dynamic combos are set to. Without them any choice counts.
 */
export function declaredInput(
  nodeClass: NodeClass,
  name: string,
  values: Record<string, unknown> = {},
): NodeInput | undefined {
  function find(inputs: NodeInput[], prefix: string): NodeInput | undefined {
    for (const input of inputs) {
      const path = prefix + input.name;
      if (path === name) return input;
      if (!name.startsWith(`${path}.`)) continue;
      if (input.grows && isGrownName(input.grows, name.slice(path.length + 1))) return input.grows.item;
      const chosen = ownValue(values, path);
      const branches = (input.branches ?? []).filter(({ key }) => typeof chosen !== 'string' || key === chosen);
      const found = find(
        branches.flatMap((branch) => branch.inputs),
        `${path}.`,
      );
      if (found) return found;
    }
    return undefined;
  }
  return find(nodeClass.inputs, '');
}

function isGrownName({ names, prefix = '' }: NonNullable<NodeInput['grows']>, name: string): boolean {
  return names ? names.includes(name) : name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length));
}

function readInputs(groups: unknown, order: Record<string, unknown>, depth: number): NodeInput[] {
  if (depth > MAX_INPUT_NESTING) return [];
  return ['required', 'optional'].flatMap((group) => {
    const specs = objectOf(objectOf(groups)[group]);
    // JavaScript moves keys that look like numbers to the front, so the server lists the order as well.
    const listed = arrayOf(order[group]).filter((name) => typeof name === 'string');
    const names = [...new Set([...listed, ...Object.keys(specs)])].filter((name) => Object.hasOwn(specs, name));
    return names.map((name) => readInput(name, specs[name], group === 'required', depth));
  });
}

function readInput(name: string, spec: unknown, required: boolean, depth: number): NodeInput {
  const [declared, rawSettings] = Array.isArray(spec) ? spec : [spec];
  const settings = objectOf(rawSettings);
  const template = objectOf(settings.template);
  const type = typeName(declared === MATCH_TYPE ? template.allowed_types : declared);
  const input: NodeInput = { name, type, required };

  let firstChoice: unknown;
  if (type === 'COMBO') {
    const choices = arrayOf(Array.isArray(declared) ? declared : settings.options);
    input.options = choices.filter((choice) => typeof choice !== 'object').map(String);
    firstChoice = choices[0];
  } else if (type === DYNAMIC_COMBO) {
    input.branches = arrayOf(settings.options)
      .filter(isObject)
      .flatMap(({ key, inputs }) =>
        typeof key === 'string' ? { key, inputs: readInputs(inputs, {}, depth + 1) } : [],
      );
    input.options = input.branches.map(({ key }) => key);
  } else if (type === AUTOGROW) {
    const [item] = readInputs(template.input, {}, depth + 1);
    const names = arrayOf(template.names).filter((entry) => typeof entry === 'string');
    const prefix = typeof template.prefix === 'string' ? template.prefix : '';
    if (item) input.grows = names.length > 0 ? { item, names } : { item, prefix };
  }

  const widget = typeof settings.widgetType === 'string' ? settings.widgetType : type;
  if (settings.forceInput || (settings.defaultInput && !required)) input.isForced = true;
  else if (WIDGET_TYPES.has(widget) && declared !== MATCH_TYPE) input.widget = widget;

  // A first choice that is text can be read from `options`.
  const initial = settings.default ?? (typeof firstChoice === 'string' ? undefined : firstChoice);
  if (initial !== undefined) input.default = initial;
  const isSeed = widget === 'INT' && depth === 0 && ['seed', 'noise_seed'].includes(name);
  if (settings.control_after_generate ?? isSeed) input.hasControl = true;
  if (UPLOAD_FLAGS.some((flag) => settings[flag])) input.hasUpload = true;
  if (settings.dynamicPrompts) input.hasDynamicText = true;
  return input;
}

function typeName(declared: unknown): string {
  if (Array.isArray(declared)) return 'COMBO';
  return typeof declared === 'string' ? declared : '*';
}
