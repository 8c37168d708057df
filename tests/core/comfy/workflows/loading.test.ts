import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BrokenFile } from '../../../../core/library/entries/problem.js';
import { parseWorkflow } from '../../../../core/library/entries/workflow-file.js';
import { writeFiles } from '../../../rig/scratch.js';
import { catalogueOf, openFiles } from '../../library/entries/open.js';
import { exported, node } from './fixtures.js';

const text = JSON.stringify(exported(), null, 2);
const setText = (value) => exported(({ positive }) => Object.assign(positive.inputs, { text: value }));

it.each([
  ['a byte-order mark and CRLF', `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ["a request's wrapping", { prompt: exported(), client_id: 'x' }],
  ["Python's NaN", text.replace('"class_type"', '"is_changed": [NaN], "class_type"')],
  ['notes', { _comment: ['Mine', 'v2'], about: 'Fast', ...exported() }],
  ['titles and unused nodes', { ...exported(), spare: { ...node('Note', {}), _meta: { title: 'Read me' } } }],
])('reads a workflow with %s', async (_title, content) => {
  const catalogue = await catalogueOf({ 'Workflows/Flux/Fast.JSON': content });
  expect(catalogue.problems).toEqual([]);
  expect(catalogue.workflow('flux\\fast.json')).toEqual({
    graph: exported(),
    output: 'save',
    purpose: 'draw',
    pictures: [],
    takesPrompt: true,
  });
});

it.each([
  ['no image output', exported((graph) => delete graph.save), /no image output. Connect a Save Image/],
  ['no prompt', exported((graph) => delete graph.positive.inputs.text), /Write \{\{POSITIVE_PROMPT\}\}/],
  ['a misspelt placeholder', setText('{{POSITVE_PROMPT}}'), /Did you mean "POSITIVE_PROMPT"/],
  ['an unquoted placeholder', text.replace('99', '{{SEED}}'), /without quotes/],
  ['a link to nothing', exported((graph) => delete graph.canvas), /node "canvas", which is not there/],
  ['a circle', exported(({ canvas }) => Object.assign(canvas.inputs, { width: ['decode', 0] })), /closes a circle/],
  ['a node without a class', exported((graph) => delete graph.decode.class_type), /"decode" is not a node/],
  ['too much data', setText('a'.repeat(130 * 1024)), /more than 128 KB/],
  ['too many nodes', { ...exported(), ...Array(500).fill(node('Note', {})) }, /more than 500 nodes/],
  ['a list', [], /not a ComfyUI workflow/],
  ['nothing', '', /empty/],
])('reports a workflow with %s, and the entries that name it', async (_title, content, cause) => {
  const { problems } = await catalogueOf({
    'workflows/bad.json': content,
    'checkpoints/tiny.json': { checkpoint_path: 'tiny.safetensors', workflow: 'bad' },
    'presets/quick.json': { workflow: 'bad' },
  });
  expect(problems).toMatchObject([
    { file: 'workflows/bad.json', type: 'broken', line: expect.any(Number), cause: expect.stringMatching(cause) },
    { file: 'checkpoints/tiny.json', type: 'dangling' },
    { file: 'presets/quick.json', type: 'dangling' },
  ]);
});

it('follows edits to a workflow', async () => {
  const { library, folder } = await openFiles({ 'workflows/mine.json': exported() });
  await library.watch();
  writeFiles(folder, { 'workflows/mine.json': setText('edited') });
  await expect.poll(() => library.current().workflow('mine').graph.positive.inputs.text).toBe('edited');
});

it('accepts or explains any rewiring of a graph', () => {
  const id = fc.constantFrom(...Object.keys(exported()), 'constructor', '__proto__');
  const input = fc.constantFrom('text', 'positive', 'model', 'clip', 'latent_image', 'images', 'conditioning');
  const edits = fc.array(fc.tuple(id, input, fc.oneof(fc.tuple(id, fc.nat(2)), fc.jsonValue())), { maxLength: 4 });
  const property = fc.property(edits, (changes) => {
    const graph = exported();
    for (const [at, name, value] of changes) if (Object.hasOwn(graph, at)) graph[at].inputs[name] = value;
    try {
      return parseWorkflow(Buffer.from(JSON.stringify(graph))).output === 'save';
    } catch (error) {
      return error instanceof BrokenFile;
    }
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});
