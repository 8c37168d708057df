import { UserError } from '../../base/common/errors.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { BrokenFile } from '../../library/entries/problem.js';
import { parseWorkflow } from '../../library/entries/workflow-file.js';
import { safeStem } from '../../models/civitai/placing.js';
import type { Changeset } from './changeset.js';
import { firstFree } from './names.js';
/** Gives the name that it got, which is never that of another workflow. */
export function stageWorkflow(changes: Changeset, fileName: string, bytes: Buffer): string {
  try {
    parseWorkflow(bytes);
  } catch (error) {
    throw error instanceof BrokenFile ? new UserError('invalid_request', error.message) : error;
  }
  const folder = changes.folderOf('workflow');
  const isTaken = (name: string): boolean => ['json', 'png'].some((end) => changes.hasFile(`${folder}/${name}.${end}`));
  const name = firstFree(safeStem(fileName.replace(/\.(?:json|png)$/i, '')), isTaken);
  changes.write(`${folder}/${name}.${containerOf(bytes) ?? 'json'}`, bytes);
  return name;
}
