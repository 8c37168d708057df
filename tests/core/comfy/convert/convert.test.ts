import { describe, expect, it } from 'vitest';
import { ConversionError, convertWorkflow, isEditorFormat } from '../../../../core/comfy/convert/convert.js';
import { declaredModels } from '../../../../core/comfy/convert/model-files.js';
import { BYPASSED, definitions, ENTRY, groupWorkflow, MUTED, node, subgraph, workflow } from './editor.js';

const convert = (nodes, subgraphs) => convertWorkflow(workflow(nodes, subgraphs), definitions);
const inputsOf = (only) => convert([only])[only.id].inputs;
const load = (id, rest) => node(id, 'Load', ['b.png', 'image'], {}, rest);
const save = (id, from) => node(id, 'Save', [], { 'images:IMAGE': from });
const NOISE = [7, 'randomize', 0.2, 'coarse'];

function refusal(data) {
  try {
    convertWorkflow(data, definitions);
  } catch (error) {
    expect(error).toBeInstanceOf(ConversionError);
    return error;
  }
  throw new Error('The workflow was converted.');
}

describe('a plain workflow', () => {
  it('gives classes, links and titles, and leaves notes out', () => {
    expect(convert([load(1), { ...save(2, [1, 0]), rest: { title: 'Result' } }, node(3, 'Note', ['hi'])])).toEqual({
      1: { class_type: 'Load', inputs: { file: 'b.png' }, _meta: { title: 'Load It' } },
      2: { class_type: 'Save', inputs: { images: ['1', 0] }, _meta: { title: 'Result' } },
    });
  });

  it('is told from an API graph, even one with a node called "nodes"', () => {
    expect(isEditorFormat(workflow([]))).toBe(true);
    expect([{ nodes: { class_type: 'Save', inputs: {} } }, [], null].map(isEditorFormat)).toEqual([
      false,
      false,
      false,
    ]);
  });

  it('takes ids and names that every object has as plain text', () => {
    const graph = convert([
      load('__proto__'),
      node('constructor', 'Stack', [], { '__proto__:IMAGE': ['__proto__', 0] }),
    ]);
    expect(Object.keys(graph)).toEqual(['__proto__', 'constructor']);
    expect(JSON.stringify(graph.constructor.inputs)).toBe('{"__proto__":["__proto__",0]}');
    expect(refusal(workflow([node(1, 'toString')])).missingNodes).toEqual(['toString']);
  });
});

