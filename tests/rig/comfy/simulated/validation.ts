import { declaredInputs, MATCH_TYPE } from './dynamic-inputs.js';
import { checkLiteral, inputError, isUpload } from './input-values.js';

const TRACEBACK = ['  File "/opt/ComfyUI/execution.py", line 1, in validate_inputs\n'];
/** Lists that their node checks for itself, and in which it accepts anything. */
const OPEN_LISTS = [
  'CustomCombo.choice',
  'ModelAttentionBackend.attention',
  'SelectCLIPDevice.device',
  'SelectModelDevice.device',
  'SelectVAEDevice.device',
];

export const rejection = (type, message, details = '', extra_info = {}, node_errors = {}) => ({
  error: { type, message, details, extra_info },
  node_errors,
});

function typesMatch(received, expected) {
  // Only the editor holds the inputs of a match type to one type.
  if ([received, expected].some((type) => type === '*' || type === MATCH_TYPE)) return true;
  if (Array.isArray(received) && expected === 'COMBO') return true;
  const accepted = String(expected).split(',');
  return String(received)
    .split(',')
    .some((type) => accepted.includes(type));
}

/** Checks a node and its ancestors, each once, converting literal inputs in place as the real server does. */
class NodeChecker {
  verdicts = new Map();
  #path = new Set();

  constructor(graph, table, files) {
    this.graph = graph;
    this.table = table;
    this.files = files;
  }

  /** A dangling link raises on the real server, and the error's type depends on who catches it. */
  isValid(id, exceptionType) {
    if (!this.verdicts.has(id)) {
      this.#path.add(id);
      try {
        this.verdicts.set(id, this.#judge(id));
      } catch (cause) {
        const extra_info = { exception_message: cause.message, exception_type: 'KeyError', traceback: TRACEBACK };
        const error = { type: exceptionType, message: 'Validation raised', details: cause.message, extra_info };
        this.verdicts.set(id, { valid: false, errors: [error] });
      }
      this.#path.delete(id);
    }
    return this.verdicts.get(id).valid;
  }

  #judge(id) {
    const { class_type, inputs } = this.graph[id];
    if (!inputs) throw new Error("'inputs'");
    const errors = [];
    let ancestorsValid = true;
    for (const { name, spec, isRequired, isUnchosen } of declaredInputs(this.table[class_type].input, inputs)) {
      if (isUnchosen) continue;
      if (!(name in inputs)) {
        if (isRequired) errors.push(inputError('required_input_missing', 'A required input is absent', name));
        continue;
      }
      const isLink = Array.isArray(inputs[name]);
      if (!isLink && OPEN_LISTS.includes(`${class_type}.${name}`)) continue;
      const error = isLink ? this.#linkError(name, inputs[name], spec) : this.#literalError(name, inputs, spec);
      if (error) errors.push(error);
      else if (isLink && !this.isValid(inputs[name][0], 'exception_during_inner_validation')) ancestorsValid = false;
    }
    return { valid: ancestorsValid && errors.length === 0, errors };
  }

  #literalError(name, inputs, spec) {
    const { value, error } = checkLiteral(name, inputs[name], spec);
    if (error) return error;
    inputs[name] = value;
    if (!isUpload(spec) || this.files.findAnnotated(String(value))) return undefined;
    const kind = ['image', 'video', 'audio'].find((medium) => spec[1][`${medium}_upload`]);
    const details = `${name} - Invalid ${kind} file: ${value}`;
    return inputError('custom_validation_failed', "The node's own check failed", name, {}, details);
  }

  #linkError(name, link, [type, limits = {}]) {
    const input_config = [type, limits];
    if (link.length !== 2) {
      return inputError('bad_linked_input', 'A link is [node id, slot]', name, { input_config, received_value: link });
    }
    const [source, slot] = link;
    if (typeof source !== 'string') throw new Error(String(source));
    if (!Object.hasOwn(this.graph, source)) throw new Error(`'${source}'`);
    const received = this.table[this.graph[source].class_type].output[slot];
    if (received === undefined) throw new Error('tuple index out of range');
    if (!typesMatch(received, type)) {
      const extra = { input_config, received_type: received, linked_node: link };
      const details = `${name}, received_type(${received}) mismatch input_type(${type})`;
      return inputError('return_type_mismatch', 'The linked output has another type', name, extra, details);
    }
    if (this.#path.has(source)) return inputError('dependency_cycle', 'The graph has a cycle', name);
    return undefined;
  }
}

/** Returns the body of a 400, or `{outputs, node_errors}` when at least one output node can run. */
export function validateGraph(graph, table, files) {
  for (const [id, { class_type = null, _meta }] of Object.entries(graph)) {
    if (Object.hasOwn(table, class_type)) continue;
    const extra = { node_id: id, class_type, node_title: _meta?.title ?? class_type };
    return rejection('missing_node_type', `Node '${extra.node_title}' is not installed`, `Node ID '#${id}'`, extra);
  }
  const outputNodes = Object.keys(graph).filter((id) => table[graph[id].class_type].output_node);
  if (outputNodes.length === 0) return rejection('prompt_no_outputs', 'The graph has no output node');

  const checker = new NodeChecker(graph, table, files);
  const outputs = [];
  const node_errors = {};
  for (const output of outputNodes) {
    if (checker.isValid(output, 'exception_during_validation')) {
      outputs.push(output);
      continue;
    }
    for (const [id, { errors }] of checker.verdicts) {
      if (errors.length === 0) continue;
      node_errors[id] ??= { errors, dependent_outputs: [], class_type: graph[id].class_type };
      node_errors[id].dependent_outputs.push(output);
    }
  }
  if (outputs.length > 0) return { outputs, node_errors };

  const ownErrors = outputNodes.flatMap((id) => checker.verdicts.get(id).errors);
  const details = ownErrors.map((error) => `${error.message}: ${error.details}`).join('\n');
  return rejection('prompt_outputs_failed_validation', 'No output node is valid', details, {}, node_errors);
}
