import { readdirSync } from 'node:fs';
import { readCatalogue } from '../../app/library-folder.js';
import { codeOf } from '../../core/base/common/errors.js';
import { matchModelName } from '../../core/base/common/model-names.js';
import { MODEL_ROOTS } from '../../core/base/settings/load.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { Inventory } from '../../core/comfy/client/inventory.js';
import { loraOf } from '../../core/curation/editing/model-file.js';
import { KIND_NAMES } from '../../core/library/entries/kinds.js';
import { describeProblem } from '../../core/library/entries/problem.js';
import type { WorkflowServer } from '../../core/planning/workflows/listing.js';
import { createLog } from '../log.js';
import { type Finding, fail, listed, ok, warn } from './finding.js';
import { checkWorkflows, knownWorkflows } from './workflows.js';

/** `servers` are given if all of them answered. */
export async function checkLibrary(settings: Settings, servers: WorkflowServer[] | undefined): Promise<Finding[]> {
  const catalogue = await readCatalogue(settings, createLog('silent'));
  const entries = KIND_NAMES.flatMap((kind) => catalogue.list(kind));
  const problems = catalogue.problems.map(describeProblem);
  const findings = [
    problems.length > 0
      ? fail('library', listed(problems), 'Correct those files. "troupe library check" lists every problem.')
      : ok('library', `Entries: ${entries.length}, with no problems.`),
    ...checkRoots(settings),
  ];
  if (!servers) return findings;

  const workflows = await knownWorkflows(settings, catalogue, servers);
  findings.push(...checkWorkflows(workflows));
  const everything = Inventory.merge(servers.map(({ inventory }) => inventory));
  const names = { LoRA: everything.names('LoRA'), checkpoint: workflows.choices };
  const wanted = [
    ...entries.map((entry) => ({ by: entry.file, type: 'LoRA' as const, name: loraOf(entry) })),
    ...catalogue.list('checkpoint').map(({ file, id }) => ({ by: file, type: 'checkpoint' as const, name: id })),
    { by: 'TROUPE_CHECKPOINT', type: 'checkpoint' as const, name: settings.TROUPE_CHECKPOINT ?? '' },
  ];
  const missing = wanted
    .filter(({ type, name }) => name && matchModelName(name, names[type]).length === 0)
    .map(({ by, type, name }) => `${by}: no server has the ${type} "${name}".`);
  if (missing.length === 0) return [...findings, ok('models', 'The servers have every model that the library names.')];
  return [
    ...findings,
    fail('models', listed(missing), "Put the files into ComfyUI's model folders, or correct the names."),
  ];
}

function checkRoots(settings: Settings): Finding[] {
  return MODEL_ROOTS.flatMap((name) =>
    settings[name].flatMap((root) => checkRoot(root, `Plug its drive in, or correct ${name}.`)),
  );
}

function checkRoot(root: string, fix: string): Finding[] {
  try {
    // An unplugged drive leaves its mount point behind.
    return readdirSync(root).length > 0 ? [] : [warn('models', `${root} is empty.`, fix)];
  } catch (error) {
    const code = codeOf(error);
    return [fail('models', `${root} ${code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`}.`, fix)];
  }
}