describe('widgets', () => {
  const noise = { seed: 7, amount: 0.2, kind: 'coarse' };
  it.each([
    ['a control after the seed', node(1, 'Noise', NOISE), noise],
    ['no control', node(1, 'Noise', [7, 0.2, 'coarse']), noise],
    ['an object', node(1, 'Noise', { kind: 'coarse', amount: 0.2, seed: 7, preview: {} }), noise],
    [
      'names beside a list in another order',
      node(1, 'Noise', ['coarse', 7], {}, { widgets_values_named: noise }),
      noise,
    ],
    ['fewer than the class has now', node(1, 'Noise', [7, 'fixed']), { seed: 7, amount: 0.5, kind: 'fine' }],
    ['a placeholder for a number', node(1, 'Noise', ['{{SEED}}', ...NOISE.slice(1)]), { ...noise, seed: '{{SEED}}' }],
    ['a value for an input that takes only links', node(1, 'Label', ['old', 12]), { size: 12 }],
    ['a list, which is not a link', node(1, 'Palette', [['1', 0]]), { colours: { __value__: ['1', 0] } }],
    ['a dynamic combo without inputs', node(1, 'Encode', ['png', 'x']), { format: 'png', name: 'x' }],
    ['one with inputs', node(1, 'Encode', ['jpeg', 70, 'x']), { format: 'jpeg', 'format.quality': 70, name: 'x' }],
    ["a pack's own widget", node(1, 'Tags', ['a', 2], { 'words:TAG_EDITOR:widget': null }), { words: 'a', count: 2 }],
    [
      "a Custom Combo's choices",
      node(1, 'CustomCombo', ['b', 1, 'a', 'b']),
      { choice: 'b', index: 1, option1: 'a', option2: 'b' },
    ],
    [
      "the Power Lora Loader's rows",
      node(1, 'Power Lora Loader (rgthree)', [{}, { type: 'header' }, { on: true, lora: 'ink', strength: 1 }, {}, '']),
      { lora_1: { on: true, lora: 'ink', strength: 1 } },
    ],
  ])('reads values with %s', (_, saved, expected) => {
    expect(inputsOf(saved)).toEqual(expected);
  });

  it.each([
    ['a {red|blue} {{tall|low} kite|boat}', 'a red tall kite'],
    ['kite /* or\nnot */sky // later\nsea', 'kite sky \nsea'],
    ['\\{kept\\} \\(too\\) a|b } /* open', '{kept} \\(too\\) a|b } /* open'],
    ['ink, {{POSITIVE_PROMPT}}, %prompt%', 'ink, {{POSITIVE_PROMPT}}, %prompt%'],
  ])('sends the prompt %j as %j', (text, sent) => {
    expect(inputsOf(node(1, 'Text', [text]))).toEqual({ text: sent });
  });

  it('keeps the dotted names of inputs that grow, without the spare one', () => {
    const links = { 'images.image0:IMAGE': [1, 0], 'images.image1:IMAGE': null };
    expect(convert([load(1), node(2, 'Batch', [], links)])[2].inputs).toEqual({ 'images.image0': ['1', 0] });
  });
});

describe('links', () => {
  it('pass through reroutes, and bring the value of a primitive', () => {
    const graph = convert([
      load(1),
      node(2, 'Reroute', [], { ':*': [1, 0] }),
      node(3, 'PrimitiveNode', [99, 'fixed']),
      node(4, 'Reroute', [], { ':*': [3, 0] }),
      node(5, 'Noise', NOISE, { 'image:IMAGE': [2, 0], 'seed:INT:widget': [4, 0] }),
    ]);
    expect(Object.keys(graph)).toEqual(['1', '5']);
    expect(graph[5].inputs).toMatchObject({ image: ['1', 0], seed: 99 });
  });

  it('are read as objects too, and past the points that bend them', () => {
    const links = [{ id: 1, origin_id: 1, origin_slot: 0, target_id: 2, target_slot: 0, parentId: 1 }];
    const data = workflow([load(1), save(2, [1, 0])], [], { version: 1, links, reroutes: [{ id: 1, linkIds: [1] }] });
    expect(convertWorkflow(data, definitions)[2].inputs).toEqual({ images: ['1', 0] });
  });

  it('from a muted node are dropped, and a widget keeps its own value', () => {
    const graph = convert([
      load(1, { mode: MUTED }),
      node(2, 'Noise', NOISE, { 'image:IMAGE': [1, 0], 'seed:INT:widget': [1, 1] }),
    ]);
    expect(Object.keys(graph)).toEqual(['2']);
    expect(graph[2].inputs).toEqual({ seed: 7, amount: 0.2, kind: 'coarse' });
  });

  it.each([
    ['the input opposite', 2, ['2', 0]],
    ['else the first of the type', 0, ['1', 0]],
  ])('take from a bypassed node %s', (_, output, expected) => {
    // Saved in another order than the class has.
    const links = { 'bottom:IMAGE': [2, 0], 'top:IMAGE': [1, 0], 'mask:MASK': [1, 1] };
    const graph = convert([load(1), load(2), node(3, 'Blend', [], links, { mode: BYPASSED }), save(4, [3, output])]);
    expect(graph[4].inputs.images).toEqual(expected);
  });

  it('pass through a bypassed node that the server lacks, and end at a bypassed loader', () => {
    const absent = node(2, 'Absent', [], { 'image:IMAGE': [1, 0] }, { mode: BYPASSED });
    expect(convert([load(1), absent, save(3, [2, 0])])[3].inputs).toEqual({ images: ['1', 0] });
    expect(convert([load(1, { mode: BYPASSED }), save(3, [1, 0])])[3].inputs).toEqual({});
  });

  it('join Set and Get nodes, also into a subgraph', () => {
    const inner = subgraph('S', [], [], [node(1, 'GetNode', ['pic']), save(2, [1, 0])]);
    const set = node(2, 'SetNode', ['pic'], { 'IMAGE:IMAGE': [1, 0] });
    const graph = convert(
      [load(1), set, node(3, 'GetNode', ['pic']), save(4, [3, 0]), save(5, [2, 0]), node(6, 'S')],
      [inner],
    );
    expect(['4', '5', '6:2'].map((id) => graph[id].inputs.images)).toEqual(Array(3).fill(['1', 0]));
  });
});

