import { runInNewContext } from 'node:vm';
import { selectedSize } from './sizes.js';

const { floor, ceil, round, min, max, abs, sqrt, trunc } = Math;
const FUNCTIONS = { floor, ceil, round, min, max, abs, sqrt, int: trunc };

/** Plain arithmetic reads the same in Python and JavaScript. Anything else has no value here. */
function calculate({ expression, ...inputs }) {
  const variables = Object.entries(inputs).map(([name, value]) => [name.replace('values.', ''), value]);
  const scope = { ...FUNCTIONS, ...Object.fromEntries(variables) };
  const rest = expression.replace(/[a-z]+/g, (word) => (Object.hasOwn(scope, word) ? '' : word));
  if (!/^[\d\s+\-*/%().,]*$/.test(rest) || rest.includes('//')) return [];
  try {
    const result = runInNewContext(expression, scope);
    return [result, trunc(result), Boolean(result)];
  } catch {
    return [];
  }
}

/** The numbers and texts that a node puts out, by slot. An unknown node is taken for a constant. */
export function outputValues({ class_type, inputs, size }) {
  switch (class_type) {
    case 'ResolutionSelector': {
      const { width, height } = selectedSize(inputs);
      return [width, height];
    }
    case 'GetImageSize':
      return [size.width, size.height, size.batch];
    case 'ComfySwitchNode':
      return [inputs.switch ? inputs.on_true : inputs.on_false];
    case 'ComfyMathExpression':
      return calculate(inputs);
    case 'ComfyNumberConvert':
      return [Number(inputs.value), trunc(Number(inputs.value))];
    case 'StringConcatenate':
      return [inputs.string_a + inputs.delimiter + inputs.string_b];
    default:
      return Object.values(inputs);
  }
}

/** A linked value as the input receives it. One that could not be worked out gives way to the input's default. */
export function receivedValue(value, [type, limits = {}]) {
  if (type === 'INT' || type === 'FLOAT') return Number.isFinite(value) ? value : limits.default;
  if (type === 'STRING') return typeof value === 'string' ? value : '';
  return value;
}
