import { describe, expect, it } from 'vitest';
import { readWorkflowSource } from '../../../../core/library/entries/workflow-source.js';
import { jpegWith, pngWith } from '../../../rig/recipe-pictures.js';

const API = { 1: { class_type: 'Text', inputs: { text: 'café' } } };
const EDITOR = { nodes: [{ id: 1, type: 'Text', widgets_values: ['café'] }] };

describe('the source of a workflow', () => {
  it.each(['utf8', 'utf16le'])('is read from %s with a byte order mark', (encoding) => {
    expect(readWorkflowSource(Buffer.from(`\ufeff${JSON.stringify(EDITOR)}\r\n`, encoding))).toEqual(EDITOR);
  });

  it.each([
    ['the graph that ran', { workflow: EDITOR, prompt: API }, 'tEXt', API],
    ["the editor's when there is no other", { workflow: EDITOR }, 'zTXt', EDITOR],
    ["the editor's when the prompt is only words", { prompt: 'a kite', workflow: EDITOR }, 'iTXt', EDITOR],
    ["a graph with Python's NaN", { prompt: '{"1": {"is_changed": [NaN]}}' }, 'tEXt', { 1: { is_changed: [null] } }],
  ])('in a PNG is %s', async (_, texts, type, expected) => {
    expect(readWorkflowSource(await pngWith(texts, { type }))).toEqual(expected);
  });

  it.each([
    [() => pngWith({ parameters: 'a kite' }), /holds no workflow/],
    [() => pngWith({ prompt: '{"1": {' }), /in the picture is damaged/],
    [() => jpegWith('a kite'), /Only a PNG/],
    [() => Buffer.from(' \n'), /empty/],
    [() => Buffer.alloc(5 * 2 ** 20, ' '), /larger than 4 MB/],
  ])('is refused with the cause (%#)', async (make, cause) => {
    const bytes = await make();
    expect(() => readWorkflowSource(bytes)).toThrow(cause);
  });
});