describe('subgraphs', () => {
  const links = { 'image:IMAGE': [ENTRY, 0], 'seed:INT:widget': [ENTRY, 1] };
  const noisy = subgraph('Noisy', ['image:IMAGE', 'seed:INT'], [[1, 0]], [node(1, 'Noise', NOISE, links)]);
  const nested = subgraph('Nested', ['image:IMAGE', 'seed:INT'], [[2, 0]], [node(2, 'Noisy', [8], links)]);
  const proxied = (id, type, values, proxyWidgets) => node(id, type, values, {}, { properties: { proxyWidgets } });

  it('are unpacked at each use, with the outermost value winning', () => {
    const first = node(5, 'Nested', [100], { 'image:IMAGE': [1, 0] });
    const second = node(6, 'Nested', [], { 'image:IMAGE': [5, 0] });
    const graph = convert([load(1), first, second, save(7, [6, 0]), node(8, 'Noisy')], [noisy, nested]);
    expect(graph['5:2:1'].inputs).toMatchObject({ image: ['1', 0], seed: 100 });
    expect(graph['6:2:1'].inputs).toMatchObject({ image: ['5:2:1', 0], seed: 8 });
    expect(graph['8:1'].inputs.seed).toBe(7);
    expect(graph[7].inputs.images).toEqual(['6:2:1', 0]);
  });

  it('match outer links by name, and prefer them to the value', () => {
    const graph = convert([load(1), node(2, 'Noisy', [5], { 'seed:INT:widget': [1, 1] })], [noisy]);
    expect(graph['2:1'].inputs).toEqual({ seed: ['1', 1], amount: 0.2, kind: 'coarse' });
  });

  it('take values in the order of proxyWidgets', () => {
    const proxies = [
      ['1', 'kind'],
      ['1', 'control_after_generate'],
      ['-1', 'seed'],
      ['1', 'amount'],
    ];
    const graph = convert([proxied(2, 'Noisy', ['fine', 'fixed', 3, null], proxies)], [noisy]);
    expect(graph['2:1'].inputs).toEqual({ seed: 3, amount: 0.2, kind: 'fine' });
  });

  it('pass a proxied value down through another subgraph', () => {
    const graph = convert([proxied(3, 'Nested', [0.7], [['2', '1: amount']])], [noisy, nested]);
    expect(graph['3:2:1'].inputs.amount).toBe(0.7);
  });

  it("keep their values in place when the server's class lacks a promoted widget", () => {
    const inner = node(1, 'Noise', NOISE, { 'newer:INT:widget': [ENTRY, 0], 'seed:INT:widget': [ENTRY, 1] });
    const graph = convert([node(2, 'S', [11, 22])], [subgraph('S', ['newer:INT', 'seed:INT'], [], [inner])]);
    expect(graph['2:1'].inputs.seed).toBe(22);
  });

  it('are left out when bypassed or muted', () => {
    const off = (id, mode) => node(id, 'Noisy', [], { 'image:IMAGE': [1, 0] }, { mode });
    const graph = convert([load(1), off(2, BYPASSED), off(3, MUTED), save(4, [2, 0]), save(5, [3, 0])], [noisy]);
    expect(Object.values(graph).map(({ inputs }) => inputs)).toEqual([{ file: 'b.png' }, { images: ['1', 0] }, {}]);
  });

  it('declare model files like the workflow itself, each once and only with a web address', () => {
    const model = (name, url = `https://example.com/${name}`) => ({ name, url, directory: 'vae' });
    const loader = (...models) => load(1, { properties: { models } });
    const inner = subgraph('S', [], [], [loader(model('a'), model('b'), model('c', 'javascript:1'), 5)]);
    expect(declaredModels(workflow([loader(model('a'))], [inner]))).toEqual([model('a'), model('b')]);
  });
});

