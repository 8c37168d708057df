import { expect, it } from 'vitest';
import { explainRefusal, outputOf } from '../../../../core/comfy/client/explain.js';

function messageFor(exception_message) {
  const crash = { node_type: 'Loader', exception_type: 'OSError', exception_message };
  try {
    return outputOf({ outputs: {}, status: { status_str: 'error', messages: [['execution_error', crash]] } });
  } catch (error) {
    return error.message;
  }
}

it.each([
  ['No such file: /home/ada lovelace/ComfyUI/models/a.pt', 'No such file: a.pt'],
  ['No such file: C:\\Users\\Ada Lovelace\\models\\a.pt', 'No such file: a.pt'],
  ["No such file: 'C:\\\\Users\\\\ada\\\\a.pt'", "No such file: 'a.pt'"],
  ['No such file: \\\\nas\\models\\a.pt', 'No such file: a.pt'],
  ['No such file: ~/models/a.pt', 'No such file: a.pt'],
  ['Bad LoRA styles/ink.safetensors', 'Bad LoRA styles/ink.safetensors'],
  ['Header too large.\n\nFile path: /srv/models/a.pt\n', 'Header too large'],
  ['Traceback (most recent call last):\n  File "/srv/a.py", line 1\nValueError: bad size', 'ValueError: bad size'],
  ['', 'OSError'],
])('reduces the exception %j to %j', (exception, detail) => {
  expect(messageFor(exception)).toBe(`ComfyUI failed in Loader: ${detail}.`);
});

it('keeps a long exception short', () => {
  expect(messageFor('size mismatch, '.repeat(1000)).length).toBeLessThan(250);
});

it('names at most three problems of a refused graph, each once', () => {
  const errors = [...'aabcd'].map((input_name) => ({ type: 'required_input_missing', extra_info: { input_name } }));
  expect(explainRefusal({ node_errors: { 1: { class_type: 'Mix', errors } } }).message).toBe(
    'ComfyUI refused the workflow: Mix lacks its input a; Mix lacks its input b; Mix lacks its input c.',
  );
});

it('prefers a saved file to a preview, under whichever key a node files it', () => {
  const video = { filename: 'a.mp4', subfolder: '', type: 'output' };
  const outputs = { 1: { gifs: [video], animated: [true] }, 2: { images: [{ filename: 'b.png', type: 'temp' }] } };
  expect(outputOf({ outputs })).toEqual(video);
});
