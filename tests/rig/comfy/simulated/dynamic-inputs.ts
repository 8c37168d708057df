const DYNAMIC_COMBO = 'COMFY_DYNAMICCOMBO_V3';
export const MATCH_TYPE = 'COMFY_MATCHTYPE_V3';
const AUTOGROW = 'COMFY_AUTOGROW_V3';

function growingInputs(name, { input, names, prefix, min, max }) {
  const [slot] = declaredInputs(input, {});
  const slotNames = names ?? Array.from({ length: max }, (_, index) => `${prefix}${index}`);
  return slotNames.map((slotName, index) => ({
    name: `${name}.${slotName}`,
    spec: slot.spec,
    isRequired: slot.isRequired && index < min,
  }));
}

/**
 * A node's inputs as `{name, spec, isRequired}`, with dynamic ones spelt out under dotted names for the given values.
 * A dynamic combo whose value is none of its keys is `isUnchosen`: the real server accepts it and fails on running it.
 */
export function declaredInputs(input, values, prefix = '') {
  return ['required', 'optional'].flatMap((group) =>
    Object.entries(input[group] ?? {}).flatMap(([shortName, spec]) => {
      const name = prefix + shortName;
      const declared = { name, spec, isRequired: group === 'required' };
      if (spec[0] === AUTOGROW) return growingInputs(name, spec[1].template);
      if (spec[0] !== DYNAMIC_COMBO) return [declared];
      const chosen = spec[1].options.find(({ key }) => key === values[name]);
      if (!chosen) return [{ ...declared, isUnchosen: true }];
      return [declared, ...declaredInputs(chosen.inputs, values, `${name}.`)];
    }),
  );
}
