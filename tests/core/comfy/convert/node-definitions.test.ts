import { describe, expect, it } from 'vitest';
import { declaredInput, readNodeClass, readNodeDefinitions } from '../../../../core/comfy/client/node-definitions.js';
import { definitions } from './editor.js';

describe('node definitions', () => {
  it('have the choices of both spellings of a combo, in the order that the server gives', () => {
    const input = {
      required: { 2: [['a', 8], { tooltip: 'long' }] },
      optional: { new: ['COMBO', { options: ['b'] }] },
    };
    input.required.first = ['MODEL'];
    const raw = { input, input_order: { required: ['first', '2'] }, output: [['x'], 'IMAGE'], api_node: true };
    expect(readNodeClass(raw)).toEqual({
      inputs: [
        { name: 'first', type: 'MODEL', required: true },
        { name: '2', type: 'COMBO', required: true, options: ['a', '8'], widget: 'COMBO' },
        { name: 'new', type: 'COMBO', required: false, options: ['b'], widget: 'COMBO' },
      ],
      outputs: ['COMBO', 'IMAGE'],
      isOutput: false,
      isPaid: true,
    });
  });

  it('keep a class however oddly it is declared', () => {
    const odd = { input: { required: { a: 'IMAGE', b: [], c: [null, 5], d: ['COMBO'] }, optional: 3 }, output: 'X' };
    const { classes, replacements } = readNodeDefinitions({ Odd: odd, Empty: null }, { Old: [{}, 4] });
    expect(classes.Odd.inputs.map(({ type }) => type)).toEqual(['IMAGE', '*', '*', 'COMBO']);
    expect(classes.Empty.inputs).toEqual([]);
    expect(replacements).toEqual({ Old: [] });
  });

  it('are plain JSON', () => {
    expect(JSON.parse(JSON.stringify(definitions))).toStrictEqual(definitions);
  });

  it.each([
    ['Noise', 'seed', {}, 'INT'],
    ['Batch', 'images.image12', {}, 'IMAGE'],
    ['Batch', 'images.other', {}, undefined],
    ['Encode', 'format.mask', {}, 'MASK'],
    ['Encode', 'format.quality', { format: 'jpeg' }, 'INT'],
    ['Encode', 'format.quality', { format: 'png' }, undefined],
  ])('give for %s and %s with %j the type %s', (name, input, values, type) => {
    expect(declaredInput(definitions.classes[name], input, values)?.type).toBe(type);
  });
});
