import { objectOf } from '../../base/common/loose.js';
import { withoutExtension } from '../../base/common/model-names.js';
import type { Graph } from '../client/graph.js';
import { classNamed, declaredInput, type NodeDefinitions } from '../client/node-definitions.js';
import { ConversionError, convertWorkflow } from '../convert/convert.js';
import { type DeclaredModel, declaredModels } from '../convert/model-files.js';
import { ownSettingsOf } from '../workflows/bind.js';
import { marksIn } from '../workflows/placeholders.js';
import { prepareWorkflow, statementIn, type WorkflowHints } from '../workflows/prepare.js';
import { type Workflow, WorkflowError } from '../workflows/workflow.js';

export type WorkflowSource = 'library' | 'template' | 'saved';

/** What one server's nodes make of a workflow. Plain JSON, since a remote worker sends it. */
export interface Examined {
  /** Absent when it cannot be converted, or has no purpose here. */
  workflow?: Workflow;
  /** The file of the model that it samples with first. */
  model?: string;
  /** Where its files can be had. */
  downloads: DeclaredModel[];
  /** Those that kept it from being converted. */
  missingNodes: string[];
  /** Why it cannot run whatever files are added, with the way out. */
  problem?: string;
}

export interface FoundWorkflow extends Examined {
  source: WorkflowSource;
  name: string;
  title: string;
  /** How much a template is used, by its index's own count. */
  usage: number;
  /** What the index calls its models, such as `Z-Image-Turbo`. */
  modelLabels: string[];
}

/** What a worker knows of its server's workflows. */
export interface ServerWorkflows {
  /** With these the main process converts the library's files. */
  definitions: NodeDefinitions;
  found: FoundWorkflow[];
}

/** Takes the editor's format, and never throws for what the workflow holds. */
export function examineWorkflow(data: unknown, definitions: NodeDefinitions, hints: WorkflowHints): Examined {
  const downloads = declaredModels(data);
  try {
    // A node that the server lacks may stand in a branch that is cut off.
    const graph = convertWorkflow(data, definitions, { keepUnknown: true });
    const workflow = prepareWorkflow(withoutTitles(graph), { ...hints, ...statementIn(objectOf(data)) });
    return { ...examinedAsIs(workflow), downloads, problem: unknownChoice(workflow.graph, definitions) };
  } catch (error) {
    if (!(error instanceof ConversionError || error instanceof WorkflowError)) throw error;
    const missingNodes = error instanceof ConversionError ? error.missingNodes : [];
    return { downloads, missingNodes, problem: error.message };
  }
}

export function examinedAsIs(workflow: Workflow): Examined {
  const model = ownSettingsOf(workflow.graph, workflow.output).checkpoint;
  return { workflow, model, downloads: [], missingNodes: [] };
}

/** The first node that spends the credits of the server's owner. */
export function paidNodeIn(graph: Graph, definitions: NodeDefinitions): string | undefined {
  return Object.values(graph).find(({ class_type }) => classNamed(definitions, class_type)?.isPaid)?.class_type;
}

/** The templates are a package of their own, which can be newer than the nodes. */
function unknownChoice(graph: Graph, definitions: NodeDefinitions): string | undefined {
  for (const { class_type, inputs } of Object.values(graph)) {
    const nodeClass = classNamed(definitions, class_type);
    if (!nodeClass || class_type.startsWith('LoadImage')) continue;
    for (const [name, value] of Object.entries(inputs)) {
      if (typeof value !== 'string' || withoutExtension(value) !== value || marksIn(value).length > 0) continue;
      const options = declaredInput(nodeClass, name, inputs)?.options;
      if (!options?.length || options.includes(value)) continue;
      return `The node ${class_type} does not know "${value}" for its "${name}". Update ComfyUI, or that node's pack.`;
    }
  }
  return undefined;
}

/** Every job stores its graph. */
function withoutTitles(graph: Graph): Graph {
  return Object.fromEntries(Object.entries(graph).map(([id, { class_type, inputs }]) => [id, { class_type, inputs }]));
}