describe('group nodes', () => {
  const values = ['b.png', 'image', 1, 'fixed', 0.1, 'fine', 2, 'fixed', 0.2, 'coarse'];

  it.each(['workflow>Twice', 'workflow/Twice'])('of type %s share out their values, inputs and outputs', (type) => {
    const graph = convertWorkflow(groupWorkflow(values, type), definitions);
    expect(Object.fromEntries(Object.entries(graph).map(([id, { inputs }]) => [id, inputs]))).toEqual({
      '2:0': { file: 'b.png' },
      '2:1': { image: ['2:0', 0], seed: 1, amount: 0.1, kind: 'fine' },
      '2:2': { image: ['2:1', 0], seed: 2, amount: 0.9, kind: 'coarse' },
      3: { mask: ['2:0', 1], top: ['2:2', 0] },
    });
  });

  it('keep their values apart when every widget has a socket, as in newer editors', () => {
    const data = groupWorkflow(values);
    const socket = (name) => ({ name, widget: { name } });
    const [loader, ...noises] = data.extra.groupNodes.Twice.nodes;
    loader.inputs = ['file', 'upload'].map(socket);
    for (const { inputs } of noises) inputs.push(...['seed', 'amount', 'kind'].map(socket));
    expect(convertWorkflow(data, definitions)).toEqual(convertWorkflow(groupWorkflow(values), definitions));
  });

  it('keep their values apart when a class has gained a widget since', () => {
    const data = groupWorkflow(['b.png', 'image', 1, 'fixed', 0.1, 2, 'fixed', 0.2]);
    for (const { widgets_values } of data.extra.groupNodes.Twice.nodes.slice(1)) widgets_values.pop();
    expect(convertWorkflow(data, definitions)['2:2'].inputs).toMatchObject({ seed: 2, kind: 'fine' });
  });

  it('are refused when they do not match their definition', () => {
    for (const wrong of [[...values, 5], values.slice(0, -1)]) {
      expect(refusal(groupWorkflow(wrong)).message).toMatch(/group node 2 .*values that do not match.*Convert it/);
    }
    expect(refusal(groupWorkflow(values, 'workflow>Other')).message).toMatch(/group node 2 .*no usable definition/);
  });
});

describe('classes that the server lacks', () => {
  it('become their successors', () => {
    const graph = convert([
      node(1, 'Open', ['b.png']),
      node(2, 'Grain', [0.3], { 'picture:IMAGE': [1, 0] }),
      save(3, [2, 1]),
    ]);
    expect(graph[1]).toMatchObject({ class_type: 'Load', inputs: { file: 'b.png' } });
    expect(graph[2]).toMatchObject({ class_type: 'Noise', inputs: { image: ['1', 0], amount: 0.3, kind: 'coarse' } });
    expect(graph[3].inputs.images).toEqual(['2', 0]);
  });

  const data = workflow([
    load(1),
    node(2, 'Sharpen', [3], { 'image:IMAGE': [1, 0] }),
    node(3, 'Glow'),
    node(4, 'Glow'),
  ]);

  it('are all named', () => {
    expect(refusal(data)).toMatchObject({
      missingNodes: ['Sharpen', 'Glow'],
      message: expect.stringMatching(/"Sharpen", "Glow".*install/),
    });
  });

  it('stay with their links alone when asked for', () => {
    expect(convertWorkflow(data, definitions, { keepUnknown: true })[2].inputs).toEqual({ image: ['1', 0] });
  });
});

