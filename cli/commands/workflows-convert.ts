import { codeOf, messageOf, UserError } from '../../core/base/common/errors.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { ComfyApi } from '../../core/comfy/client/api.js';
import { readServer } from '../../core/comfy/client/capabilities.js';
import type { NodeDefinitions } from '../../core/comfy/client/node-definitions.js';
import { convertWorkflow, isEditorFormat } from '../../core/comfy/convert/convert.js';
import { BrokenFile, describeProblem } from '../../core/library/entries/problem.js';
import { apiNodesIn } from '../../core/library/entries/workflow-file.js';
import { readWorkflowSource } from '../../core/library/entries/workflow-source.js';
import { readNamedFile } from '../read-named-file.js';

/** The graph is JSON for people too, so `--json` changes nothing. A graph in the API format needs no server. */
export async function convertFile(settings: Settings, file: string): Promise<void> {
  const bytes = await readNamedFile(file, 'a workflow');
  try {
    const data = readWorkflowSource(bytes);
    const graph = isEditorFormat(data) ? convertWorkflow(data, await firstServersNodes(settings)) : apiNodesIn(data);
    process.stdout.write(`${JSON.stringify(graph, null, 2)}\n`);
  } catch (error) {
    if (!(error instanceof BrokenFile)) throw error;
    const { line, message: cause } = error;
    throw new UserError('invalid_request', describeProblem({ file, line, cause, type: 'broken' }));
  }
}

async function firstServersNodes({ COMFYUI_URL: [address] }: Settings): Promise<NodeDefinitions> {
  const need = "Converting takes a server's node definitions";
  if (!address) throw new UserError('invalid_settings', `${need}. Set COMFYUI_URL to a ComfyUI's address.`);
  const api = new ComfyApi(address);
  try {
    return (await readServer(api)).definitions;
  } catch (error) {
    const reason = (error instanceof Error && codeOf(error.cause)) || messageOf(error);
    throw new UserError(
      'unavailable',
      `${need}, and ${api.url} gave none (${reason}). Start ComfyUI or correct COMFYUI_URL.`,
    );
  } finally {
    await api.close();
  }
}
