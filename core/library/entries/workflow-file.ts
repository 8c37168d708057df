import { isObject } from '../../base/common/loose.js';
import { didYouMean, nearNames } from '../../base/common/near-names.js';
import { parsePythonJson } from '../../base/common/python-json.js';
import { truncate } from '../../base/common/text.js';
import type { Graph, GraphNode } from '../../comfy/client/graph.js';
import { isLink, nodeAt, sitesOf, upstreamOf, valueAt } from '../../comfy/workflows/links.js';
import { isPlaceholder, marksIn, PLACEHOLDERS } from '../../comfy/workflows/placeholders.js';
import { prepareWorkflow, statementIn } from '../../comfy/workflows/prepare.js';
import { type Workflow, WorkflowError } from '../../comfy/workflows/workflow.js';
import { decodeFile } from './decode-file.js';
import { lineOfValue, parseLenientJson } from './lenient-json.js';
import { KILOBYTE, LIBRARY_LIMITS } from './limits.js';
import { BrokenFile } from './problem.js';

export type { Workflow };

type Refuse = (cause: string, path?: string[]) => never;

const HOW_TO_EXPORT = 'Open it in ComfyUI, choose Workflow > Export (API), and save that file here instead.';
const MAX_QUOTED_LENGTH = 60;

/** A graph in ComfyUI's API format that has a prompt to fill and a result to post. Throws `BrokenFile`. */
export function parseWorkflow(bytes: Buffer): Workflow {
  const text = decodeFile(bytes);
  if (!text.trim()) throw new BrokenFile('The file is empty. Export the workflow again, or delete it.', 1);
  const data = parseJson(text);
  // The body of a request to ComfyUI holds the graph under `prompt`.
  const request = isObject(data) && isObject(data.prompt) && !('class_type' in data.prompt) ? data : undefined;
  const refuse: Refuse = (cause, path = []) => {
    throw new BrokenFile(cause, lineOfValue(text, request ? ['prompt', ...path] : path));
  };

  const workflow = prepare(request?.prompt ?? data, refuse);
  const { graph, output } = workflow;
  checkLinks(graph, output, refuse);
  checkPlaceholders(graph, refuse);
  if (Buffer.byteLength(JSON.stringify(graph)) > LIBRARY_LIMITS.graphBytes) {
    refuse(`The workflow's nodes hold more than ${LIBRARY_LIMITS.graphBytes / KILOBYTE} KB. Remove embedded data.`);
  }
  return workflow;
}

function prepare(data: unknown, refuse: Refuse): Workflow {
  if (!isObject(data)) refuse(`This is not a ComfyUI workflow. ${HOW_TO_EXPORT}`);
  try {
    return prepareWorkflow(readNodes(data, refuse), { ...statementIn(data), ownFiles: true });
  } catch (error) {
    if (error instanceof WorkflowError) refuse(error.message);
    throw error;
  }
}

/** A graph copied out of a picture can hold Python's bare `NaN`. */
function parseJson(text: string): unknown {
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

function readNodes(data: Record<string, unknown>, refuse: Refuse): Graph {
  if (Array.isArray(data.nodes)) {
    refuse(`The workflow is in ComfyUI's editor format, which a server cannot run. ${HOW_TO_EXPORT}`);
  }
  const nodes = Object.entries(data).filter(([key, value]) => !isNote(key, value));
  if (nodes.length > LIBRARY_LIMITS.graphNodes) {
    refuse(`The workflow has more than ${LIBRARY_LIMITS.graphNodes} nodes. Remove those that it does not need.`);
  }
  return Object.fromEntries(
    nodes.map(([id, node]): [string, GraphNode] => {
      if (isObject(node) && typeof node.class_type === 'string' && isObject(node.inputs)) {
        return [id, { class_type: node.class_type, inputs: node.inputs }];
      }
      const cause = `${quote(id)} is not a node with a "class_type" and "inputs". Install any nodes that ComfyUI shows as missing, and choose Workflow > Export (API).`;
      return refuse(cause, [id]);
    }),
  );
}

/** JSON has no comments, so people write them as `"_comment": "..."` beside the nodes. */
function isNote(key: string, value: unknown): boolean {
  if (isObject(value) && 'class_type' in value) return false;
  return /^[_$#/]/.test(key) || typeof value === 'string';
}

function checkLinks(graph: Graph, output: string, refuse: Refuse): void {
  const order = upstreamOf(graph, output);
  for (const site of sitesOf(graph)) {
    const value = valueAt(graph, site);
    if (!isLink(value)) continue;
    const path = [site.node, 'inputs', site.input];
    const linked = `The input ${quote(site.input)} of node ${quote(site.node)} is linked to node ${quote(value[0])}`;
    if (!nodeAt(graph, value[0])) refuse(`${linked}, which is not there. Export the workflow again.`, path);
    if (order.indexOf(value[0]) >= order.indexOf(site.node)) {
      refuse(`${linked}, which closes a circle. Remove one of its links.`, path);
    }
  }
}

function checkPlaceholders(graph: Graph, refuse: Refuse): void {
  for (const site of sitesOf(graph)) {
    // In lower case, double braces are some people's way to stress a word.
    const unknown = marksIn(valueAt(graph, site)).find((name) => /^[A-Z][A-Z_]+$/.test(name) && !isPlaceholder(name));
    if (!unknown) continue;
    const advice = didYouMean(nearNames(unknown, PLACEHOLDERS)) || ` Use one of ${PLACEHOLDERS.join(', ')}.`;
    refuse(`There is no placeholder ${quote(unknown)}.${advice}`, [site.node, 'inputs', site.input]);
  }
}

function quote(text: string): string {
  return `"${truncate(text, MAX_QUOTED_LENGTH)}"`;
}
