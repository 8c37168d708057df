import { isObject, objectOf } from '../../base/common/loose.js';
import { didYouMean, nearNames } from '../../base/common/near-names.js';
import { truncate } from '../../base/common/text.js';
import type { Graph, GraphNode } from '../../comfy/client/graph.js';
import { isEditorFormat } from '../../comfy/convert/convert.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { isLink, nodeAt, sitesOf, upstreamOf, valueAt } from '../../comfy/workflows/links.js';
import { isPlaceholder, marksIn, PLACEHOLDERS } from '../../comfy/workflows/placeholders.js';
import { prepareWorkflow, statementIn } from '../../comfy/workflows/prepare.js';
import { type Workflow, WorkflowError } from '../../comfy/workflows/workflow.js';
import { decodeFile } from './decode-file.js';
import { lineOfValue } from './lenient-json.js';
import { KILOBYTE, LIBRARY_LIMITS } from './limits.js';
import { BrokenFile } from './problem.js';
import { readWorkflowSource } from './workflow-source.js';

/** A file in the editor's format stays as it is, until a server's node definitions convert it. */
export type WorkflowFile = Workflow | { editor: unknown };

type Refuse = (cause: string, path?: string[]) => never;

const HOW_TO_EXPORT = 'Save or export the workflow in ComfyUI, and put that file here instead.';
const MAX_QUOTED_LENGTH = 60;

/** A JSON file in either of ComfyUI's formats, or a PNG that it made. Throws `BrokenFile`. */
export function parseWorkflow(bytes: Buffer): WorkflowFile {
  const data = readWorkflowSource(bytes);
  if (isEditorFormat(data)) return { editor: data };
  const isPicture = containerOf(bytes) !== undefined;
  const request = asRequest(data);
  const refuse: Refuse = (cause, path = []) => {
    throw new BrokenFile(
      cause,
      isPicture ? undefined : lineOfValue(decodeFile(bytes), request ? ['prompt', ...path] : path),
    );
  };

  const workflow = prepare(request?.prompt ?? data, !isPicture, refuse);
  const { graph, output } = workflow;
  checkLinks(graph, output, refuse);
  checkPlaceholders(graph, refuse);
  if (Buffer.byteLength(JSON.stringify(graph)) > LIBRARY_LIMITS.graphBytes) {
    refuse(`The workflow's nodes hold more than ${LIBRARY_LIMITS.graphBytes / KILOBYTE} KB. Remove embedded data.`);
  }
  return workflow;
}

/** The nodes of a source in the API format, as they stand. Throws `BrokenFile`. */
export function apiNodesIn(source: unknown): Record<string, unknown> {
  const data = objectOf(asRequest(source)?.prompt ?? source);
  const ids = Object.keys(
    readNodes(data, (cause) => {
      throw new BrokenFile(cause);
    }),
  );
  if (ids.length === 0) throw new BrokenFile('This is not a ComfyUI workflow. Save or export one in ComfyUI.');
  return Object.fromEntries(ids.map((id) => [id, data[id]]));
}

/** The body of a request to ComfyUI holds the graph under `prompt`. */
function asRequest(data: unknown): Record<string, unknown> | undefined {
  return isObject(data) && isObject(data.prompt) && !('class_type' in data.prompt) ? data : undefined;
}

/** What a picture's graph loads was for that one picture, and so is no file of the operator's choice. */
function prepare(data: unknown, ownFiles: boolean, refuse: Refuse): Workflow {
  if (!isObject(data)) refuse(`This is not a ComfyUI workflow. ${HOW_TO_EXPORT}`);
  try {
    return prepareWorkflow(readNodes(data, refuse), { ...statementIn(data), ownFiles });
  } catch (error) {
    if (error instanceof WorkflowError) refuse(error.message);
    throw error;
  }
}

function readNodes(data: Record<string, unknown>, refuse: Refuse): Graph {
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
