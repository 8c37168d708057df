import type { Inventory } from '../../comfy/client/inventory.js';
import type { NodeDefinitions } from '../../comfy/client/node-definitions.js';
import {
  type Examined,
  examinedAsIs,
  examineWorkflow,
  type FoundWorkflow,
  type ServerWorkflows,
  type WorkflowSource,
} from '../../comfy/discovery/found-workflow.js';
import { isMoving } from '../../comfy/workflows/output.js';
import type { Purpose, Workflow } from '../../comfy/workflows/workflow.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { WorkflowFile } from '../../library/entries/workflow-file.js';
import { type Fit, fitOn, type Kinship, type Missing, type Slot, type StandIn, slotsOf, withStandIns } from './fit.js';
import { kinshipOf, type Pedigree } from './kinship.js';

const NO_SERVER = "It is in the editor's format, which takes a ComfyUI server to convert. Start one.";

export interface WorkflowServer {
  inventory: Inventory;
  workflows?: ServerWorkflows | undefined;
  readonly online: boolean;
}

export interface ListingOptions {
  catalogue: Catalogue;
  servers: readonly WorkflowServer[];
  /** By id, where the operator has set one. */
  switches: Readonly<Record<string, boolean>>;
  pedigreeOf(file: string): Pedigree;
}

/** A workflow as one server has it. Two servers may have different versions of a template. */
interface Copy extends Fit {
  found: FoundWorkflow;
  server?: WorkflowServer;
}

export interface ListedWorkflow {
  id: string;
  name: string;
  title: string;
  source: WorkflowSource;
  purpose: Purpose | null;
  ready: boolean;
  enabled: boolean;
  /** On the server that comes nearest. */
  missing: Missing[];
  problem: string | null;
  /** The servers' files that can be its model, the template's own first. */
  models: StandIn[];
  /** The nearest to being ready first. */
  copies: [Copy, ...Copy[]];
}

/** Every workflow of the library and the servers, with what each lacks. */
export function listWorkflows({ catalogue, servers, switches, pedigreeOf }: ListingOptions): ListedWorkflow[] {
  const templates = servers.flatMap(({ workflows }) => workflows?.found.filter(isTemplate) ?? []);
  const kinship = kinshipOf(templates, pedigreeOf);
  const copies = servers.flatMap((server) => copiesOn(server, catalogue, kinship));
  if (servers.length === 0) {
    for (const found of libraryWorkflows(catalogue, undefined))
      copies.push({ found, missing: [], standIns: new Map() });
  }
  const byId = new Map<string, [Copy, ...Copy[]]>();
  for (const copy of copies.sort((a, b) => shortfallOf(a) - shortfallOf(b))) {
    // A slash would end the id in a URL.
    const id = `${copy.found.source}:${copy.found.name.replaceAll('/', ':')}`;
    byId.set(id, [...(byId.get(id) ?? []), copy] as [Copy, ...Copy[]]);
  }
  return [...byId].map(([id, ofOne]) => listed(id, ofOne, switches[id]));
}

/** The graph for the first server that is up and has all of it, with that server's files. `model` is one of `models`. */
export function fitted({ copies }: ListedWorkflow, model?: string): Workflow | undefined {
  const holdsModel = (copy: Copy): boolean => !model || modelsOf(copy).some(({ file }) => file === model);
  const able = copies.filter((copy) => shortfallOf(copy) === 0 && holdsModel(copy));
  const copy = able.find(({ server }) => server?.online) ?? able[0] ?? copies[0];
  const { workflow } = copy.found;
  if (!workflow) return undefined;
  const chosen = [...copy.standIns].flatMap(([slot, standIns]): [Slot, StandIn][] => {
    const standIn = (isModelOf(copy.found, slot) && standIns.find(({ file }) => file === model)) || standIns[0];
    return standIn ? [[slot, standIn]] : [];
  });
  const listedFiles = chosen.flatMap(([{ category }, { file }]) => (category === 'model file' ? file : []));
  return { ...workflow, graph: withStandIns(workflow.graph, new Map(chosen)), listedFiles };
}

function listed(id: string, copies: [Copy, ...Copy[]], chosen: boolean | undefined): ListedWorkflow {
  const [best] = copies;
  const { source, name, title, workflow, problem } = best.found;
  const ready = shortfallOf(best) === 0 && best.server !== undefined;
  const isPictureTemplate = source === 'template' && !(workflow && isMoving(workflow.graph, workflow.output));
  return {
    id,
    name,
    title,
    source,
    purpose: workflow?.purpose ?? null,
    ready,
    enabled: chosen ?? (source === 'library' || isPictureTemplate),
    missing: best.missing,
    problem: problem ?? null,
    models: copies.filter((copy) => !ready || shortfallOf(copy) === 0).flatMap(modelsOf),
    copies,
  };
}

function copiesOn(server: WorkflowServer, catalogue: Catalogue, kinship: Kinship): Copy[] {
  const { inventory, workflows } = server;
  const all = [...libraryWorkflows(catalogue, workflows?.definitions), ...(workflows?.found ?? [])];
  return all.map((found) => ({ found, server, ...fitOn(inventory, found, kinship) }));
}

function libraryWorkflows(catalogue: Catalogue, definitions: NodeDefinitions | undefined): FoundWorkflow[] {
  return catalogue.workflowNames().flatMap((name) => {
    const file = catalogue.workflow(name);
    const about = { source: 'library' as const, name, title: name, usage: 0, modelLabels: [] };
    return file ? { ...examined(file, definitions), ...about } : [];
  });
}

const examinations = new WeakMap<WorkflowFile, WeakMap<object, Examined>>();

/** Once for each file and server, since the listing is made again after every edit of the library. */
function examined(file: WorkflowFile, definitions: NodeDefinitions | undefined): Examined {
  const known = examinations.get(file) ?? new WeakMap<object, Examined>();
  examinations.set(file, known);
  const key = definitions ?? file;
  const result = known.get(key) ?? examine(file, definitions);
  known.set(key, result);
  return result;
}

function examine(file: WorkflowFile, definitions: NodeDefinitions | undefined): Examined {
  if (!('editor' in file)) return examinedAsIs(file);
  if (!definitions) return { downloads: [], missingNodes: [], problem: NO_SERVER };
  return examineWorkflow(file.editor, definitions, {});
}

function modelsOf({ found, standIns }: Copy): StandIn[] {
  const slot = found.workflow && slotsOf(found.workflow.graph).find((each) => isModelOf(found, each));
  return (slot && standIns.get(slot)) ?? [];
}

function isModelOf({ model }: FoundWorkflow, { category, file }: Slot): boolean {
  return category === 'checkpoint' && file === model?.replaceAll('\\', '/');
}

function shortfallOf({ found, missing }: Copy): number {
  return missing.length + (found.problem ? 1 : 0);
}

function isTemplate({ source }: FoundWorkflow): boolean {
  return source === 'template';
}
