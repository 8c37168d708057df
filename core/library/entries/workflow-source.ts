import { parsePythonJson } from '../../base/common/python-json.js';
import { containerOf, pngChunks, pngText } from '../../comfy/inspect/containers.js';
import { decodeFile } from './decode-file.js';
import { parseLenientJson } from './lenient-json.js';
import { LIBRARY_LIMITS, MEGABYTE } from './limits.js';
import { BrokenFile } from './problem.js';

/** The graph that ran comes first: it needs no converting. */
const PNG_KEYS = ['prompt', 'workflow'];

/** The workflow in a JSON file or in a PNG that ComfyUI made, in either format and unchecked. Throws `BrokenFile`. */
export function readWorkflowSource(bytes: Buffer): unknown {
  const container = containerOf(bytes);
  if (container === 'png') return workflowInPng(bytes);
  if (container)
    throw new BrokenFile('Only a PNG can be read as a workflow. Open this picture in ComfyUI, and save the workflow.');
  if (bytes.length > LIBRARY_LIMITS.workflowBytes) {
    throw new BrokenFile(
      `The workflow is larger than ${LIBRARY_LIMITS.workflowBytes / MEGABYTE} MB. Remove embedded data.`,
    );
  }
  const text = decodeFile(bytes);
  if (!text.trim()) throw new BrokenFile('The file is empty. Export the workflow again, or delete it.', 1);
  return parseWorkflowJson(text);
}

function workflowInPng(png: Buffer): unknown {
  for (const key of PNG_KEYS) {
    const text = textInPng(png, key);
    // Other programs keep the words of the prompt under the same keyword.
    if (text && /^\s*\{\s*"/.test(text)) return parseEmbedded(text);
  }
  throw new BrokenFile(
    'The picture holds no workflow. Editors and websites often remove it: use the original from ComfyUI, or save the workflow there.',
  );
}

function textInPng(png: Buffer, key: string): string | undefined {
  for (const chunk of pngChunks(png)) {
    if (chunk.data.toString('latin1', 0, key.length + 1) === `${key}\0`) return pngText(chunk)?.body.toString();
  }
  return undefined;
}

function parseEmbedded(text: string): unknown {
  try {
    return readWorkflowSource(Buffer.from(text));
  } catch (fault) {
    if (!(fault instanceof BrokenFile)) throw fault;
    throw new BrokenFile('The workflow in the picture is damaged or too large. Use the original from ComfyUI.');
  }
}

/** A graph copied out of a picture can hold Python's bare `NaN`. */
function parseWorkflowJson(text: string): unknown {
  try {
    return parseLenientJson(text);
  } catch (fault) {
    const line = fault instanceof BrokenFile ? fault.line : undefined;
    if (/^\s*"[^"]*":\s*\{\{/.test(text.split('\n')[(line ?? 0) - 1] ?? '')) {
      throw new BrokenFile('A placeholder stands without quotes. Write it like "{{SEED}}", even for a number.', line);
    }
    try {
      // Through the lenient parser again, which limits the nesting.
      return parseLenientJson(JSON.stringify(parsePythonJson(text)));
    } catch {
      throw fault;
    }
  }
}
