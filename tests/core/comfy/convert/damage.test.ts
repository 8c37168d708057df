import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readNodeDefinitions } from '../../../../core/comfy/client/node-definitions.js';
import { ConversionError, convertWorkflow } from '../../../../core/comfy/convert/convert.js';
import { declaredModels } from '../../../../core/comfy/convert/model-files.js';
import { isLink } from '../../../../core/comfy/workflows/links.js';
import { BYPASSED, definitions, ENTRY, groupWorkflow, node, OBJECT_INFO, subgraph, workflow } from './editor.js';

const NOISE = [7, 'fixed', 0.2, 'fine'];
const fromEntry = { 'image:IMAGE': [ENTRY, 0], 'seed:INT:widget': [ENTRY, 1] };
const proxyWidgets = [
  ['-1', 'seed'],
  ['2', '1: amount'],
];
const EVERYTHING = workflow(
  [
    node(1, 'Open', ['a.png']),
    node(2, 'SetNode', ['pic'], { 'IMAGE:IMAGE': [1, 0] }),
    node(3, 'GetNode', ['pic']),
    node(4, 'Outer', [5, 0.4], { 'image:IMAGE': [3, 0] }, { properties: { proxyWidgets } }),
    node(5, 'Batch', [], { 'images.image0:IMAGE': [4, 0] }, { mode: BYPASSED }),
    node(6, 'Grain', [0.3], { 'picture:IMAGE': [5, 0] }),
    node(7, 'Encode', ['jpeg', 70, '{a|b}']),
    node(8, 'CustomCombo', ['a', 0, 'a']),
  ],
  [
    subgraph('Inner', ['image:IMAGE', 'seed:INT'], [[1, 0]], [node(1, 'Noise', NOISE, fromEntry)]),
    subgraph('Outer', ['image:IMAGE', 'seed:INT'], [[2, 0]], [node(2, 'Inner', [8], fromEntry)]),
  ],
);
const GROUPED = groupWorkflow(['a.png', 'image', ...NOISE, ...NOISE]);

const junk = fc.oneof(
  fc.constantFrom(undefined, null, -1, -10, -20, 1e9, 0.5, '', '__proto__', 'Outer', 'Reroute', 'PrimitiveNode'),
  fc.nat(8),
  fc.constant({ toString: 1, valueOf: 1 }),
  fc.jsonValue({ maxDepth: 2 }),
);
const changes = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), junk), { minLength: 1, maxLength: 4 });

function placesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

function damaged(original, edits) {
  const copy = structuredClone(original);
  const places = placesIn(copy);
  for (const [index, value] of edits) {
    const [holder, key] = places[index % places.length];
    holder[key] = value;
  }
  return JSON.parse(JSON.stringify(copy));
}

function outcomeOf(data, known) {
  try {
    const graph = convertWorkflow(data, known);
    const links = Object.values(graph).flatMap(({ inputs }) => Object.values(inputs).filter(isLink));
    expect(links.filter(([id]) => !Object.hasOwn(graph, id))).toEqual([]);
    return 'converted';
  } catch (error) {
    if (error instanceof ConversionError) return 'refused';
    throw error;
  }
}

describe('damage gives a graph without loose links, or a refusal', () => {
  it.each([
    ['a workflow with subgraphs', EVERYTHING],
    ['a workflow with a group node', GROUPED],
  ])('in %s', (_, original) => {
    const outcomes = new Set();
    const check = (edits) => {
      const data = damaged(original, edits);
      expect(declaredModels(data)).toEqual([]);
      outcomes.add(outcomeOf(data, definitions));
    };
    fc.assert(fc.property(changes, check), { seed: 14, numRuns: 600 });
    expect(outcomes).toEqual(new Set(['converted', 'refused']));
  });

  it("in the server's definitions", () => {
    const check = (edits) => {
      const known = readNodeDefinitions(damaged(OBJECT_INFO, edits), definitions.replacements);
      for (const data of [EVERYTHING, GROUPED]) outcomeOf(data, known);
    };
    fc.assert(fc.property(changes, check), { seed: 14, numRuns: 200 });
  });
});
