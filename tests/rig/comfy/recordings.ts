import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sharedData, sharedDataAvailable } from '../shared-data.js';

const texts = new Map();

/** Whether the answers of a real ComfyUI 0.33.0 are at hand. Tests that need them skip by name otherwise. */
export const recordingsAvailable = () => sharedDataAvailable('comfyui');

function folder() {
  const path = sharedData('comfyui');
  if (!path) throw new Error('The ComfyUI recordings are absent. Skip this test unless recordingsAvailable().');
  return path;
}

/** A recorded file, such as `object_info.json`, read once in a process. */
export function recordedText(path) {
  if (!texts.has(path)) texts.set(path, readFileSync(join(folder(), path), 'utf8'));
  return texts.get(path);
}

export function recordedTemplateNames() {
  return readdirSync(join(folder(), 'editor'))
    .map((file) => file.replace(/\.json$/, ''))
    .sort();
}

/** A template in the editor's format. Each call gives a copy that the test may change. */
export const recordedTemplate = (name) => JSON.parse(recordedText(`editor/${name}.json`));

/** The graph that ComfyUI's front end exports for a template. Each call gives a copy. */
export const recordedExport = (name) => JSON.parse(recordedText(`api/${name}.json`));

/** The model files that templates ask for, as the simulated server's `files`. Takes recorded names or workflows. */
export function templateFiles(...templates) {
  const workflows = templates.map((template) => (typeof template === 'string' ? recordedTemplate(template) : template));
  const graphs = workflows.flatMap((workflow) => [workflow, ...(workflow.definitions?.subgraphs ?? [])]);
  const models = graphs.flatMap((graph) => graph.nodes).flatMap((node) => node.properties?.models ?? []);
  const files = {};
  for (const { directory, name } of models) {
    files[directory] ??= [];
    if (!files[directory].includes(name)) files[directory].push(name);
  }
  return files;
}