describe('a refusal', () => {
  const stack = (id, from) => node(id, 'Stack', [], { 'image:IMAGE': [from, 0] });
  const reroute = (id, from) => node(id, 'Reroute', [], { ':*': [from, 0] });
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  /** Each level uses the next one `uses` times. */
  const tower = (levels, uses, last = load(1)) =>
    workflow(
      [node(1, 'S0')],
      times(levels, (at) =>
        subgraph(`S${at}`, [], [], at + 1 < levels ? times(uses, (id) => node(id, `S${at + 1}`)) : [last]),
      ),
    );

  it.each([
    [
      'Anything Everywhere',
      workflow([load(1), node(2, 'Anything Everywhere', [], { 'x:*': [1, 0] })]),
      /2 \("Anything Everywhere"\).*Export \(API\)/,
    ],
    [
      'shifted values',
      workflow([node(4, 'Noise', [7, 'fixed', 'coarse', 0.2])]),
      /node 4 \("Noise"\).*"amount" would be "coarse"/,
    ],
    [
      'an unknown choice of a dynamic combo',
      workflow([node(1, 'Encode', ['avif', 5, 'x'])]),
      /"format" would be "avif"/,
    ],
    ["settings of a pack's script", workflow([node(1, 'Stack', [[{ name: 'ink' }]])]), /1 \("Stack"\).*Export \(API\)/],
    ['a Get without a Set', workflow([node(1, 'GetNode', ['pic']), save(2, [1, 0])]), /1 \("GetNode"\) gets "pic"/],
    ['a circle of nodes', workflow([stack(1, 2), stack(2, 1)]), /\("Stack"\) is linked in a circle/],
    ['a circle of reroutes', workflow([reroute(1, 2), reroute(2, 1), save(3, [1, 0])]), /node 3 .*circle/],
    [
      'a subgraph in itself',
      workflow([node(1, 'S')], [subgraph('S', [], [], [node(2, 'S')])]),
      /1:2 .*contains itself/,
    ],
    ['a lost link', workflow([load(1), save(2, [1, 0])], [], { links: [] }), /"images" of node 2 .*not in the file/],
    ['a lost node', workflow([save(2, [1, 0])]), /"images" of node 2 .*not in the file/],
    ['a number used twice', workflow([load(1), load(1)]), /number of another node/],
    ['a damaged node', workflow([load(1, { inputs: 5 })]), /1 \("Load"\) is damaged: its "inputs"/],
    ['too many nodes', workflow(times(5001, (id) => load(id))), /more than 5000 nodes/],
    ['subgraphs that multiply', tower(12, 10), /5000 nodes .*unpacked/],
    ['deep subgraphs', tower(17, 1), /more than 16 deep/],
    ['a long text used often', tower(4, 10, node(1, 'Text', ['x'.repeat(10_000)])), /8000000 characters/],
    [
      'a deep value',
      workflow([node(1, 'Palette', [JSON.parse(`${'['.repeat(99)}${']'.repeat(99)}`)])]),
      /nested more than 32/,
    ],
  ])('names the cause for %s', (_, data, message) => {
    expect(refusal(data).message).toMatch(message);
  });

  it('does not come for a chain as long as the limit allows', () => {
    expect(Object.keys(convert([load(0), ...times(4999, (id) => stack(id + 1, id))]))).toHaveLength(5000);
  });
});
